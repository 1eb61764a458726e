"""What the test system's C++ bench says to it, and the replies that must come back."""

from collections.abc import Iterator
from typing import Any

from codegen.records import pack
from codegen.tester import protocol
from codegen.tester.protocol import Command, Reply, Request, Status, loads, row_bytes
from codegen.vectors import Vector

_MOST_FRAMES = 6


def conversation(
    core: dict[str, Any], tester: dict[str, Any], vectors: list[Vector], patience: int
) -> Iterator[tuple[str, bytes, bytes, int]]:
    """Each exchange's purpose, its request, its reply, and the bytes of log that the reply adds."""
    whole = _batch(vectors)[-tester["frames"] :]
    tdata = [word for vector in whole for word in _tdata(core, vector)]
    layout = core["s_axis"]["tuser"]
    tusers = [sum(n << layout[name]["lsb"] for name, n in v.control.items()) for v in whole]
    bits = [sum(bit << k for k, bit in enumerate(v.bits)) for v in whole]
    frames, fingerprint = len(whole), int(tester["fingerprint"], 16)
    run = protocol.run(frames, patience)
    totals = (0, 0)

    def exchange(purpose: str, request: Request, status: Status = Status.DONE) -> Any:
        # This tag needs an escape, in both directions.
        sent = request.encoded(0x7E, fingerprint ^ (status == Status.FOREIGN))
        if status == Status.DAMAGED:
            sent = sent[:-2] + (b"\1" if sent[-2] == 0 else b"\0") + sent[-1:]
        log = frames * row_bytes(core) if request.command == Command.READ_LOG else 0
        return purpose, sent, Reply(status, 0x7E, fingerprint, *totals).encoded(), log

    yield exchange("identify", Request(Command.IDENTIFY))
    yield exchange("too-many-frames", Request(Command.RUN, tester["frames"] + 1), Status.REFUSED)
    for request in loads(core, tdata, bits, tusers):
        yield exchange("load", request)
    wrong_word = loads(core, [], [bits[0] ^ 1])[0]
    yield exchange("load-for-another-design", wrong_word, Status.FOREIGN)
    yield exchange("damaged-run", run, Status.DAMAGED)
    totals = (frames, 0)
    yield exchange("run", run)
    yield exchange("read-log", Request(Command.READ_LOG, frames))
    yield exchange("load-a-wrong-word", wrong_word)
    totals = (frames, 1)
    yield exchange("run-and-catch-it", run)


def _batch(vectors: list[Vector]) -> list[Vector]:
    """Some frames that bring a mode or a limit, if there are any, and then the last ones."""
    whole = [vector for vector in vectors if not vector.status["framing_error"]]
    special = [vector for vector in whole if any(vector.control.values())]
    return special[:_MOST_FRAMES] + whole[-_MOST_FRAMES:]


def _tdata(core: dict[str, Any], vector: Vector) -> list[int]:
    if vector.status.get("mode_error"):
        return [0]
    (beats,) = pack(core, vector.samples, modes=vector.control.get("mode", 0))
    return [int.from_bytes(beat["tdata"].tobytes(), "little") for beat in beats]
