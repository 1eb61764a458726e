"""The messages between the host and the test system. All numbers are little-endian."""

import struct
import zlib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from enum import IntEnum
from typing import Any, NamedTuple

from codegen.plan.streams import ID_BITS

FLAG, ESCAPE, ESCAPE_MASK = 0x7E, 0x7D, 0x20
# Longer loads save round trips; shorter ones are cheaper to repeat, and likelier to get through.
LOAD_BYTES = 2048
# A control word goes with each input beat: its TUSER without the id, and its TLAST in the top bit.
CONTROL_BITS = 32

_REQUEST = struct.Struct("<BBHII")
_REPLY = struct.Struct("<BBIHH")
_ROW = struct.Struct("<IIH")
_CRC = struct.Struct("<I")


class Command(IntEnum):
    IDENTIFY = 0
    LOAD_SAMPLES = 1
    LOAD_EXPECTED = 2
    RUN = 3
    READ_LOG = 4
    LOAD_CONTROL = 5  # only for a core whose frames bring a mode or a limit


class Status(IntEnum):
    DONE = 0
    DAMAGED = 1
    FOREIGN = 2
    REFUSED = 3


@dataclass(frozen=True)
class Request:
    """A load has `count` words for the address `argument`; a run, frames and a limit of clocks."""

    command: int
    count: int = 0
    argument: int = 0
    words: bytes = b""

    def encoded(self, tag: int, fingerprint: int) -> bytes:
        header = _sealed(_REQUEST.pack(self.command, tag, self.count, self.argument, fingerprint))
        return _framed(_sealed(header + self.words) if self.words else header)


class Reply(NamedTuple):
    """`answered` and `wrong` count the frames of the last batch."""

    status: int
    tag: int
    fingerprint: int
    answered: int = 0
    wrong: int = 0
    log: bytes = b""

    def encoded(self) -> bytes:
        return _framed(_sealed(_REPLY.pack(*self[:-1]) + self.log))

    @staticmethod
    def decoded(between_flags: bytes) -> "Reply | None":
        """None if the bytes are damaged, or no reply at all."""
        first, *escaped = between_flags.split(bytes([ESCAPE]))
        if not all(escaped):
            return None
        message = first + b"".join(bytes([part[0] ^ ESCAPE_MASK]) + part[1:] for part in escaped)
        body = message[: -_CRC.size]
        if len(body) < _REPLY.size or _sealed(body) != message:
            return None
        return Reply._make([*_REPLY.unpack_from(body), body[_REPLY.size :]])


class Row(NamedTuple):
    """Row n of the log: the clock at which frame n went in, and the nth frame that left."""

    start: int
    end: int
    wrong_words: int
    status: dict[str, int]


def loads(
    core: dict[str, Any], tdata: Sequence[int], decisions: Sequence[int], tusers: Sequence[int] = ()
) -> list[Request]:
    """The requests that store a batch: its input beats, and each frame's decisions as one number.

    `core` is the manifest of the bare core. If its frames bring a mode or a limit, `tusers` has
    the TUSER of each frame, whose id is ignored. A frame of an unknown mode has one beat.
    """
    beats, width = most_beats(core, "m_axis"), core["m_axis"]["bits_per_beat"]
    controls = _controls(core, tusers or [0] * len(decisions)) if has_control(core) else []
    expected = [bits >> i * width & (1 << width) - 1 for bits in decisions for i in range(beats)]
    return [
        *_pieces(Command.LOAD_SAMPLES, tdata, core["s_axis"]["tdata_bits"] // 8),
        *_pieces(Command.LOAD_EXPECTED, expected, core["m_axis"]["tdata_bits"] // 8),
        *_pieces(Command.LOAD_CONTROL, controls[: len(tdata)], CONTROL_BITS // 8),
    ]


def has_control(core: dict[str, Any]) -> bool:
    return len(core["s_axis"]["tuser"]) > 1


def most_beats(core: dict[str, Any], port: str) -> int:
    """Of a frame of any mode."""
    key = "input_beats" if port == "s_axis" else "output_beats"
    return int(max((mode[key] for mode in core.get("modes", ())), default=core[port]["beats"]))


def _controls(core: dict[str, Any], tusers: Sequence[int]) -> list[int]:
    field, modes, words = core["s_axis"]["tuser"].get("mode"), core["modes"], []
    for tuser in tusers:
        mode = tuser >> field["lsb"] & (1 << field["bits"]) - 1 if field else 0
        words += [tuser >> ID_BITS] * (modes[mode]["input_beats"] if mode < len(modes) else 1)
        words[-1] |= 1 << CONTROL_BITS - 1
    return words


def run(frames: int, patience: int) -> Request:
    """`patience` is the most clocks that the core may take for a frame."""
    return Request(Command.RUN, frames, min(frames * patience, 0xFFFFFFFF))


def row_bytes(core: dict[str, Any]) -> int:
    return _ROW.size + int(core["m_axis"]["tuser_bits"]) // 8


def read_log(core: dict[str, Any], log: bytes) -> Iterator[Row]:
    size, layout = row_bytes(core), core["m_axis"]["tuser"]
    for first in range(0, len(log), size):
        user = int.from_bytes(log[first + _ROW.size : first + size], "little")
        status = {name: user >> f["lsb"] & (1 << f["bits"]) - 1 for name, f in layout.items()}
        yield Row._make([*_ROW.unpack_from(log, first), status])


def crc_taps() -> list[int]:
    """For each bit of the next CRC, which bits of (its low byte XOR the new byte) reach it."""
    responses = [zlib.crc32(bytes([1 << i])) ^ zlib.crc32(bytes(1)) for i in range(8)]
    return [sum((word >> k & 1) << i for i, word in enumerate(responses)) for k in range(32)]


def _pieces(command: Command, words: Sequence[int], size: int) -> Iterator[Request]:
    most = LOAD_BYTES // size
    for first in range(0, len(words), most):
        piece = [word.to_bytes(size, "little") for word in words[first : first + most]]
        yield Request(command, len(piece), first, b"".join(piece))


def _sealed(message: bytes) -> bytes:
    return message + _CRC.pack(zlib.crc32(message))


def _framed(message: bytes) -> bytes:
    for special in (ESCAPE, FLAG):
        message = message.replace(bytes([special]), bytes([ESCAPE, special ^ ESCAPE_MASK]))
    return bytes([FLAG]) + message + bytes([FLAG])
