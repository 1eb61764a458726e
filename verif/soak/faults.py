"""A bench's verdict on a failed episode, in words."""

from collections.abc import ItemsView

import numpy as np

from ref.arrays import Array
from verif.sim.scoreboard import differing_bits
from verif.sim.script import Failure
from verif.soak.benches import Verdict
from verif.soak.episodes import Episodes

_RULES = {
    "TVALID": "fell before TREADY took the beat",
    "stability": "the beat changed while it waited for TREADY",
    "TLAST": "must be high on the last beat of a frame, or with DMA of a transfer, and on no other",
    "transfer": "it left before a result of an earlier transfer",
    "order": "it overtook an older frame, and design.json promises `in_order`",
    "unasked": "output with no frame in flight",
}


def explain(verdict: Verdict, episodes: Episodes) -> Failure:
    field, frame = verdict["fault"], verdict["frame"]
    got = np.array(verdict["answer"], "<u8").view(episodes.beats.output)
    if field == "answer":
        sent = episodes.one(verdict["label"]["episode"])["frames"][0, frame]
        length = int(sent["answer_beats"])
        (field, detail), *others = _differences(got[:length], sent["answer"][:length], episodes)
        detail += "".join(f"; {other}: {text}" for other, text in others)
    elif field == "id":
        detail = f"got {episodes.beats.read(got)[0]['id']:#x}, which no frame in flight has"
    elif field == "hang":
        detail = f"no answer in {episodes.macros['PATIENCE']} clocks without a pause"
    else:
        detail = _RULES[field]
    clocks = {"clock": verdict["clock"], "since": verdict["since"]}
    return Failure(field=field, detail=detail, frame=frame if frame >= 0 else None, **clocks)


def _differences(got: Array, expected: Array, episodes: Episodes) -> ItemsView[str, str]:
    read, model = episodes.beats.read, episodes.libraries[0].fast_name
    count = episodes.interface.bit_count(read(expected)[0].get("mode", 0))
    (ours, our_bits), (theirs, their_bits) = read(got, count), read(expected, count)
    problems = {
        name: f"got {value}, {model} has {theirs[name]}"
        for name, value in ours.items()
        if value != theirs[name]
    }
    if our_bits != their_bits:
        problems["bits"] = differing_bits(our_bits ^ their_bits, model)
    if problems:
        return problems.items()
    # The result is right, so the fault is in the padding or the side signals.
    for port in got.dtype.names or ():
        for beat, pair in enumerate(zip(got[port], expected[port], strict=True)):
            has, wanted = (int.from_bytes(value.tobytes(), "little") for value in pair)
            if has != wanted:
                problems.setdefault(port.upper(), f"beat {beat} has {has:#x}, not {wanted:#x}")
    return problems.items()
