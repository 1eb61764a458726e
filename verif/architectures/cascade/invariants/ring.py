"""The ring: from its oldest slot on, it has a copy of each frame in turn, with its id."""

from functools import partial
from typing import NamedTuple

from codegen.plan.packing import index_bits
from verif.architectures.cascade.bounds import VERDICT_CLOCKS, Bounds
from verif.proof.invariants.holders import Core, Inlet, frame_at
from verif.proof.invariants.state import State
from verif.proof.limits import Lengths
from verif.proof.words import Word, first_of, total

_RING = "keep_frames"
_JUDGED, _SOLVED = 0, 1


class Copy(NamedTuple):
    """A frame that waits in the ring for the second stage, if it is `unread`."""

    unread: Word
    id: Word
    from_the_end: Word  # its place among those, 1 for the newest


class Ring(NamedTuple):
    inlet: Inlet  # with the beat that waits for the first stage
    has_whole: Word
    to_admit: Word  # while no frame waits for the second stage
    copies: list[Copy]
    unread: Word  # how many are
    to_reach: Word  # the clocks until the oldest of those can be read


def describe_ring(state: State, bounds: Bounds, first: Core, lengths: Lengths) -> Ring:
    claim, slots = state.claim, bounds.queue
    written, judged, oldest, with_verdict, freed = state.statics_of(
        _RING, "written judged oldest with_verdict freed"
    )
    claim("ring", (written < slots) & (oldest < slots) & (with_verdict <= slots))
    claim("ring", judged == _around(oldest + with_verdict, slots))

    # The oldest first. A count of the proof's own keeps their sum out of the other claims.
    verdicts = [*state.delay("Admitted"), state.static("decode::verdict")]
    under_way = total(verdict[_JUDGED] for verdict in verdicts)
    gives, enters = verdicts[-1][_JUDGED], verdicts[0][_JUDGED]
    counted = state.ghost(len(under_way.bits), lambda count: count + gives - enters)
    claim("verdicts under way", counted + gives == under_way)
    decided = (with_verdict + counted + gives).field(0, (slots + VERDICT_CLOCKS).bit_length())

    offered, fresh, id, tlast, ends = state.statics_of(
        "decode", "offered fresh admitted_id admitted_tlast admitted_ends_frame"
    )
    beat, occupied = state.statics_of("admit", "beat occupied")
    register = offered, tlast, id, lengths
    inlet, ended = first.inlet.behind(*register), first.inlet.ended_by(*register)
    claim("admitted", (beat == inlet.beat) & (offered | ~fresh))
    claim("admitted", ends == ended, offered)
    claim("admitted", id == first.inlet.id, first.inlet.beat)

    sending, finished = first.leaving
    undecided = [sending, frame_at(finished.counts | state.monitor("decoding"), finished.id)]
    undecided += inlet.holders
    in_use = decided + total(holder.counts for holder in undecided) + freed
    claim("slots in use", (in_use == occupied + (beat != 0)) & (in_use <= slots))
    tags = [tag.field(0, state.id_bits) for tag in state.memory(f"{_RING}::tags_id")[:slots]]
    slot = next_decided = _around(oldest + decided, slots)
    for holder in undecided:
        tagged = holder.counts & ~fresh if holder is undecided[-1] else holder.counts
        claim("tags", slot.pick(tags) == holder.id, tagged)
        slot = slot.after(slots, holder.counts)
    claim("slots in use", slot == written.after(slots, (beat != 0) | fresh & ends))

    to_free = first_of(
        [(freed, 1), (with_verdict, 2), *((v[_JUDGED], n) for n, v in enumerate(verdicts, 3))],
        bounds.to_free_slot - first.next_out,
    )
    has_whole = first.has_whole | ended
    to_admit = (bounds.beats_in - beat) + (~beat & (occupied == slots)).then(to_free)
    waiting = _unsolved(state, verdicts, decided, next_decided, tags)
    return Ring(inlet, has_whole, has_whole.then(0, to_admit), *waiting)


def _unsolved(
    state: State, verdicts: list[Word], decided: Word, next_decided: Word, tags: list[Word]
) -> tuple[list[Copy], Word, Word]:
    """The last three fields of a Ring. So many slots are `decided` by the first stage."""
    claim, slots = state.claim, len(tags)
    judged, oldest, with_verdict, next_beat = state.statics_of(
        _RING, "judged oldest with_verdict next_beat"
    )
    solved = [state.static(f"{_RING}::solved_{slot}") for slot in range(slots)]
    claim("ring", (with_verdict != 0) & ~oldest.pick(solved), next_beat)

    # The proof notes each verdict as it is given, and counts the unsolved frames from each slot on.
    given = state.following(verdicts[-1])
    fails = given[_JUDGED] & ~given[_SOLVED]
    unsolved, from_here = [], []
    for s in range(slots):
        here = given[_JUDGED] & (next_decided == s)
        unsolved.append(state.ghost(1, partial(here.then, fails)))
        from_here.append(state.ghost(slots.bit_length(), partial(_counted, here, fails)))
    slot = judged
    for verdict in verdicts:
        claim("verdicts", slot.pick(unsolved) != verdict[_SOLVED], verdict[_JUDGED])
        slot = slot.after(slots, verdict[_JUDGED])
    claim("verdicts", slot == next_decided)

    copies, distances, known = [], [], state.zero
    for s, count in enumerate(from_here):
        distance = oldest.pick([(s - at) % slots for at in range(slots)])
        claim("verdicts", unsolved[s] != solved[s], distance < with_verdict)
        later = (distance + 1 < decided).then(from_here[(s + 1) % slots])
        sound = (count == later + unsolved[s]) & (count + distance <= decided)
        claim("unsolved frames", sound, distance < decided)
        unread = (distance < decided) & unsolved[s] & ~(~distance & (next_beat != 0))
        copies.append(Copy(unread, tags[s], count))
        distances.append((unread, distance))
        known |= unread & (distance < with_verdict)

    # Twice round, to begin at the oldest slot.
    laps = [(unread & (oldest <= s), n) for s, (unread, n) in enumerate(distances)] + distances
    on_its_way = ((v[_JUDGED] & ~v[_SOLVED], n) for n, v in enumerate(verdicts, 1))
    unread = decided.then(oldest.pick(from_here)) - (next_beat != 0)
    terms = [first_of(laps, state.zero), known.then(0, first_of(on_its_way, state.zero))]
    untouched = (unread != 0) & ~next_beat & ~state.static(f"{_RING}::arrives")
    for s in range(slots):
        state.falls("way to the next frame", terms[0], untouched & (oldest == s), by=0)
    return copies, unread, state.sum_of("way to the next frame", terms, untouched)


def _counted(restarts: Word, event: Word, count: Word) -> Word:
    return restarts.then(0, count) + event


def _around(position: Word, slots: int) -> Word:
    return (position < slots).then(position, position - slots).field(0, index_bits(slots))
