"""Takes a dozen unlike designs through C simulation, the open flow, the checks and cocotb."""

import json
import shlex
import subprocess
import sys
from collections.abc import Callable, Sequence
from dataclasses import asdict
from pathlib import Path
from typing import Any

from bench import figures
from bench.choice import parse_names
from reports import cli, render
from spec import InputError
from spec.support.files import write_atomically
from spec.support.manifest import read_manifest

# The smallest codes and few lanes, since time grows with the lanes and what is tested does not.
DESIGNS = {
    "wimax-r12": "wimax-576-r12",
    "wimax-r23a": "wimax-576-r23a --lanes 24 --contexts 1",
    "wimax-r23b": "wimax-672-r23b --lanes 56 --contexts 3 --frac-bits 4",
    "wimax-r34a": "wimax-576-r34a --lanes 48 --frac-bits 3",
    "wimax-r34b": "wimax-576-r34b --lanes 24 --contexts 2 --samples-per-beat 1 --bits-per-beat 8",
    "wimax-r56": "wimax-576-r56 --lanes 48 --max-iterations 100 --vote-window 33",
    "wifi-r12": "wifi-648-r12 --lanes 54",
    "wifi-r23": "wifi-648-r23 --lanes 27 --contexts 2 --frac-bits 5",
    "wifi-r34": "wifi-648-r34 --lanes 81 --frac-bits 6 --samples-per-beat 27 --bits-per-beat 3",
    "wifi-r56": "wifi-648-r56 --lanes 27 --contexts 5 --max-iterations 64 --vote-window 64",
    "file-matrix": "array.csv --z 11 --lanes 66",
    "file-design": "mine.toml",
}
USER_FILES = {
    # An array code: its checks are not independent.
    "array.csv": "0,0,0,0,0,0\n0,1,2,3,4,5\n0,2,4,6,8,10\n",
    "mine.txt": """ 3  -  0  7  - 12  1  0  -  -
 -  5  9  2  0  -  0  0  0  -
 8  1  -  4 11  6  -  -  0  0
 2 10  6  -  3  0  1  -  -  0
""",
    "mine.toml": """version = 1

[code]
file = "mine.txt"
z = 13

[decoder]
max_iterations = 600
vote_window = 20
y_max = 3.0

[noise]
seeds = [1, 2, 3, 4]

[hardware]
lanes = 26
contexts = 16
""",
}
STEPS = {
    "csim": ("hls", "csim"),
    "rtl": ("hls", "rtl"),
    "check": ("hls", "check"),
    "verif": ("verif",),
}
RATES = {
    "wimax": ("r12", "r23a", "r23b", "r34a", "r34b", "r56"),
    "wifi": ("r12", "r23", "r34", "r56"),
}

Row = dict[str, Any]


def _standard_rate(standard: str, rate: str) -> Callable[[Row], bool]:
    return lambda row: row["code"].split("-")[::2] == [standard, rate]


COVERAGE: dict[str, Callable[[Row], bool]] = {
    **{f"{s} {rate}": _standard_rate(s, rate) for s, rates in RATES.items() for rate in rates},
    "an odd Z": lambda row: row["z"] % 2 == 1,
    "column weight 12": lambda row: row["slots"] == 12,
    "one context": lambda row: row["contexts"] == 1,
    "a single group": lambda row: row["groups"] == 1,
    "F3": lambda row: row["frac_bits"] == 3,
    "a user's file": lambda row: row["arguments"].split()[0] in USER_FILES,
}


