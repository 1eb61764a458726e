"""The scheduler: each context goes through its passes in order, and none waits for ever."""

from typing import NamedTuple

from codegen.plan.layered.passes import TimingRow
from codegen.plan.packing import index_bits
from verif.architectures.layered.bounds import Bounds
from verif.architectures.layered.invariants.loader import Loader
from verif.architectures.layered.invariants.turns import Turns
from verif.proof.invariants.state import State
from verif.proof.words import Word, any_of, first_of


class Iterating(NamedTuple):
    """Of one context."""

    places: list[Word]
    has_timing: Word  # its next pass is known, or on its way
    to_end: Word  # of its iteration


class _Fetch(NamedTuple):
    """A pass's timing on its way to a context. Of those for one context, the newest counts."""

    valid: Word
    context: Word
    timing: Word


def describe_scheduler(state: State, bounds: Bounds, loader: Loader) -> list[Iterating]:
    claim, turns = state.claim, Turns(state, "Lanes")
    running, context, starts_pass, closing = state.statics_of(
        "schedule", "running context starts_pass closing"
    )
    number, resting = state.static("schedule::timing_pass"), state.static("rest_contexts::resting")
    claim("contexts exist", context < bounds.contexts, running)
    busy_for = _pass_under_way(state, bounds, running, number)
    thawed = ~state.static("schedule::frozen")
    state.falls("pass's clocks", busy_for, busy_for != 0, by=thawed)
    fetches = _fetches(state, bounds, loader)
    rounds = [bounds.round * n for n in _passes_after(bounds)]

    described = []
    for c in range(bounds.contexts):
        runs, left = running & (context == c), state.static(f"rest_contexts::left_{c}")
        fetching = [fetch.valid & (fetch.context == c) for fetch in fetches]
        cases = zip(fetching, (fetch.timing for fetch in fetches), strict=True)
        coming = first_of(cases, state.static(f"coming_pass::coming_{c}"))
        claim("next pass", coming == number.pick(bounds.timing_words), runs & ~starts_pass)
        claim("rest", (left != 0) & (left <= bounds.rest), resting[c])

        # No context is given its turn before its timing has come.
        for stage, on_its_way in enumerate(fetching):
            clocks = len(fetches) - stage
            in_time = [runs & ~starts_pass, resting[c] & ~(left + 1 < clocks)]
            in_time += [~turns.offers(c) & ~runs & (clocks == 1)]
            in_time += [loader.side.walker.newest[stage + 1] & (loader.context == c)]
            claim("timing in time", any_of(in_time), on_its_way)

        after_coming = _number(bounds, coming).pick(rounds)
        to_run = bounds.lanes_turn + bounds.rest
        to_end = first_of(
            [
                (runs, busy_for + (bounds.rest + 1) + number.pick(rounds)),
                (resting[c], left + closing[c].then(0, after_coming + bounds.round)),
            ],
            turns.wait(c, busy_for, bounds.lanes_turn, thawed) + to_run + after_coming,
        )
        places = [turns.holds(c), runs, resting[c]]
        state.falls("iteration's clocks", to_end, any_of(places), by=thawed)
        to_end = to_end * (bounds.loading.ramp + 1) + loader.side.may_take
        state.falls("iteration's clocks", to_end, any_of(places))
        described.append(Iterating(places, _is_timing(bounds, coming), to_end))
    return described


def _pass_under_way(state: State, bounds: Bounds, running: Word, number: Word) -> Word:
    """The clocks until the lanes are free."""
    claim, rows = state.claim, sorted(bounds.timings)
    for field in TimingRow._fields[1:]:
        expected = number.pick([getattr(row, field) for row in rows])
        claim("pass", state.holds(f"schedule::timing_{field}", expected), running)
    last_edge, last_part = state.statics_of("schedule", "timing_last_edge timing_last_part")
    edge, part, starts_pass, ends_layer, writes_more, writes_left = state.statics_of(
        "schedule", "edge part starts_pass ends_layer writes_more writes_left"
    )
    claim("pass", (number < len(rows)) & (edge <= last_edge) & (part <= last_part), running)
    claim("pass", (ends_layer == (edge == last_edge)) & starts_pass.then(~edge, 1), running)
    claim("writes", (writes_left != 0) & (writes_left < bounds.degree), writes_more)
    reads = (last_part - part) * (2 * bounds.degree) + (last_edge - edge)
    return running.then(reads + writes_more.then(writes_left))


def _fetches(state: State, bounds: Bounds, loader: Loader) -> list[_Fetch]:
    """The newest first."""
    loaded, loaded_context, last_pass, fetching, fetching_for, before = state.statics_of(
        "coming_pass", "loaded loaded_context loaded_last_pass fetching fetching_for before"
    )
    state.claim("first fetch", loaded == loader.side.walker.newest[1])
    from_loader = (loaded_context == loader.context) & state.static("schedule::frozen")
    state.claim("first fetch", from_loader, loaded)
    fetches = [
        _Fetch(loaded, loaded_context, last_pass.pick(bounds.timing_words)),
        _Fetch(fetching, fetching_for, before.pick(bounds.timing_words)),
    ]
    width, context_bits = bounds.walk.pass_after.width, index_bits(bounds.contexts)
    for word in reversed(state.delay("ComingPass")):
        valid = word[width + context_bits]
        fetches.append(_Fetch(valid, word.field(width, context_bits), word.field(0, width)))
    return fetches


def _number(bounds: Bounds, timing: Word) -> Word:
    return timing.field(0, bounds.walk.pass_after.bits["number"])


def _is_timing(bounds: Bounds, timing: Word) -> Word:
    return any_of(timing == word for word in bounds.timing_words)


def _passes_after(bounds: Bounds) -> list[int]:
    """For each pass, those that follow it in its iteration."""
    last_passes = [code.last_pass for code in bounds.walk.codes]
    return [min(last for last in last_passes if last >= n) - n for n in range(len(bounds.timings))]
