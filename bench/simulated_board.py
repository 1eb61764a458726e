"""A project's whole test system in Verilator, serial port included, behind a pseudo-terminal."""

import os
import select
import subprocess
import threading
import tty
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from hls import rtl
from hls.project import Project
from hls.tools import verilator

BIT_CLOCKS = 4
# A cable carries bytes, perhaps not as they were. None pulls it out.
Cable = Callable[[bytes], bytes | None]


def build(project: Project) -> Path:
    board = project.info.board
    assert board and project.info.tester, "emitted without a board"
    tester = Project.open(project.shown / project.info.tester.folder)
    verilog = [tester.folder / name for name in rtl.ensure(tester)["outputs"]]
    shell = [project.folder / name for name in board.verilog if board.top not in name]
    program = verilator.Program(
        top=f"{project.top}_serial",
        verilog=[*shell, *verilog],
        harness=Path(__file__).with_suffix(".cpp"),
        options=("-O3", "-DHARS_RANDOM_INIT", f"-GCLOCKS_PER_BIT={BIT_CLOCKS}"),
    )
    return verilator.build(program, project.work("simulated-board"))


@contextmanager
def plugged_in(
    simulator: Path, batch_clocks: int, down: Cable = bytes, up: Cable = bytes
) -> Iterator[str]:
    """The port's name. No batch may take longer than `batch_clocks`."""
    cable, port = os.openpty()
    tty.setraw(port)
    command = [str(simulator), str(BIT_CLOCKS), str(batch_clocks)]
    pipe = subprocess.PIPE
    with subprocess.Popen(command, stdin=pipe, stdout=pipe) as board:
        assert board.stdin and board.stdout
        wires = {cable: (down, board.stdin.fileno()), board.stdout.fileno(): (up, cable)}
        relay = threading.Thread(target=_relay, args=(wires, cable))
        relay.start()
        try:
            yield os.ttyname(port)
        finally:
            board.kill()
            relay.join()
            os.close(port)


def _relay(wires: dict[int, tuple[Cable, int]], cable: int) -> None:
    try:
        while True:
            for source in select.select(list(wires), [], [])[0]:
                carry, target = wires[source]
                sent = os.read(source, 4096)
                if not sent or (arrived := carry(sent)) is None:
                    return
                os.write(target, arrived)
    finally:
        os.close(cable)
