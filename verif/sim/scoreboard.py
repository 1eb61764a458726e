"""Compares what leaves the core with what the spec expects, and counts what was reached."""

from collections import deque
from collections.abc import Sequence

from verif.sim.script import Failure, Frame, Outcome, Script

_POSITIONS_SHOWN = 8
# Status fields, decisions, and what is wrong with their form.
_Answer = tuple[dict[str, int], int, dict[str, str]]


def differing_bits(wrong: Sequence[int], model: str) -> str:
    shown = ", ".join(map(str, wrong[:_POSITIONS_SHOWN]))
    more = ", ..." if len(wrong) > _POSITIONS_SHOWN else ""
    return f"{len(wrong)} differ from {model}, at {shown}{more}"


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
        self._last_reset = 0
        self._records = "record" in script.m_axis
        # For records: the ids that each transfer still owes. The last transfer is open.
        self._transfers: deque[set[int]] = deque([set()])

    @property
    def in_flight(self) -> int:
        return len(self._in_flight)

    @property
    def unanswered(self) -> int:
        return len(self._queued) + self.in_flight

    def expect(self, frames: Sequence[Frame]) -> None:
        self._queued.extend(frames)
        for frame in frames if self._records else ():
            self._transfers[-1].add(frame.fields["id"])
            if frame.tlast:
                self._transfers.append(set())

    def begin(self, clock: int) -> None:
        """The core has taken the first beat of the next frame."""
        frame = self._queued.popleft()
        self._in_flight[frame.fields["id"]] = frame, clock

    def reset(self, clock: int) -> None:
        self._queued.clear()
        self._in_flight.clear()
        self._transfers = deque([set()])
        self._last_reset = clock

    def answer(self, tdata: Sequence[int], tuser: Sequence[int], clock: int) -> None:
        """Check an output frame whose last beat left at `clock`."""
        read = self._read_record if self._records else self._read_beats
        fields, bits, problems = read(tdata, tuser)
        frame_id = fields["id"]
        if frame_id not in self._in_flight:
            raise self.mismatch("id", f"got {frame_id:#x}, which no frame in flight has", clock)
        frame, start = self._in_flight[frame_id]

        if self._records:
            problems |= self._end_transfer(frame_id, tlast=tuser)
        for name, expected in frame.fields.items():
            if fields[name] != expected:
                problems[name] = f"got {fields[name]}, {frame.model} has {expected}"
        if difference := bits ^ frame.bits:
            wrong = [k for k in range(difference.bit_length()) if difference >> k & 1]
            problems["bits"] = differing_bits(wrong, frame.model)
        if problems:
            (name, detail), *others = problems.items()
            detail += "".join(f"; {other}: {text}" for other, text in others)
            raise Mismatch(
                Failure(field=name, detail=detail, frame=frame.number, clock=clock, since=start)
            )

        tally = self.outcome.tally
        tally.update(frame.marks, frames=1, iterations=fields["iterations"])
        tally["overtakes"] += frame_id != next(iter(self._in_flight))
        tally["reuses"] += tally["frames"] > self._script.contexts
        self.outcome.spans.append((start, clock))
        del self._in_flight[frame_id]

    def mismatch(self, field: str, detail: str, clock: int, tuser: int | None = None) -> Mismatch:
        """A fault of the stream, laid on the frame that `tuser` names, or else on the oldest."""
        suspects = list(self._in_flight.values())
        if tuser is not None and not self._records:
            layout = self._script.m_axis["tuser"]["id"]
            if named := self._in_flight.get(tuser >> layout["lsb"] & (1 << layout["bits"]) - 1):
                suspects = [named]
        suspects += [(frame, self._last_reset) for frame in self._queued]
        number, since = None, self._last_reset
        if suspects:
            number, since = suspects[0][0].number, suspects[0][1]
        return Mismatch(Failure(field=field, detail=detail, frame=number, clock=clock, since=since))

    def _read_beats(self, tdata: Sequence[int], tuser: Sequence[int]) -> _Answer:
        n, width = self._script.n, self._script.m_axis["bits_per_beat"]
        layout = self._script.m_axis["tuser"]
        fields = {name: tuser[0] >> f["lsb"] & (1 << f["bits"]) - 1 for name, f in layout.items()}
        problems: dict[str, str] = {}
        for beat, (data, user) in enumerate(zip(tdata, tuser, strict=True)):
            if user != tuser[0]:
                # Interleaved frames show here as well, by their ids.
                problems.setdefault("TUSER", f"beat {beat} has {user:#x}, beat 0 {tuser[0]:#x}")
            if data >> min(width, n - beat * width):
                problems.setdefault("padding", f"TDATA of beat {beat} is {data:#x}: not zero above")
        if spare := tuser[0] - sum(value << layout[name]["lsb"] for name, value in fields.items()):
            problems.setdefault("padding", f"unused bits of TUSER are set: {spare:#x}")
        bits = sum((data & (1 << width) - 1) << beat * width for beat, data in enumerate(tdata))
        return fields, bits & (1 << n) - 1, problems

    def _read_record(self, tdata: Sequence[int], tlast: Sequence[int]) -> _Answer:
        port = self._script.m_axis
        record = sum(data << beat * port["tdata_bits"] for beat, data in enumerate(tdata))
        fields = {}
        for name, field in port["record"].items():
            width = port["bits"] if name == "bits" else int(field["type"].removeprefix("uint"))
            fields[name] = record >> 8 * field["offset"] & (1 << width) - 1
            record ^= fields[name] << 8 * field["offset"]
        problems = {"padding": f"unused bits of the record are set: {record:#x}"} if record else {}
        if any(tlast[:-1]):
            problems["TLAST"] = "is high inside a record"
        bits = fields.pop("bits")
        return fields, bits, problems

    def _end_transfer(self, frame_id: int, tlast: Sequence[int]) -> dict[str, str]:
        """A transfer's results leave together, with TLAST on the last of them."""
        owed = self._transfers[0]
        if frame_id not in owed:
            return {"transfer": f"it left before {len(owed)} result(s) of an earlier transfer"}
        owed.remove(frame_id)
        ends = not owed and len(self._transfers) > 1
        if tlast[-1] != ends:
            return {"TLAST": f"is {tlast[-1]}, and the transfer owes {len(owed)} more result(s)"}
        if ends:
            self._transfers.popleft()
            self.outcome.tally["transfers"] += 1
        return {}
