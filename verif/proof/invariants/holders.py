"""Where the frames are in a core, and how the monitors' queues mirror that."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from verif.proof.invariants.state import State
from verif.proof.limits import Lengths
from verif.proof.words import Word, total


class Holder(NamedTuple):
    """A register stage that may hold a frame, or a beat of one.

    A frame may be spread over several holders, of which only one `counts` it: on the way in the
    one with its first beat, and on the way out the one with its last.
    """

    counts: Word
    id: Word
    has_id: Word


def frame_at(valid: Word, id: Word) -> Holder:
    return Holder(valid, id, valid)


class Inlet(NamedTuple):
    """The frames on their way to be loaded, the oldest first, and the `beat` that is to follow.

    Unless that is a first beat, it belongs to the frame `id`.
    """

    holders: tuple[Holder, ...]
    beat: Word
    id: Word

    def ended_by(self, valid: Word, last: Word, id: Word, lengths: Lengths) -> Word:
        """Whether a register with the next beat ends a frame. Only a first beat has the `id`."""
        return valid & (last | (self.beat + 1 == lengths.of(self.beat.then(self.id, id))))

    def behind(self, valid: Word, last: Word, id: Word, lengths: Lengths) -> "Inlet":
        """With that register."""
        own_id = self.beat.then(self.id, id)
        following = valid.then(lengths.of(own_id).then(self.beat + 1, 1), self.beat)
        beat = self.ended_by(valid, last, id, lengths).then(0, following)
        holders = (*self.holders, frame_at(valid & ~self.beat, id))
        return Inlet(holders, beat.field(0, max(lengths.by_mode).bit_length()), own_id)


@dataclass(frozen=True, kw_only=True)
class Core:
    """All that is between the ports' registers.

    `to_load` and `to_send` are at least the clocks that the oldest frame still needs, this one
    included, and fall in every clock.
    """

    inlet: Inlet
    has_whole: Word  # its oldest frame needs no more beats
    to_load: Word
    decoding_ids: list[Word]
    leaving: list[Holder]  # the oldest first
    next_out: Word  # the beat that it will write
    to_send: Word


def loaded(state: State, core: Core) -> list[Holder]:
    """The frames that a stage's contexts take in this clock. They keep their ids from then on."""
    stays = state.monitor("was_decoding") & state.monitor("decoding")
    known = state.monitor("ids").fields(state.id_bits, len(core.decoding_ids))
    for context, id in enumerate(core.decoding_ids):
        state.claim("ids of decoding frames", id == known[context], stays[context])
    return [frame_at(state.monitor("loaded")[c], id) for c, id in enumerate(core.decoding_ids)]


def finished(state: State) -> Holder:
    return frame_at(state.monitor("finishes"), state.monitor("finished_id"))


def mirror(
    state: State,
    queue: str,
    depth: int,
    newest: Holder,
    holders: Sequence[Holder],
    more: Word | int = 0,
) -> Word:
    """The holders hold the queue's frames in order, and then one that it has yet to take.

    `more` frames follow them, whose ids are left to the caller. Returns the number of all.
    """
    row = state.signal(f"{queue}.held")
    ids = state.signal(f"{queue}.ids").fields(state.id_bits, depth + 1)
    known = [row[n].then(id, newest.id) for n, id in enumerate(ids)]
    for n in range(depth):
        state.claim(f"{queue} is a row", row[n], row[n + 1])

    ahead = [
        total([state.zero, *(each.counts for each in holders[:n])]) for n in range(len(holders) + 1)
    ]
    count = ahead[-1] + more
    for n in range(depth + 2):
        present = row[n] | newest.counts & (row[n - 1] if n else 1)
        state.claim(f"{queue} has the frames", present != (count <= n))
    for holder, place in zip(holders, ahead, strict=False):
        state.claim(f"{queue} has the ids", holder.id == place.pick(known), holder.has_id)
    return count
