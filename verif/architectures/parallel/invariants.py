"""The parallel kernel: a frame in the input buffer, one in the nodes, one in the output."""

from spec import Design
from spec.parallel.rule import WEIGHT_DELAY
from verif.proof.invariants.state import Core, State, frame_at
from verif.proof.limits import Ports
from verif.proof.words import Word


def describe(state: State, design: Design, ports: Ports) -> Core:
    state, beats_in, beats_out = state.within("parallel"), ports.beats_in, ports.beats_out
    static, claim = state.static, state.claim
    beat, full, padding = (static(f"receive::{name}") for name in ("beat", "full", "padding"))
    claim("input buffer", (beat < beats_in) & beat.then(~full, ~padding))
    sent, sending = static("send::beat"), static("send::sending")
    claim("output buffer", (sent < beats_out) & (sending | ~sent))
    if beats_out > 1:
        claim("last beat", static("send::closing") == (sent == beats_out - 1))

    iterating, finished = static("decode::iterating"), static("decode::finished")
    claim(
        "owners' copies",
        state.signal("owners.was_iterating") == state.signal("contract.was_decoding"),
    )
    limit = state.zero.like(design.max_iterations)
    if design.hardware.frame_limit:
        coming, own = static("receive::limit"), static("decode::frame_limit")
        claim("own limits", (coming != 0) & (coming <= limit), full | (beat != 0))
        claim("own limits", (own != 0) & (own <= limit), iterating)
        limit = own
    _iterations(state, limit)

    id = static("decode::status_id")
    blocked = (finished & sending).then(beats_out - 1 - sent)
    return Core(
        beats_in=beats_in,
        beats_out=beats_out,
        next_in=padding.then(0, beat),
        next_out=sent,
        arriving=[frame_at(full | (beat != 0), static("receive::id"))],
        has_whole=full,
        closed=state.zero,
        decoding_ids=[id],
        leaving=[frame_at(sending, static("send::status_id")), frame_at(finished & ~iterating, id)],
        to_load=full.then(0, beats_in - beat) + blocked + 1,
        to_send=sending.then(beats_out - sent, beats_out + 1),
        reader="parallel::receive",
        writer="parallel::send",
    )


def _iterations(state: State, limit: Word) -> None:
    done, waited = state.static("next_step::done"), state.static("next_step::waited")
    iterating = state.static("decode::iterating")
    at_limit = state.static("next_step::at_limit")
    sound = (done <= limit) & (at_limit == (done == limit))
    state.claim("iterations", sound & at_limit.then(waited < WEIGHT_DELAY, ~waited), iterating)
    seen = state.signal("contract.contexts[0].at_limit")
    state.claim("limit", state.signal("contract.was_decoding") & (at_limit | ~iterating), seen)
    state.in_time("contexts[0].last", state.limits.last_pass, WEIGHT_DELAY - waited)
