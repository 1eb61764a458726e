"""The ring: from its oldest slot on, it has a copy of each frame in turn, with its id."""

from typing import NamedTuple

from verif.architectures.cascade.bounds import VERDICT_CLOCKS, Bounds
from verif.proof.invariants.holders import Core, Holder, Inlet, frame_at
from verif.proof.invariants.state import State
from verif.proof.limits import Lengths
from verif.proof.words import Word, any_of, first_of, total

_RING = "keep_frames"
_JUDGED, _SOLVED = 0, 1


class Ring(NamedTuple):
    inlet: Inlet  # with the beat that waits for the first stage
    has_whole: Word
    to_admit: Word  # while no frame waits for the second stage
    unsolved: list[Holder]  # the frames that wait for it, of which no beat has been read
    to_reach: Word  # the clocks until the oldest of those can be read


def describe_ring(state: State, bounds: Bounds, first: Core, lengths: Lengths) -> Ring:
    claim, slots = state.claim, bounds.queue
    written, judged, oldest, with_verdict, freed, next_beat = state.statics_of(
        _RING, "written judged oldest with_verdict freed next_beat"
    )
    claim("ring", (written < slots) & (oldest < slots) & (with_verdict <= slots))
    claim("ring", judged == _around(oldest + with_verdict, slots))
    solved = [state.static(f"{_RING}::solved_{slot}") for slot in range(slots)]
    claim("ring", (with_verdict != 0) & ~oldest.pick(solved), next_beat)
    distances = [oldest.pick([(slot - at) % slots for at in range(slots)]) for slot in range(slots)]
    known = [(distances[s] < with_verdict) & ~solved[s] for s in range(slots)]

    # The oldest first. Each verdict is about the slot after that of the one before.
    verdicts = [*state.delay("Admitted"), state.static("decode::verdict")]
    at, unsolved = [judged == slot for slot in range(slots)], known
    for verdict in verdicts:
        fails = verdict[_JUDGED] & ~verdict[_SOLVED]
        unsolved = [waits | fails & here for waits, here in zip(unsolved, at, strict=True)]
        at = _step(at, verdict[_JUDGED])

    offered, fresh, id, tlast, ends = state.statics_of(
        "decode", "offered fresh admitted_id admitted_tlast admitted_ends_frame"
    )
    beat, occupied = state.statics_of("admit", "beat occupied")
    register = offered, tlast, id, lengths
    inlet, ended = first.inlet.behind(*register), first.inlet.ended_by(*register)
    claim("admitted", (beat == inlet.beat) & (offered | ~fresh))
    claim("admitted", ends == ended, offered)
    claim("admitted", id == first.inlet.id, first.inlet.beat)

    tags = [tag.field(0, state.id_bits) for tag in state.memory(f"{_RING}::tags_id")[:slots]]
    sending, finished = first.leaving
    in_nodes = frame_at(finished.counts | state.monitor("decoding"), finished.id)
    unjudged = [sending, in_nodes, *inlet.holders]
    under_way = total(verdict[_JUDGED] for verdict in verdicts)
    in_use = total(holder.counts for holder in unjudged) + under_way + with_verdict + freed
    claim("slots in use", (in_use == occupied + (beat != 0)) & (in_use <= slots))
    for holder in unjudged:
        tagged = holder.counts & ~fresh if holder is unjudged[-1] else holder.counts
        for tag, here in zip(tags, at, strict=True):
            claim("tags", tag == holder.id, tagged & here)
        at = _step(at, holder.counts)
    being_written = _step([written == slot for slot in range(slots)], (beat != 0) | fresh & ends)
    claim("slots in use", ~any_of(a ^ b for a, b in zip(at, being_written, strict=True)))

    # Twice round, to begin at the oldest slot.
    unread = [unsolved[s] & ~((oldest == s) & (next_beat != 0)) for s in range(slots)]
    laps = [(s, unread[s] & (oldest <= s)) for s in range(slots)]
    laps += [(s, unread[s] & ~(oldest <= s)) for s in range(slots)]
    on_its_way = (
        (verdict[_JUDGED] & ~verdict[_SOLVED], n) for n, verdict in enumerate(verdicts, 1)
    )
    to_verdict = any_of(known).then(0, first_of(on_its_way, state.zero))
    to_reach = first_of(((waits, distances[s]) for s, waits in laps), state.zero) + to_verdict

    to_free = first_of(
        [(freed, 1), (with_verdict, 2), *((v[_JUDGED], n) for n, v in enumerate(verdicts, 3))],
        (bounds.beats_out + VERDICT_CLOCKS + 2) - first.next_out,
    )
    has_whole = first.has_whole | ended
    to_admit = (bounds.beats_in - beat) + (~beat & (occupied == slots)).then(to_free)
    holders = [frame_at(waits, tags[s]) for s, waits in laps]
    return Ring(inlet, has_whole, has_whole.then(0, to_admit), holders, to_reach)


def _around(position: Word, slots: int) -> Word:
    return (position < slots).then(position, position - slots)


def _step(one_hot: list[Word], moves: Word) -> list[Word]:
    return [moves.then(one_hot[slot - 1], here) for slot, here in enumerate(one_hot)]
