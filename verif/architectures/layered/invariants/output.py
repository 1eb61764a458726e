"""The output: a finished frame's beats, and how long they can take."""

from typing import NamedTuple

from verif.architectures.layered.bounds import OUTPUT_STAGES, SETUP, Bounds
from verif.architectures.layered.invariants.frames import Frames
from verif.architectures.layered.invariants.sides import Side, describe_side, has_layout
from verif.proof.invariants.holders import Holder, frame_at
from verif.proof.invariants.state import State
from verif.proof.limits import mode_of
from verif.proof.words import Word, any_of, countdown, exactly, first_of, total

_UNIT = "unload_frames"
# The unit is ready for the next frame when the last move has passed so many stages.
_BUSY_STAGES = 2


class Output(NamedTuple):
    side: Side
    active: Word
    reads: Word  # ... its context still
    context: Word
    busy_for: Word
    leaving: list[Holder]
    next_out: Word
    to_send: Word
    soonest_end: Word  # the fewest clocks to a last beat, this one included


def describe_output(state: State, bounds: Bounds, frames: Frames) -> Output:
    claim = state.claim
    busy, setting_up, context = state.statics_of(_UNIT, "busy setting_up context")
    active = busy & ~setting_up
    claim("output", exactly(busy, [setting_up[0], setting_up[1], active]))
    claim("contexts exist", context < bounds.contexts, busy)
    coming_id, id = context.pick(frames.ids), state.id_in("Ram<Labels>::output_0")
    own_id = active.then(id, coming_id)
    mode = mode_of(own_id, bounds.modes)
    claim("result's mode", frames.has_mode(f"{_UNIT}::frame_", own_id), busy)
    laid_out = has_layout(state, bounds.unloading, mode)
    claim("result's mode", laid_out, busy & ~setting_up[0] & (mode != bounds.modes))

    paused, mode = state.static("decode::output_reads"), mode_of(id, bounds.modes)
    side = describe_side(state, bounds.unloading, mode, active, paused)
    made, program = state.line("Move, Unloading"), side.program
    ends, none_newer = [], ~program.unfinished
    for move in made:
        ends.append(move.valid & none_newer)
        none_newer &= ~move.valid
        claim("moves made", move("ends_frame") == ends[-1], move.valid)
        claim("moves made", move("gives"), ends[-1])
    claim("moves made", active == any_of([program.unfinished, *ends[:_BUSY_STAGES]]))
    claim("moves made", ~ends[-2], setting_up[0])
    claim("moves made", none_newer, setting_up[1])

    under_way, beats = ~none_newer, bounds.results.of(id)
    unsent = program.gives + total(move.valid & move("gives") for move in made)
    claim("beats to send", unsent <= beats, under_way)

    most = bounds.output_turn - 2
    draining = countdown(ends)
    state.falls("Unloading steps", side.steps, program.unfinished)
    to_end = program.unfinished.then(side.steps + (OUTPUT_STAGES + 1), draining)
    to_begin = first_of(((setting_up[n], most - n) for n in range(SETUP - 1)), state.zero)
    lead = first_of(((move.valid, n) for n, move in enumerate(made[::-1])), beats.like(len(made)))
    return Output(
        side=side,
        active=active,
        reads=(setting_up != 0) | side.walker.walking | side.walker.newest[0],
        context=context,
        busy_for=state.falls("output's turn", active.then(to_end, to_begin), busy),
        leaving=[frame_at(under_way, id), frame_at(setting_up != 0, coming_id)],
        next_out=under_way.then(beats - unsent),
        to_send=under_way.then(to_end, to_begin),
        soonest_end=under_way.then(unsent, min(bounds.results.by_mode)) + lead,
    )
