"""The layered core's memories and the widths of its streams."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from codegen.plan.block_rams import block_rams
from codegen.plan.layered.shapes import Shape
from codegen.plan.packing import index_bits
from spec import Design, InputError
from spec.code import runs
from spec.layered.rule import LayeredRule

WIDEST_BEAT = 96
# Beats that need rotating or transposing cost LUTs for each value, and more than in proportion.
_WIDEST_USUAL_MISFIT = 8
# Deeper memories go into block RAM.
_DEEPEST_LUT_RAM = 128
# One frame loads, one is decoded and one leaves. More hide the rests, and the wait for the checker.
_USUAL_CONTEXTS = range(3, 8)
# A word is in the lanes' queue for this long beyond the length of its layer.
_QUEUE_SLACK = 4


@dataclass(frozen=True, kw_only=True)
class Memories:
    lanes: int
    contexts: int
    words: int
    message_words: int
    queue_words: int
    rule: LayeredRule

    @property
    def addresses(self) -> int:
        return self.contexts * self.words

    @property
    def signs_in_block_ram(self) -> bool:
        return self.addresses > _DEEPEST_LUT_RAM

    @property
    def rotations_in_block_ram(self) -> bool:
        return self.addresses > 4 * _DEEPEST_LUT_RAM

    @property
    def queue_in_block_ram(self) -> bool:
        return self.queue_words > _DEEPEST_LUT_RAM

    @property
    def large_block_rams(self) -> int:
        """Those of the sums and the messages."""
        sums = block_rams(self.addresses, self.lanes * self.rule.sum_bits)
        messages = self.contexts * self.message_words
        return sums + block_rams(messages, self.lanes * self.rule.message_bits)

    @property
    def block_rams(self) -> int:
        """Of 18 Kb."""
        rule, lanes = self.rule, self.lanes
        return (
            self.large_block_rams
            + block_rams(self.addresses, lanes) * self.signs_in_block_ram
            + block_rams(self.addresses, index_bits(lanes)) * 2 * self.rotations_in_block_ram
            + block_rams(self.queue_words, lanes * (rule.sum_bits + 1)) * self.queue_in_block_ram
        )


def plan_memories(design: Design, rule: LayeredRule, shapes: Sequence[Shape]) -> Memories:
    """Unless the design says how many, as many contexts as the block RAM of three can hold."""
    degree = max(len(row) for shape in shapes for row in shape.blocks.rows)

    def with_contexts(contexts: int) -> Memories:
        return Memories(
            lanes=max(shape.width for shape in shapes),
            contexts=contexts,
            words=max(shape.words for shape in shapes),
            message_words=max(shape.visits for shape in shapes),
            queue_words=1 << index_bits(degree + _QUEUE_SLACK),
            rule=rule,
        )

    if design.hardware.contexts:
        return with_contexts(design.hardware.contexts)
    choices = [with_contexts(contexts) for contexts in _USUAL_CONTEXTS]
    least = choices[0].large_block_rams
    return [choice for choice in choices if choice.large_block_rams == least][-1]


def beat_width(
    design: Design, key: str, shapes: Sequence[Shape], positions: Sequence[Sequence[int]]
) -> int:
    """`key` is samples_per_beat or bits_per_beat, and `positions` are each mode's bits on that
    stream. Unless the design gives it, a frame passes in about the time of an iteration."""
    if width := getattr(design.hardware, key):
        if width > WIDEST_BEAT:
            raise InputError(f"{key} = {width} (--{key.replace('_', '-')}): use 1 to {WIDEST_BEAT}")
        return int(width)
    widest = max(shapes, key=lambda shape: shape.width)
    pace = widest.code.n / widest.visits
    ends = (end for kept in positions for run in runs(kept) for end in (run.start, run.stop))
    common = math.gcd(*(shape.width for shape in shapes), *ends)
    most = WIDEST_BEAT if all(shape.parts == 1 for shape in shapes) else _WIDEST_USUAL_MISFIT + 1
    fitting = [size for size in range(1, most + 1) if common % size == 0]
    if near := [size for size in fitting if min(pace, most) / 2 <= size <= 2 * pace]:
        return min(near, key=lambda size: abs(math.log(size / pace)))
    return min(1 << max(round(math.log2(pace)), 0), _WIDEST_USUAL_MISFIT)
