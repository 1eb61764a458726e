"""One size of a design: its figures measured where that has been done, estimated otherwise."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import codegen
import ref
from hls.project import Project
from hls.tools.yosys.synthesis import synthesize
from spec import Design
from spec.support.errors import InputError
from verif import regression
from verif.sweep.sizes import Sizing

MEASURED, ESTIMATED = "measured", "estimated"


@dataclass(frozen=True)
class Workload:
    """One run of frames, offered back to back."""

    ebn0_db: float
    frames: int
    mode: int = 0

    def decoded(self, design: Design) -> ref.Decoded:
        design = design.in_mode(self.mode)
        return ref.decode(design, ref.transmit(design, self.ebn0_db, self.frames).samples)


def measure(design: Design, folder: Path, load: Workload, on_stage: Callable[[str], None]) -> None:
    """Run cocotb and Yosys on this size, unless their results are already there."""
    project = Project.open(codegen.emit(design, folder).folder)
    if _measured_clocks(project, load) is None:
        settings = regression.Settings(
            only=["batches"], mode=load.mode or None, ebn0=[load.ebn0_db], batch_frames=load.frames
        )
        result = regression.run(project, settings, lambda stage, done: on_stage(stage))
        _require_passed(project, result)
    if _measured_luts(project) is None:
        _require_passed(project, synthesize(project, lambda stage: on_stage(f"Yosys {stage}")))


def point(
    sizing: Sizing, design: Design, folder: Path, load: Workload, decoded: ref.Decoded
) -> dict[str, Any]:
    clocks = luts = None
    if folder.exists():
        # Emitting again shows up results that belong to an older design or kernel.
        project = Project.open(codegen.emit(design, folder).folder)
        clocks, luts = _measured_clocks(project, load), _measured_luts(project)
    estimated_clocks, estimated_luts = sizing.estimate(design, load.mode, decoded)
    per_frame = (clocks or estimated_clocks) / load.frames
    return {
        **sizing.resolve(design)._asdict(),
        "clocks_per_frame": per_frame,
        "mbps": design.modes[load.mode].sent * design.hardware.clock_mhz / per_frame,
        "throughput_origin": MEASURED if clocks else ESTIMATED,
        "lut": luts or estimated_luts,
        "lut_origin": MEASURED if luts else ESTIMATED,
        "estimates": {"clocks_per_frame": estimated_clocks / load.frames, "lut": estimated_luts},
    }


def _current(project: Project, step: str) -> dict[str, Any] | None:
    result = project.read_result(step)
    return result if result and result["passed"] and not project.changed(result["inputs"]) else None


def _measured_luts(project: Project) -> int | None:
    result = _current(project, "synth")
    return int(result["resources"]["lut"]) if result else None


def _measured_clocks(project: Project, load: Workload) -> int | None:
    result = _current(project, "replay")
    for found in result["points"] if result else []:
        batch = found["batches"][0]
        if Workload(found["ebn0_db"], batch["frames"], found.get("mode", 0)) == load:
            return int(batch["clocks"])
    return None


class MeasurementError(InputError):
    """A check failed, so there is no figure to show."""


def _require_passed(project: Project, result: dict[str, Any]) -> None:
    if not result["passed"]:
        raise MeasurementError(
            f"{project.shown}: {result['failures'][0]}: see `{result['command']}`"
        )
