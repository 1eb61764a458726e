"""The loader: a frame's beats, its way into a context, and how long that can take."""

from typing import NamedTuple

from verif.architectures.layered.bounds import SETUP, Bounds
from verif.architectures.layered.invariants.frames import Frames
from verif.architectures.layered.invariants.sides import Side, describe_side, has_layout
from verif.proof.invariants.holders import Inlet, frame_at
from verif.proof.invariants.state import State
from verif.proof.limits import ID_BITS, mode_of
from verif.proof.words import Word, exactly, first_of

_UNIT = "load_frames"


class Loader(NamedTuple):
    side: Side
    busy: Word
    context: Word
    stored: Word
    inlet: Inlet
    has_whole: Word
    to_load: Word  # once it is `busy`


def describe_loader(state: State, bounds: Bounds, frames: Frames) -> Loader:
    busy, idle, setting_up, dropping, stored, ended, context = state.statics_of(
        _UNIT, "busy idle setting_up dropping stored ended context"
    )
    claim = state.claim
    id, beat_id = _control_id(state), state.id_in(f"{_UNIT}::beat_user")
    mode = mode_of(id, bounds.modes)
    unknown, has_frame = mode == bounds.modes, busy & ~idle
    active = has_frame & ~setting_up & ~dropping
    claim("loader", exactly(busy, [idle, setting_up[0], setting_up[1], dropping, active]))
    claim("loader", dropping == unknown, dropping | active)
    claim("contexts exist", context < bounds.contexts, busy)
    limit = state.static(f"{_UNIT}::control_limit")
    claim("control", frames.has_mode(f"{_UNIT}::control_", id), has_frame)
    claim("control", limit <= bounds.iterations, has_frame)
    laid_out = has_layout(state, bounds.loading, mode)
    claim("control", laid_out, setting_up[1] & ~unknown | active)
    for c in range(bounds.contexts):
        fresh = ~frames.counts[c] & (frames.limits[c] == limit)
        noted = fresh & frames.has_mode(f"decode::frames_{c}_", id)
        claim("control", noted, has_frame & ~setting_up[0] & (context == c))

    frozen = state.static("schedule::frozen")
    side = describe_side(state, bounds.loading, mode, active, frozen)
    for chunk, newest in zip(side.walker.chunks, side.walker.newest, strict=True):
        claim("last chunk", chunk("ends_frame") == newest, chunk.valid)
    claim("last chunk", side.walker.chunks[0]("ends_word"), side.walker.newest[0])
    claim("last chunk", exactly(active, [side.walker.walking, *side.walker.newest, stored]))
    claim("last chunk", state.static(f"{_UNIT}::column_read"), stored)

    # A frame's first beat waits in `beat` until a move takes it, or it is dropped.
    beats, takes = bounds.frames.of(id), side.program.takes
    has_dropped = state.ghost(1, lambda _: dropping & ~ended)
    begun = active & (takes != beats) | has_dropped
    has_beat, last = state.statics_of(_UNIT, "has_beat beat_last")
    claim("beats taken", takes <= beats, active)
    claim("beats taken", dropping, has_dropped)
    claim("beats taken", has_beat & (beat_id == id) & ~ended, has_frame & ~begun)
    beat = (begun & ~ended).then(dropping.then(1, takes.then(beats - takes)))
    own = Inlet((frame_at(begun, id),), beat.field(0, len(beats.bits)), id)
    register = has_beat, last, beat_id, bounds.frames
    has_whole = begun & ~own.beat | own.ended_by(*register)

    waits = (~ended & (takes != 0)).then(takes + ~has_beat)
    most = bounds.load - 2
    to_load = first_of(
        [
            (active, state.sum_of("loader's steps", [side.steps, waits], active)),
            (dropping, ended.then(1, 2)),
            *((setting_up[n], most - n - 1) for n in range(SETUP - 1)),
        ],
        ~has_beat + most,
    )
    return Loader(side, busy, context, stored, own.behind(*register), has_whole, to_load)


def _control_id(state: State) -> Word:
    id, mode = state.statics_of(_UNIT, "control_id control_mode_as_sent")
    return (id | mode << ID_BITS).field(0, state.id_bits)
