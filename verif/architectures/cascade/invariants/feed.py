"""From the ring to the second stage: one wide beat at a time, cut into narrow ones."""

from verif.architectures.cascade.bounds import Bounds
from verif.architectures.cascade.invariants.ring import Ring
from verif.proof.invariants.holders import Core, frame_at, loaded, mirror
from verif.proof.invariants.state import State
from verif.proof.words import exactly, first_of


def describe_feed(state: State, bounds: Bounds, ring: Ring, second: Core) -> None:
    claim, beats, parts, lengths = (
        state.claim,
        bounds.beats_in,
        bounds.parts_in,
        bounds.second.frames,
    )
    wanted, arrives, index, next_beat, tag = state.statics_of(
        "keep_frames", "wanted arrives index next_beat tag_id"
    )
    has_parts, part, offered, last, id = state.statics_of(
        "feed_second_stage", "has_parts part offered last id"
    )
    # One token goes round: a read is wanted, its beat is used up, and the ring is told so.
    refilling = [*state.delay("Fetched"), state.static("decode::word_used")]
    claim("one read at a time", exactly(~state.zero, [wanted, arrives, has_parts, *refilling]))
    holding = arrives | has_parts
    claim("wide beats", (next_beat < beats) & (part < parts) & (has_parts | ~part))
    claim("wide beats", index == next_beat.before(beats, holding), holding)

    inlet = second.inlet.behind(offered, last, id, lengths)
    position = holding.then(index * parts + part, next_beat * parts)
    claim("narrow beats", (inlet.beat == position) & (position < lengths.by_mode[0]))
    whole = second.inlet.ended_by(offered, state.zero, id, lengths)
    claim("narrow beats", whole, offered & last)

    holders = [*loaded(state, second), *inlet.holders, frame_at(holding & ~position, tag)]
    nothing = frame_at(state.zero, state.zero)
    depth = state.limits.waiting
    waiting = mirror(state, "second.arrived", depth, nothing, holders, ring.unread)
    ids = state.monitor("arrived.ids").fields(state.id_bits, depth)
    for copy in ring.copies:
        known = (waiting - copy.from_the_end).pick(ids)
        claim("ids in the ring", copy.id == known, copy.unread & (copy.from_the_end <= waiting))

    # Of the oldest frame, unless the second stage has all its beats.
    round_trip = len(refilling) + 2
    to_read = first_of(
        [
            (arrives, round_trip + 2 * parts),
            (has_parts, round_trip - 1 + ((parts - part) << 1)),
            *((pulse, n) for n, pulse in enumerate(refilling, 1)),
        ],
        state.zero,
    )
    begun = holding | (next_beat != 0)
    unread = begun.then(next_beat.then(beats - next_beat), beats)
    to_feed = unread * bounds.refill + to_read + begun.then(0, ring.to_reach)
    to_feed = second.has_whole.then(0, whole.then(0, to_feed) + offered)
    deadline = "deadline second.load"
    to_load = state.sum_of(deadline, [second.to_load, to_feed], state.monitor("load.waits"))
    state.in_time("second.load", state.limits.load, to_load)
