"""The checker: every check that begins gets one verdict, for its own context.

A check is *open* from its first slot to its verdict. The slots that follow an early verdict stay in
the pipeline, and count for nothing.
"""

from typing import NamedTuple

from codegen.plan.packing import index_bits
from verif.architectures.layered.bounds import Bounds
from verif.architectures.layered.invariants.frames import Frames
from verif.architectures.layered.invariants.sides import Side
from verif.architectures.layered.invariants.turns import Turns
from verif.proof.invariants.state import Slot, State
from verif.proof.words import Word, first_of

_CODE_FIELDS = ("first_edge", "last_edge", "last_part")


class Checking(NamedTuple):
    """Of one context."""

    places: list[Word]
    unchosen: Word  # it waits, and its turn is not in this clock
    to_verdict: Word


class _Token(NamedTuple):
    valid: Word
    context: Word


def describe_checker(state: State, bounds: Bounds, frames: Frames, output: Side) -> list[Checking]:
    turns = Turns(state, "Checker")
    busy_for = _walk(state, bounds)
    reads = ~state.static("decode::output_reads")
    state.falls("check's clocks", busy_for, busy_for != 0, by=reads)
    walker, *tokens = _checks(state, bounds, frames) + _verdicts(state, bounds, frames)
    for token in (walker, *tokens):
        state.claim("contexts exist", token.context < bounds.contexts, token.valid)

    described = []
    for c in range(bounds.contexts):
        walked, *later = (token.valid & (token.context == c) for token in (walker, *tokens))
        waiting = turns.wait(c, busy_for, bounds.checker_turn, reads) + bounds.checker_turn
        has_slots_left = walked | turns.holds(c)
        unpaused = state.falls(
            "check's clocks", walked.then(busy_for, waiting), has_slots_left, by=reads
        )
        to_last_slot = unpaused * (bounds.unloading.ramp + 1) + output.may_take
        state.falls("check's clocks", to_last_slot, has_slots_left)
        stages = ((here, len(later) - n) for n, here in enumerate(later))
        to_verdict = first_of(stages, to_last_slot + len(later))
        unchosen = turns.waiting[c] & ~turns.offers(c)
        described.append(Checking([turns.holds(c), walked, *later], unchosen, to_verdict))
    return described


def _walk(state: State, bounds: Bounds) -> Word:
    """The clocks without a pause until the checker is ready."""
    preparing, running, mode, starting, starts_part, part, later_edge = state.statics_of(
        "walk_checks", "preparing running mode starting starts_part part later_edge"
    )
    claim, codes = state.claim, bounds.walk.codes
    first_edge, last_edge, last_part = rows = [
        mode.pick([getattr(code, field) for code in codes]) for field in _CODE_FIELDS
    ]
    claim("check", (mode < bounds.modes) & ~(preparing & running), preparing | running)
    for field, expected in zip(_CODE_FIELDS, rows, strict=True):
        claim("check", state.holds(f"walk_checks::{field}", expected), running)
    inside = starts_part | ~starting & (first_edge < later_edge) & (later_edge <= last_edge)
    claim("check", inside & (part <= last_part), running)
    edges = (last_edge - starts_part.then(first_edge, later_edge)).field(
        0, bounds.edges.bit_length()
    )
    left = (last_part - part) * bounds.edges + edges + 1
    return preparing.then(bounds.checker_turn - 2, running.then(left))


def _checks(state: State, bounds: Bounds, frames: Frames) -> list[_Token]:
    """The walker, and the stages behind it. An open check is where its last slot is."""
    claim, early = state.claim, state.line("BeforeFetch")
    slots = [*early, *state.line("AfterFetch")]
    for slot, ends_layer in zip(slots, _ends_layer(state, bounds, slots), strict=True):
        claim("last slots", ends_layer & ~slot("starts_check"), slot.valid & slot("ends_check"))

    is_open = state.static("weigh::undecided")
    opens: list[Word] = []
    for slot in reversed(slots):
        starts = slot.valid & slot("starts_check")
        claim("one check at a time", ~is_open, starts)
        opens.insert(0, slot.valid & (is_open | starts))
        is_open = starts | is_open & ~(slot.valid & slot("ends_check"))
    preparing, running, starting, context, at_limit = state.statics_of(
        "walk_checks", "preparing running starting context at_limit"
    )
    claim("one check at a time", running & ~starting, is_open)
    walked = preparing | running & (starting | is_open)
    claim("limits of checks", at_limit == context.pick(frames.at_limit), walked)

    tokens = [_Token(walked, context)]
    for slot, counts in zip(slots, opens, strict=True):
        ends = slot("ends_check")
        same = (slot("context") == context) & (slot("at_limit") == at_limit)
        claim("slots of a check", same, counts & ~ends)
        limit_known = slot("at_limit") == slot("context").pick(frames.at_limit)
        claim("limits of checks", limit_known, counts & ends)
        tokens.append(_Token(counts & ends, slot("context")))
        context = slot.valid.then(slot("context"), context)
        at_limit = slot.valid.then(slot("at_limit"), at_limit)
    return tokens


def _ends_layer(state: State, bounds: Bounds, slots: list[Slot]) -> list[Word]:
    """In the first stages, that flag is on its way from the ROM of the circulants."""
    rows = state.statics_of("locate<Checker>", "rom_output rom_row")
    flags = state.statics_of(
        "locate<Checker>", "at_column_ends_row at_part_ends_row wrapped_ends_row"
    )
    located = [*(row[bounds.walk.edges.width - 1] for row in rows), *flags][: bounds.locate]
    return [*located, *(slot("ends_layer") for slot in slots[bounds.locate :])]


def _verdicts(state: State, bounds: Bounds, frames: Frames) -> list[_Token]:
    bits = index_bits(bounds.contexts)
    delayed = reversed(state.delay("Verdicts"))
    verdicts = [
        state.statics_of("weigh", "judging context done"),
        *([word[0], word.field(1, bits), word[1 + bits]] for word in delayed),
        state.statics_of("decode", "judged verdict_context verdict_done"),
    ]
    for valid, context, done in verdicts:
        state.claim("verdicts at the limit", done, valid & context.pick(frames.at_limit))
    return [_Token(valid, context) for valid, context, _ in verdicts]
