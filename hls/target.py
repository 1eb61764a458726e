"""What gets placed and routed: the core alone, or the test system for a project's board."""

from dataclasses import dataclass
from pathlib import Path

from hls.project import Project
from spec.support.errors import InputError
from spec.support.manifest import Board


@dataclass(frozen=True)
class Target:
    """`source` is the project whose C++ becomes the Verilog."""

    project: Project
    source: Project
    board: Board | None

    @property
    def top(self) -> str:
        return self.board.top if self.board else self.project.top

    @property
    def clock_mhz(self) -> float:
        return (self.board or self.project.info.hardware).clock_mhz

    @property
    def shell(self) -> list[Path]:
        return [self.project.folder / name for name in self.board.verilog] if self.board else []

    @property
    def constraints(self) -> Path:
        return self.project.folder / (self.board.constraints if self.board else "clock.xdc")

    @property
    def bitstream(self) -> Path:
        return self.project.folder / "board" / f"{self.top}.bit"

    def files(self, names: dict[str, str]) -> list[Path]:
        """The files behind the `inputs` or `outputs` of one of the source's results."""
        return [(self.source.folder / name).resolve() for name in names]


def target_for(project: Project, family: str | None) -> Target:
    """The test system if the project's board has a part of this family, or else the core."""
    board = project.info.board
    if board is None or board.family != family:
        return Target(project, project, None)
    for name in (*board.verilog, board.constraints):
        if not (project.folder / name).is_file():
            raise InputError(f"{project.shown / name}: missing: emit the project again")
    return Target(project, Project.open(project.shown / "tester"), board)
