"""The results that tools have left in an emitted project, and whether they still hold."""

from pathlib import Path
from typing import Any

from reports import vendor
from spec.support.errors import InputError
from spec.support.files import changed, sha256
from spec.support.locks import in_use
from spec.support.manifest import Board
from spec.support.stored import NewerVersionError, read_stored

# In the order of the flow.
STEP_NAMES = {
    "csim": "C simulation",
    "check": "pre-Vitis checks",
    "rtl": "open flow",
    "synth": "synthesis",
    "route": "routing on an ECP5",
    "verif": "regression",
    "replay": "part of the regression",
    "coverage": "regression with coverage",
    "prove": "proof",
    "soak": "soak",
    "soak-replay": "part of the soak",
    "serial": "on the board",
    "vitis": "Vitis HLS",
    "vivado": "Vivado",
}


def read_results(folder: Path) -> dict[str, dict[str, Any]]:
    """Each step's result, with `changed`: the files that differ from when it ran."""
    results: dict[str, dict[str, Any]] = {}
    paths = {path.stem: path for path in sorted((folder / "results").glob("*.json"))}
    for step in [
        *(step for step in STEP_NAMES if step in paths),
        *sorted(paths.keys() - STEP_NAMES),
    ]:
        try:
            result = _read_result(paths[step])
        except InputError as error:
            if step in STEP_NAMES or isinstance(error, NewerVersionError):
                raise
            continue  # a file of the user's own
        results[step] = result | {"changed": changed(folder, result["inputs"])}

    # A result on unchanged Verilog is stale too once the C++ behind that Verilog changes.
    for maker, prefix in (("rtl", "rtl/"), ("vitis", "work/vitis/")):
        behind = results.get(maker, {}).get("changed", [])
        for result in results.values():
            if any(name.startswith(prefix) for name in result["inputs"]):
                result["changed"] = list(dict.fromkeys([*result["changed"], *behind]))
    return results


def _read_result(path: Path) -> dict[str, Any]:
    remedy = "delete it and run the step again"
    result = read_stored(path, f"hars-{path.stem}", remedy)
    inputs = result.get("inputs")
    if not (isinstance(inputs, dict) and inputs and isinstance(result.get("passed"), bool)):
        raise InputError(f"{path}: it lacks `inputs` or `passed`: {remedy}")
    return result


def running_steps(folder: Path) -> list[str]:
    """Those that other commands are working on now."""
    return [step for step in STEP_NAMES if in_use(folder / "work" / step)]


def vendor_reports(
    folder: Path, results: dict[str, dict[str, Any]], board: Board | None, running: list[str]
) -> list[tuple[Path, bool]]:
    """The project's reports from Vitis and Vivado, each with whether it is stale.

    A tool that is still running may have written half a report, so its reports are left out.
    """
    design = [folder / "design.json", *(folder / "src").rglob("*")]
    last_edit = max(path.stat().st_mtime for path in design)

    def is_stale(path: Path) -> bool:
        name = path.relative_to(folder).as_posix()
        for result in results.values():
            if result.get("outputs", {}).get(name) == sha256(path):
                return bool(result["changed"])
        # The tool was started by hand, so there are no hashes to go by.
        return path.stat().st_mtime < last_edit

    # With a board, Vivado counts the test system too, which must not pass for the core.
    names = ["timing.rpt", *([] if board and board.family == "amd" else ["utilization.rpt"])]
    routed = [path for name in names if (path := folder / "work/vivado/build" / name).is_file()]
    found = [] if "vitis" in running else vendor.find_reports(folder)
    return [(path, is_stale(path)) for path in (*found, *routed * ("vivado" not in running))]
