"""Each stage of every lane, against the arithmetic of spec/layered/decoder.py.

A stage runs from one register of `run_lanes` (hls/kernel/layered/lanes.h) to the next. These are
found by name, and so are the signals that steer a stage, among those that feed it.
"""

from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple

from codegen.plan.layered.rotator import plan_rotator
from codegen.plan.layered.shapes import shapes_of
from spec import Design
from spec.layered.rule import LayeredRule
from verif.proof.lemmas.integers import Integer
from verif.proof.lemmas.lemma import Claim, Lemma
from verif.proof.lemmas.window import Window
from verif.proof.words import Word

# The outputs of the RAMs.
_SUMS = r"\w*access_store_block\.\w+\.read_data0"
_MESSAGES = "read_data0"
_QUEUES = r"read_data0|output_\d+"


class _Minima(NamedTuple):
    least: Word
    second: Word
    least_edge: Word
    odd: Word


def lemmas(design: Design) -> list[Lemma]:
    rule = design.rule
    assert isinstance(rule, LayeredRule)
    widths = sorted({shape.width for shape in shapes_of(design, rule)})
    stages = {
        "rotate": (_rotate, "The lanes get a word of sums in the rotation asked for"),
        "subtract": (_subtract, "The old message is taken from a sum that is not saturated"),
        "correct": (_correct, "A magnitude is scaled, offset and clipped as in the spec"),
        "minima": (_minima, "A lane keeps the two least magnitudes, and the parity of the signs"),
        "message": (_message, "A message has the other inputs' least magnitude, and their sign"),
        "add": (_add, "The new message is added without overflow"),
        "store": (_store, "The RAMs get the new sum, saturated, and the new message"),
    }

    def claims(name: str, window: Window) -> Iterator[Claim]:
        return stages[name][0](_Lanes(window, rule, widths))

    return [Lemma(name, stages[name][1], partial(claims, name)) for name in stages]


class _Lanes:
    """In `variable`, {} stands for the lane. A stage's result is there at the clock `end`."""

    def __init__(self, window: Window, rule: LayeredRule, widths: list[int], end: int = 1) -> None:
        self.window, self.rule, self.widths = window, rule, widths
        self.count, self.end = widths[-1], end
        self.remainders = plan_rotator(set(widths)).remainders

    def reaching_back(self, variable: str, pattern: str) -> "_Lanes":
        """With as many clocks before the end as this source needs."""
        _, clocks = self.window.sources(self.names(variable), pattern)
        return _Lanes(self.window, self.rule, self.widths, clocks)

    def names(self, variable: str) -> list[str]:
        return [self.window.register("run_lanes", variable.format(i)) for i in range(self.count)]

    def before(self, variable: str) -> list[Word]:
        return [self.window.at(name, self.end - 1) for name in self.names(variable)]

    def after(self, variable: str) -> list[Word]:
        return [self.window.at(name, self.end) for name in self.names(variable)]

    def feeding(self, variable: str, pattern: str, *, whole: bool = False) -> Word:
        return self.window.feeding(self.names(variable), pattern, self.end, whole=whole)

    def minima(self, array: str, read: Callable[[str], list[Word]]) -> list[_Minima]:
        fields = (read(f"{array}_{{}}_{field}") for field in _Minima._fields)
        return [*map(_Minima, *fields)]

    def rotated(self, clock: int) -> tuple[list[Word], Word]:
        """Each lane's sum, which is one of its neighbours; and whether the choice is possible."""
        window, choices = self.window, self.remainders
        near = [window.at(name, clock) for name in self.names("near_sum_{}")]
        for index in range(self.count, self.count + choices - 1):
            # The open flow keeps only one of two registers that are always equal.
            own = window.names(f"near_sum_{index}")
            near.append(window.at(own[0], clock) if own else near[index % self.count])
        remainder = (
            window.at(self.names("near_remainder")[0], clock) if choices > 1 else near[0].like(0)
        )
        return [
            remainder.pick(near[i : i + choices]) for i in range(self.count)
        ], remainder < choices

    def rows(self, word: Word, bits: int) -> list[Word]:
        return word.fields(bits, self.count)

    def claim(self, lane: int, holds: Word, given: Word | None = None, **shown: Word) -> Claim:
        premise = holds.like(1) if given is None else given
        return Claim(premise, holds, {"lane": holds.like(lane), **shown})