def prove(name: str, folder: Path) -> Row:
    """Run the commands as a user would; each step's output stays in the project's work/."""

    def run(step: str, *arguments: str) -> bool:
        command = [sys.executable, "-m", *arguments]
        done = subprocess.run(command, capture_output=True, text=True, check=False)
        if done.returncode != 0 and step == "codegen":
            raise InputError(f"{name}: {done.stderr.strip()}")
        write_atomically(project / "work" / f"{step}.txt", done.stdout + done.stderr)
        return done.returncode == 0

    project = folder / name
    design, *options = shlex.split(DESIGNS[name])
    source = str(folder / design) if design in USER_FILES else design
    run("codegen", "codegen", source, *options, "-o", str(project))
    manifest = read_manifest(project)
    results = project / "results" / "verif.json"
    results.unlink(missing_ok=True)
    passed = {step: run(step, *command, str(project)) for step, command in STEPS.items()}
    scenarios = json.loads(results.read_text())["scenarios"] if results.exists() else []
    return {
        "name": name,
        "arguments": DESIGNS[name],
        "code": manifest.modes[0].name,
        **asdict(manifest.code),
        **{key: getattr(manifest.hardware, key) for key in ("lanes", "groups", "contexts")},
        "slots": max(manifest.hardware.slots),
        "frac_bits": manifest.design["decoder"]["frac_bits"],
        "passed": passed,
        "frames": sum(scenario["frames"] for scenario in scenarios),
        "not_applicable": [s["name"] for s in scenarios if s["status"] == "not applicable"],
    }


def table(rows: list[Row], folder: Path) -> render.Section:
    def verdict(row: Row) -> str:
        failed = [step for step, passed in row["passed"].items() if not passed]
        return f"FAILED {', '.join(failed)}" if failed else "passed"

    keys = ("n", "z", "lanes", "groups", "contexts", "slots", "frac_bits", "frames")
    header = ("Design", "Result", "N", "Z", "Lanes", "Groups", "Contexts", "Weight", "F", "Frames")
    notes = [
        "Passed: C simulation, open flow, pre-Vitis checks and cocotb. Weight: of the heaviest "
        f"column. Frames: compared under cocotb. Logs: {folder}/DESIGN/work/."
    ]
    notes += [
        f"Not applicable to {row['name']}: {', '.join(row['not_applicable'])}."
        for row in rows
        if row["not_applicable"]
    ]
    cells = [(row["name"], verdict(row), *(str(row[key]) for key in keys)) for row in rows]
    return render.Section("Designs", header, cells, notes, text_columns=2)


def main(argv: Sequence[str] | None = None) -> int:
    parser = cli.parser("bench.designs", __doc__, "python -m bench.designs wifi-r12 file-matrix")
    parser.add_argument(
        "-o",
        "--output",
        type=Path,
        default=Path("build/designs"),
        metavar="DIR",
        help="%(default)s",
    )
    style = parser.add_mutually_exclusive_group()
    style.add_argument("--json", action="store_true", help="print JSON")
    style.add_argument("--markdown", action="store_true", help="print Markdown")
    arguments = parse_names(parser, list(DESIGNS), argv)
    takes_all = arguments.names == list(DESIGNS)

    def run() -> int:
        for name, text in USER_FILES.items():
            path = arguments.output / name
            if path.exists() and path.read_bytes() != text.encode():
                raise InputError(f"{path} is in the way: delete it, or give another folder with -o")
            write_atomically(path, text)
        with cli.progress() as bar:
            names = bar.track(arguments.names, description="designs")
            rows = [prove(name, arguments.output) for name in names]
        wanted = COVERAGE if takes_all else {}
        uncovered = [what for what, covers in wanted.items() if not any(map(covers, rows))]
        section = table(rows, arguments.output)
        if takes_all:
            header, *cells = (row[:-1] for row in (section.header, *section.rows))
            figures.record("designs", parser.prog, header, cells)
        if arguments.json:
            cli.print_json({"designs": rows, "uncovered": uncovered})
        elif arguments.markdown:
            print(render.markdown([section]))
        else:
            render.show([section])
        for what in uncovered:
            cli.warn(f"no design covers {what}")
        passed = all(all(row["passed"].values()) for row in rows)
        return cli.OK if passed and not uncovered else cli.CHECK_FAILED

    return cli.run(run, InputError)


if __name__ == "__main__":
    sys.exit(main())
