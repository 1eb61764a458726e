"""Compares what leaves the core with what the spec expects, and counts what was reached."""

from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from verif.sim.script import Failure, Frame, Outcome, Script, Span

_POSITIONS_SHOWN = 8
_HANDOVER_CLOCKS = 1
# Status fields, decisions, and what is wrong with their form.
_Answer = tuple[dict[str, int], int, dict[str, str]]


def differing_bits(difference: int, model: str) -> str:
    wrong = [k for k in range(difference.bit_length()) if difference >> k & 1]
    shown = ", ".join(map(str, wrong[:_POSITIONS_SHOWN]))
    more = ", ..." if len(wrong) > _POSITIONS_SHOWN else ""
    return f"{len(wrong)} differ from {model}, at {shown}{more}"


class Beat(NamedTuple):
    tdata: int
    tuser: int
    tlast: int


@dataclass
class _Transfer:
    """The ids that a DMA transfer still owes, and the frame whose TLAST has ended it."""

    owed: set[int] = field(default_factory=set)
    begun: bool = False
    end: Frame | None = None


class Mismatch(Exception):
    def __init__(self, failure: Failure) -> None:
        super().__init__(f"{failure.field}: {failure.detail}")
        self.failure = failure


class Scoreboard:
    def __init__(self, script: Script) -> None:
        self.outcome = Outcome()
        self._script = script
        self._queued: deque[Frame] = deque()
        # By id, in order of arrival, each with the clock of its first beat.
        self._in_flight: dict[int, tuple[Frame, int]] = {}
        self._last_reset = self._entering = self._last_taken = 0
        self._last_stage = self._last_answered = 0
        self._long_wait: int | None = None
        self._beats: list[Beat] = []  # of the result that is leaving
        self._records = script.layout.record_header_bits is not None
        self._transfers = deque([_Transfer()])  # The last is open.

    @property
    def in_flight(self) -> int:
        return len(self._in_flight)

    @property
    def unanswered(self) -> int:
        return len(self._queued) + self.in_flight

    @property
    def out_beat(self) -> int:
        """How many beats of a result have left."""
        return len(self._beats)

    @property
    def owes_empty_beat(self) -> bool:
        return self._transfers[0].end is not None and not self._transfers[0].owed

    def expect(self, frames: Sequence[Frame]) -> None:
        self._queued.extend(frames)
        for frame in frames if self._records else ():
            transfer = self._transfers[-1]
            if frame.answer_beats:
                transfer.owed.add(frame.fields["id"])
                transfer.begun = True
            if frame.tlast and transfer.begun:
                transfer.end = frame
                self._transfers.append(_Transfer())

    def begin(self, clock: int) -> None:
        """The core has taken the first beat of the next frame."""
        frame = self._queued.popleft()
        if frame.answer_beats:
            self._in_flight[frame.fields["id"]] = frame, clock
        self._entering, self._long_wait = frame.number, frame.long_wait

    def end(self, clock: int) -> None:
        """... and its last beat."""
        if self._long_wait is not None:
            self.outcome.tally["held back"] += clock - self._last_taken > self._long_wait
        self.outcome.taken[self._entering] = self._last_taken = clock

    def reset(self, clock: int) -> None:
        self._beats.clear()
        self._queued.clear()
        self._in_flight.clear()
        self._transfers = deque([_Transfer()])
        self._last_reset = clock

    def take(self, beat: Beat, clock: int) -> bool:
        """Check a beat that left at `clock`. Returns whether it completed a result."""
        if self._records and beat.tuser:
            if not (beat.tlast and self.owes_empty_beat):
                raise self.mismatch("TKEEP", "is 0 on a beat that ends no transfer", clock)
            self._close_transfer()
            return False
        self._beats.append(beat)
        frame_id = self._id_of(self._beats[0])
        if frame_id not in self._in_flight:
            raise self.mismatch("id", f"got {frame_id:#x}, which no frame in flight has", clock)
        frame, _ = self._in_flight[frame_id]
        count, due = len(self._beats), frame.answer_beats
        # With records, `_end_transfer` knows whether the last beat must have it.
        if beat.tlast != (count == due) and not (self._records and count == due):
            raise self.mismatch("TLAST", f"is {beat.tlast} on beat {count} of {due}", clock)
        if count == due:
            self._judge(frame_id, clock)
        return count == due

    def mismatch(self, field: str, detail: str, clock: int) -> Mismatch:
        """A fault of the stream, blamed on the frame that is leaving, or else on the oldest."""
        suspects = list(self._in_flight.values())
        if self._beats and (leaving := self._in_flight.get(self._id_of(self._beats[0]))):
            suspects = [leaving]
        suspects += [(frame, self._last_reset) for frame in self._queued]
        number, since = None, self._last_reset
        if suspects:
            number, since = suspects[0][0].number, suspects[0][1]
        return Mismatch(Failure(field=field, detail=detail, frame=number, clock=clock, since=since))

    def _id_of(self, first: Beat) -> int:
        return self._script.layout.read(first.tdata if self._records else first.tuser)["id"]

    def _judge(self, frame_id: int, clock: int) -> None:
        frame, start = self._in_flight[frame_id]
        read = self._read_record if self._records else self._read_beats
        fields, bits, problems = read(frame.bit_count)
        if self._records:
            problems |= self._end_transfer(frame_id, self._beats[-1].tlast)
        for name, got in fields.items():
            if got != frame.fields[name]:
                problems[name] = f"got {got}, {frame.model} has {frame.fields[name]}"
        if difference := bits ^ frame.bits:
            problems["bits"] = differing_bits(difference, frame.model)
        overtakes = frame_id != next(iter(self._in_flight))
        if overtakes and self._script.in_order:
            problems["order"] = "it overtook an older frame, and design.json promises `in_order`"
        if problems:
            (name, detail), *others = problems.items()
            detail += "".join(f"; {other}: {text}" for other, text in others)
            raise self.mismatch(name, detail, clock)

        tally = self.outcome.tally
        tally.update(frame.marks, frames=1, iterations=fields.get("iterations", 0))
        tally["overtakes"] += overtakes
        # A result that directly follows one of the other stage was ready before that had left.
        stage, gap = fields.get("stage", 0), clock - self._last_answered - frame.answer_beats
        tally["contended"] += stage != self._last_stage and gap <= _HANDOVER_CLOCKS
        self._last_stage, self._last_answered = stage, clock
        tally["reuses"] += tally["frames"] > self._script.contexts
        self.outcome.spans.append(Span(start, clock, frame.number))
        del self._in_flight[frame_id]
        self._beats.clear()

    def _read_beats(self, bit_count: int) -> _Answer:
        layout, status = self._script.layout, self._beats[0].tuser
        fields, width, bits = layout.read(status), layout.bits_per_beat, 0
        problems: dict[str, str] = {}
        for beat, (data, user, _) in enumerate(self._beats):
            if user != status:
                # Interleaved frames show here as well, by their ids.
                problems.setdefault("TUSER", f"beat {beat} has {user:#x}, beat 0 {status:#x}")
            if data >> min(width, bit_count - beat * width):
                problems.setdefault("padding", f"TDATA of beat {beat} is {data:#x}: not zero above")
            bits |= (data & (1 << width) - 1) << beat * width
        if spare := layout.spare(status):
            problems.setdefault("padding", f"unused bits of TUSER are set: {spare:#x}")
        return fields, bits & (1 << bit_count) - 1, problems

    def _read_record(self, bit_count: int) -> _Answer:
        layout, start = self._script.layout, self._script.layout.record_header_bits or 0
        record = sum(beat.tdata << n * layout.bits_per_beat for n, beat in enumerate(self._beats))
        bits = record >> start & (1 << bit_count) - 1
        spare = layout.spare(record ^ bits << start)
        problems = {"padding": f"unused bits of the record are set: {spare:#x}"} if spare else {}
        return layout.read(record), bits, problems

    def _end_transfer(self, frame_id: int, tlast: int) -> dict[str, str]:
        """A transfer's results leave together, with TLAST on the last of them."""
        owed, end = self._transfers[0].owed, self._transfers[0].end
        if frame_id not in owed:
            return {"transfer": f"it left before the end of a transfer that owes {len(owed)}"}
        owed.remove(frame_id)
        ends = not owed and end is not None
        if tlast != ends and (tlast or not (end and end.late)):
            return {"TLAST": f"is {tlast}, and the transfer owes {len(owed)} more result(s)"}
        if tlast:
            self._close_transfer()
        return {}

    def _close_transfer(self) -> None:
        end = self._transfers.popleft().end
        self.outcome.tally.update(end.marks if end and not end.answer_beats else {}, transfers=1)