def _value(message: Word) -> Integer:
    """The kernel keeps a message negated, in ones' complement."""
    top = len(message.bits) - 1
    positive, low_bits = message[top], message.field(0, top)
    return Integer.of_sign(~positive, positive.then(low_bits ^ (1 << top) - 1, low_bits))


def _rotate(lanes: _Lanes) -> Iterator[Claim]:
    """From the output of the sums' RAM, for each width and each amount in turn."""
    # Three lanes leave the whole rotation to the reader.
    steered = "near_remainder" if lanes.remainders == lanes.count else "near_sum_{}"
    if lanes.count > 1:
        lanes = lanes.reaching_back(steered, "amount")
    else:
        lanes = lanes.reaching_back("near_sum_{}", _SUMS)
    feeding = partial(lanes.feeding, "near_sum_{}")
    stored = lanes.rows(feeding(_SUMS), lanes.rule.sum_bits)
    # Where there is nothing to choose, there is no register.
    none = stored[0].like(0)
    amounts = lanes.feeding(steered, "amount", whole=True) if lanes.count > 1 else none
    widths = feeding(r"held_\d+_width", whole=True) if len(lanes.widths) > 1 else none
    sums, possible = lanes.rotated(lanes.end)
    case = lanes.window.cases([possible, *sums], widths, amounts)
    for width in lanes.widths:
        for amount in range(width):
            holds, *found = case(width, amount)
            for lane in range(width):
                holds &= found[lane] == stored[(lane + amount) % width]
            yield Claim(
                none.like(1), holds, {"width": none.like(width), "amount": none.like(amount)}
            )


def _subtract(lanes: _Lanes) -> Iterator[Claim]:
    """From the output of the messages' RAM. A `fresh` edge has no old message."""
    lanes = lanes.reaching_back("extrinsic_{}", _MESSAGES)
    feeding, (lowest, highest) = partial(lanes.feeding, "extrinsic_{}"), lanes.rule.sum_range
    fresh, (sums, possible) = feeding(r"held_\d+_fresh"), lanes.rotated(lanes.end - 1)
    messages = lanes.rows(feeding(_MESSAGES), lanes.rule.message_bits)
    for lane, result in enumerate(lanes.after("extrinsic_{}")):
        total = Integer(sums[lane])
        kept = fresh | (total == lowest) | (total == highest)
        holds = Integer(result) == total - _value(kept.then(0, messages[lane]))
        yield lanes.claim(lane, holds, possible, sum=sums[lane], message=messages[lane])


def _correct(lanes: _Lanes) -> Iterator[Claim]:
    """An idle clock gives the largest magnitude, which changes no minimum."""
    rule, valid = lanes.rule, lanes.feeding("magnitude_{}", "valid")
    half = 1 << rule.sum_bits
    sizes = [rule.corrected(abs(value)) for value in (*range(half), *range(-half, 0))]
    results = zip(lanes.after("magnitude_{}"), lanes.after("negative_{}"), strict=True)
    for lane, (extrinsic, (size, negative)) in enumerate(
        zip(lanes.before("extrinsic_{}"), results, strict=True)
    ):
        holds = size == valid.then(extrinsic.pick(sizes), rule.largest_message)
        holds &= ~valid | (negative == extrinsic[rule.sum_bits])
        yield lanes.claim(lane, holds, extrinsic=extrinsic, valid=valid)


