"""One batch on the test system: load it, run it, and hold its log against the spec."""

from collections import Counter
from dataclasses import dataclass
from typing import Any

from codegen.tester import protocol
from codegen.tester.protocol import Command, Request, Row
from verif.board.link import Link
from verif.sim.script import Frame, Outcome, Span


@dataclass(frozen=True)
class Batch:
    """`mismatches` describes each frame that differs from the spec, or never came back."""

    outcome: Outcome
    mismatches: list[str]
    hung: bool


def run_batch(
    link: Link, core: dict[str, Any], frames: list[Frame], *, patience: int, mhz: float
) -> Batch:
    """`patience` is the most clocks that the core may take for a frame."""
    tdata = [beat for frame in frames for beat in frame.tdata]
    tusers = [frame.tuser[0] for frame in frames]
    for request in protocol.loads(core, tdata, [frame.bits for frame in frames], tusers):
        link.ask(request)
    run = protocol.run(len(frames), patience)
    answered = link.ask(run, seconds=run.argument / (mhz * 1e6)).answered
    # The log has each frame's start in the frame's own row, whichever frames have left.
    read = Request(Command.READ_LOG, len(frames))
    log = link.ask(read, log_bytes=len(frames) * protocol.row_bytes(core)).log
    return judge(frames, list(protocol.read_log(core, log)), answered)


def judge(frames: list[Frame], rows: list[Row], answered: int) -> Batch:
    """On the board, a frame's id is its index in the batch."""
    outcome, mismatches = Outcome(Counter()), []
    waiting = dict(enumerate(frames))
    for row in rows[:answered]:
        index = row.status["id"]
        if index not in waiting:
            # It came instead of a frame, which is counted as missing below.
            continue
        frame = waiting.pop(index)
        faults = [
            f"{name} is {row.status[name]}, {frame.model} has {value}"
            for name, value in frame.fields.items()
            if name != "id" and row.status[name] != value
        ]
        if row.wrong_words:
            faults.insert(0, f"{row.wrong_words} word(s) of decisions differ from {frame.model}")
        if faults:
            mismatches.append(f"frame {frame.number}: {'; '.join(faults)}")
        outcome.tally.update(frames=1, iterations=row.status.get("iterations", 0))
        outcome.spans.append(Span(rows[index].start, row.end, frame.number))
    mismatches += [f"frame {frame.number}: no result has its id" for frame in waiting.values()]
    return Batch(outcome, mismatches, hung=answered < len(frames))
