"""The parallel kernel: a frame in the input buffer, one in the nodes, one in the output."""

from spec import Design
from spec.parallel.rule import WEIGHT_DELAY
from verif.proof.invariants.holders import Core, Inlet, frame_at
from verif.proof.invariants.state import State
from verif.proof.limits import Ports
from verif.proof.words import Word


def describe(state: State, design: Design, ports: Ports) -> Core:
    state, beats_in, beats_out = state.within("parallel"), ports.beats_in, ports.beats_out
    static, claim = state.static, state.claim
    beat, full, padding = (static(f"receive::{name}") for name in ("beat", "full", "padding"))
    claim("input buffer", (beat < beats_in) & beat.then(~full, ~padding))
    sent, sending = static("send::beat"), static("send::sending")
    claim("output buffer", (sent < beats_out) & (sending | ~sent))
    claim("last beat", state.holds("send::closing", sent == beats_out - 1))

    iterating, finished = static("decode::iterating"), static("decode::finished")
    claim("owners' copies", state.owners("was_iterating") == state.monitor("was_decoding"))
    limit = state.zero.like(design.max_iterations)
    if design.hardware.frame_limit:
        coming, own = static("receive::limit"), static("decode::frame_limit")
        claim("own limits", (coming != 0) & (coming <= limit), full | (beat != 0))
        claim("own limits", (own != 0) & (own <= limit), iterating)
        limit = own
    _iterations(state, limit)

    id = static("decode::status_id")
    blocked = (finished & sending).then(beats_out - 1 - sent)
    arriving = frame_at(full | (beat != 0), static("receive::id"))
    return Core(
        inlet=Inlet((arriving,), padding.then(0, beat), arriving.id),
        has_whole=full | padding,
        to_load=full.then(0, beats_in - beat) + blocked + 1,
        decoding_ids=[id],
        leaving=[frame_at(sending, static("send::status_id")), frame_at(finished & ~iterating, id)],
        next_out=sent,
        to_send=sending.then(beats_out - sent, beats_out + 1),
    )


def _iterations(state: State, limit: Word) -> None:
    done, waited = state.static("next_step::done"), state.static("next_step::waited")
    iterating = state.static("decode::iterating")
    at_limit = state.static("next_step::at_limit")
    sound = (done <= limit) & (at_limit == (done == limit))
    state.claim("iterations", sound & at_limit.then(waited < WEIGHT_DELAY, ~waited), iterating)
    seen = state.monitor("contexts[0].at_limit")
    state.claim("limit", state.monitor("was_decoding") & (at_limit | ~iterating), seen)
    state.in_time("first.contexts[0].last", state.limits.last_pass, WEIGHT_DELAY - waited)