def _minima(lanes: _Lanes) -> Iterator[Claim]:
    """One input more. That the least is not above the second follows from the claim itself."""
    first = lanes.feeding("growing_{}_odd", "compares_first")
    valid = lanes.feeding("growing_{}_odd", "valid")
    edge = lanes.feeding("growing_{}_least_edge", r"held_\d+_edge")
    before, after = lanes.minima("growing", lanes.before), lanes.minima("growing", lanes.after)
    sizes, signs = lanes.before("magnitude_{}"), lanes.before("negative_{}")
    for lane, (old, new, size, negative) in enumerate(
        zip(before, after, sizes, signs, strict=True)
    ):
        less, more = first | (size < old.least), ~first & (old.least < size)
        runner_up = less.then(old.least, (size < old.second).then(size, old.second))
        holds = new.least == less.then(size, old.least)
        holds &= new.second == first.then(lanes.rule.largest_message, runner_up)
        # Of equal magnitudes, either may count as the least.
        holds &= (new.least_edge == edge) & ~more | (new.least_edge == old.least_edge) & ~less
        holds &= new.odd == (old.odd & ~first) ^ (negative & valid)
        given = first | (old.least <= old.second)
        yield lanes.claim(lane, holds, given, magnitude=size, least=old.least, second=old.second)


def _message(lanes: _Lanes) -> Iterator[Claim]:
    """A finished check's minima are copied and held, while its inputs come out of a queue."""
    copies = lanes.feeding("finished_{}_least", "holds")
    queued, both = (lanes.feeding(name, _QUEUES) for name in ("waited_{}", "new_message_{}"))
    edge = Word(both.circuit, (bit for bit in both.bits if bit not in queued.bits))
    inputs, waited = lanes.rows(queued, lanes.rule.sum_bits + 1), lanes.after("waited_{}")
    growing = lanes.minima("growing", lanes.before)
    held, then = lanes.minima("finished", lanes.before), lanes.minima("finished", lanes.after)
    for lane, (minima, message) in enumerate(zip(held, lanes.after("new_message_{}"), strict=True)):
        size = (edge == minima.least_edge).then(minima.second, minima.least)
        expected = Integer.of_sign(minima.odd ^ inputs[lane][lanes.rule.sum_bits], size)
        holds = (_value(message) == expected) & (waited[lane] == inputs[lane])
        for new, source, old in zip(then[lane], growing[lane], minima, strict=True):
            holds &= new == copies.then(source, old)
        yield lanes.claim(lane, holds, edge=edge, **minima._asdict())


def _add(lanes: _Lanes) -> Iterator[Claim]:
    """Given that the input is a sum less a message."""
    (lowest, highest), most = lanes.rule.sum_range, lanes.rule.largest_message
    operands = zip(lanes.before("waited_{}"), lanes.before("new_message_{}"), strict=True)
    for lane, ((word, message), total) in enumerate(
        zip(operands, lanes.after("total_{}"), strict=True)
    ):
        extrinsic = Integer(word)
        possible = extrinsic == extrinsic.clipped(lowest - most, highest + most)
        holds = Integer(total) == extrinsic + _value(message)
        yield lanes.claim(lane, holds, possible, extrinsic=word, message=message)


def _store(lanes: _Lanes) -> Iterator[Claim]:
    """Unless the loader has the RAM of the sums in this clock."""
    rule, window = lanes.rule, lanes.window

    def written(ram: str, bits: int) -> list[Word]:
        banks, _ = window.sources(lanes.names("extrinsic_{}"), ram)
        ports = (window.at(bank.replace("read_data", "write_data")) for bank in banks)
        return lanes.rows(Word(window.circuit, (bit for port in ports for bit in port.bits)), bits)

    sums, messages = written(_SUMS, rule.sum_bits), written(_MESSAGES, rule.message_bits)
    loading = lanes.before("loading")[0]
    loads, sent = loading[len(loading.bits) - 1], lanes.before("new_message_{}")
    for lane, total in enumerate(lanes.before("total_{}")):
        holds = loads | (Integer(sums[lane]) == Integer(total).clipped(*rule.sum_range))
        yield lanes.claim(lane, holds & (messages[lane] == sent[lane]), total=total)
