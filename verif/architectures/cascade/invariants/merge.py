"""The shared output: the FIFO of the second stage's results drains faster than it fills."""

from typing import NamedTuple

from verif.architectures.cascade.bounds import Bounds
from verif.architectures.layered.invariants.output import Output
from verif.proof.invariants.holders import Core, Holder, finished, frame_at, mirror
from verif.proof.invariants.state import State
from verif.proof.limits import JUDGED
from verif.proof.words import Word, any_of, first_of

_MERGE = "merge_results"
# One that is being read, one that waits, and one that is being written.
_RESULTS = 3


class Merged(NamedTuple):
    leaving: list[Holder]
    next_out: Word


def describe_merge(
    state: State, bounds: Bounds, first: Core, second: Core, output: Output
) -> Merged:
    claim, beats = state.claim, bounds.beats_out
    reading, sending, beat, last, waiting, under_way = state.statics_of(
        _MERGE, "reading sending beat last waiting first_under_way"
    )
    may_send = state.static("decode::first_may_send")
    solved = ~state.within("parallel").static("send::status_syndrome_weight")
    claim("turns at the output", may_send == ~reading & ~sending)
    claim("turns at the output", under_way == (first.next_out != 0) & solved)
    claim("turns at the output", may_send, under_way)
    claim("beats read", (beat < beats) & ((beat != 0) == sending & ~last))
    claim("beats read", reading, beat)

    results = _fifo(state, bounds, second, output)
    whole = results[-1].counts
    soonest = whole.then(1, output.soonest_end + 1)
    to_begin = first_of(
        [(reading, (beats + 1) - beat), (may_send, beats - under_way.then(first.next_out))],
        ~state.zero,
    )
    claim("FIFO drains", (waiting == 1) & (to_begin < soonest), waiting)

    behind, being_read = state.second_stage(), results[0].id
    gathered = [*results, *second.leaving]
    mirror(state, "hand_over.gathered", behind.limits.leaving, finished(behind), gathered)
    to_read = first_of(
        [(reading & ~beat, 1), (waiting, to_begin + 1), (whole, bounds.gather - 1)],
        second.to_send + bounds.gather,
    )
    state.in_time("hand_over.gather", behind.limits.send, to_read)

    in_buffer, in_nodes = first.leaving
    unanswered = frame_at(in_buffer.counts & ~under_way, in_buffer.id)
    mirror(state, "hand_over.judged", JUDGED, finished(state), [unanswered, in_nodes])
    to_drain = reading.then((beats + 1) - beat, 1) + waiting[0] * (beats + 1)
    slack = bounds.latest_result - soonest
    held_back = state.falls("held back", to_drain * (beats + 1) + slack * beats, ~may_send)
    to_pass = in_buffer.counts.then(beats - first.next_out) + unanswered.counts.then(0, beats + 1)
    to_pass_on = to_pass * (bounds.held_back + 1) + may_send.then(0, held_back)
    state.in_time("hand_over.pass_on", state.limits.pass_on, to_pass_on)

    leaving = [
        Holder(sending & last, state.id_in(f"{_MERGE}::status"), sending),
        frame_at(beat != 0, being_read),
        frame_at(under_way, in_buffer.id),
        frame_at(state.signal("contract.completes"), state.signal("contract.completed_id")),
    ]
    return Merged(
        leaving, sending.then(beat.before(beats, sending), under_way.then(first.next_out))
    )


def _fifo(state: State, bounds: Bounds, second: Core, output: Output) -> list[Holder]:
    """The results of which no beat has been read, and last the beat that is to be written."""
    claim, beats, parts = state.claim, bounds.beats_out, bounds.parts_out
    head, tail, beat, reading, waiting = state.statics_of(_MERGE, "head tail beat reading waiting")
    valid, last, part = state.statics_of("gather_result", "valid last part")
    whole, start = valid & last, head - beat
    filled, in_whole = tail - start, (reading + waiting[0]) * beats
    partial = filled - in_whole
    claim("FIFO's words", (in_whole <= filled) & (partial < beats) & (part < parts))
    claim("FIFO's words", (partial + valid) * parts + part == second.next_out, ~whole)
    claim(
        "FIFO's words",
        (partial == beats - 1) & ~part & ~output.active & ~second.leaving[0].counts,
        whole,
    )

    # The proof keeps the id of each result in the FIFO, and every word must have its result's.
    id, ends = state.id_in("gather_result::status"), reading & (beat == beats - 1)
    place, bits = reading + waiting[0] - ends, state.id_bits

    def following(ids: Word) -> Word:
        kept = ends.then(ids.field(bits, _RESULTS * bits), ids).fields(bits, _RESULTS)
        return any_of(
            (valid & (place == n)).then(id, own) << n * bits for n, own in enumerate(kept)
        )

    ids = state.ghost(_RESULTS * bits, following).fields(bits, _RESULTS)
    words = state.memory(f"{_MERGE}::status_fifo")
    for address, word in enumerate(words):
        offset = (address + len(words) - start).field(0, len(head.bits))
        own = first_of(((offset < (n + 1) * beats, each) for n, each in enumerate(ids)), state.zero)
        claim("FIFO's ids", word.field(0, bits) == own, offset < filled)
    unread = [~beat, *[~state.zero] * (_RESULTS - 1)]
    return [
        *(
            Holder(new & ~(filled < (n + 1) * beats), id, new & ~(filled <= n * beats))
            for n, (new, id) in enumerate(zip(unread, ids, strict=True))
        ),
        Holder(whole, id, valid),
    ]
