"""The kernel with lanes: every context is in one stage, and on its way to the next."""

from collections import Counter
from itertools import accumulate
from typing import NamedTuple

from codegen.plan.lanes.plan import Plan, make_plan
from spec import Design
from verif.architectures.lanes.scheduler_invariants import describe_scheduler
from verif.proof.invariants.state import Core, Holder, State, frame_at
from verif.proof.limits import Ports
from verif.proof.words import Word, any_of, at_most_one, first_of


class Token(NamedTuple):
    """A whole frame on its way to the lanes."""

    valid: Word
    context: Word
    clocks: Word | int


def describe(state: State, design: Design, ports: Ports) -> Core:
    state, plan = state.within("lanes"), make_plan(design)
    beats_in, beats_out = ports.beats_in, ports.beats_out
    static, contexts = state.static, range(state.limits.contexts)
    ids = [static(f"send::arrivals_{c}_id") for c in contexts]
    # The oldest first.
    releases = [static("decode::released"), *state.delay("decode")]
    tokens, to_collect = _front_end(state, plan, beats_in)
    in_frame, receiving = static("receive::in_frame"), static("receive::receiving")
    _owners(state, [*tokens, Token(in_frame, receiving, 0)], releases)
    leaving, next_out, to_send, to_free = _output(state, plan, beats_out)
    describe_scheduler(state, plan.sizes.groups, releases, to_free)

    all_taken = static("receive::occupied") == (1 << len(contexts)) - 1
    to_release = first_of(((r, n + 1) for n, r in enumerate(releases)), state.zero)
    to_collect += (all_taken & ~in_frame).then(to_release)
    return Core(
        beats_in=beats_in,
        beats_out=beats_out,
        next_in=static("receive::padding").then(0, static("receive::beat")),
        next_out=next_out,
        arriving=[
            *(frame_at(token.valid, token.context.pick(ids)) for token in tokens),
            frame_at(in_frame, static("receive::id")),
        ],
        has_whole=any_of(token.valid for token in tokens),
        closed=state.zero,
        decoding_ids=ids,
        leaving=leaving,
        to_load=first_of(((token.valid, token.clocks) for token in tokens), to_collect),
        to_send=to_send,
        reader="lanes::receive",
        writer="lanes::send",
    )


def _front_end(state: State, plan: Plan, beats: int) -> tuple[list[Token], Word]:
    """Also returns the clocks to the lanes of a frame that is not yet whole."""
    static, claim = state.static, state.claim
    loads, weighs, phases = len(plan.load.steps), len(plan.weigh.steps), plan.sizes.phases
    column_steps = list(Counter(step.column for step in plan.load.steps).values())
    columns = len(column_steps)
    beat, held, column, left, step, in_frame = (
        static(f"receive::{name}")
        for name in ("beat", "held", "column", "steps_left", "step", "in_frame")
    )

    filled = sum((held[n] for n in range(phases)), state.zero)
    whole = held[phases - 1] & (column == columns - 1)
    claim("beats held", held == filled.pick([(1 << n) - 1 for n in range(phases + 1)]))
    claim("column", (column < columns) & (beat == whole.then(0, column * phases + filled)))
    claim("in a frame", (in_frame == (beat != 0)) & (in_frame | ~static("receive::padding")))
    collecting = static("receive::beats_context")
    claim("in a frame", collecting == static("receive::receiving"), in_frame)
    ends = list(accumulate(column_steps))
    claim("load step", step + left == column.pick([left.then(loads), *ends[:-1]]))
    claim(
        "load step", (left <= column.pick([column_steps[-1], *column_steps[:-1]])) & (step < loads)
    )
    claim("load step", static("receive::steps_follow") == ~(left <= 1))

    # The steps in the delay lines are consecutive, so a frame cannot catch up with the last.
    line = [*_stages(state, "find_minima"), *_stages(state, "receive")]
    coming = step
    for valid, name in reversed(line):
        coming = coming.before(loads, valid)
        claim("steps in the line", state.holds(f"{name}_step", coming), valid)
    running, weighed = static("weigh_checks::running"), static("weigh_checks::current_step")
    claim("weigh step", (coming <= weighed) & (weighed < weighs), running)

    def at_end(stages: list[tuple[Word, str]], steps: int, clocks: int) -> list[Token]:
        return [
            Token(
                valid & (static(f"{name}_step") == steps - 1), static(f"{name}_context"), clocks + n
            )
            for n, (valid, name) in enumerate(stages, 1)
        ]

    weighing = _stages(state, "weigh_checks")
    setup = len(weighing) + weighs
    to_finish = setup + len(line) + (loads - step)
    to_collect = to_finish + (columns - column)
    return [
        *at_end(weighing, weighs, 0),
        Token(running, static("weigh_checks::current_context"), setup - weighed),
        *at_end(line, loads, setup),
        Token((left != 0) & ~column, static("receive::slices_context"), to_finish),
        # The frame before it may have steps left, but is then the older.
        Token(whole, collecting, to_collect),
    ], to_collect + (beats - beat)


def _stages(state: State, function: str) -> list[tuple[Word, str]]:
    """A delay line's flags and the names of its tokens, the oldest first."""
    valid = state.static(f"{function}::valid")
    return [(valid[n], f"{function}::held_{n}") for n in reversed(range(len(valid.bits)))]


def _owners(state: State, tokens: list[Token], releases: list[Word]) -> None:
    occupied, decoding = state.static("receive::occupied"), state.static("decode::decoding")
    spent, was_decoding = state.signal("owners.spent"), state.signal("owners.was_decoding")
    state.claim("owners' copies", was_decoding == state.signal("contract.was_decoding"))
    for token in tokens:
        state.claim("contexts exist", token.context < state.limits.contexts, token.valid)
    for c in range(state.limits.contexts):
        releasing = [release[c] for release in releases]
        holders = [
            *(token.valid & (token.context == c) for token in tokens),
            decoding[c],
            *releasing,
        ]
        state.claim("one holder", at_most_one(holders) & (occupied[c] == any_of(holders)))
        done = occupied[c] & (spent[c] | was_decoding[c] & ~decoding[c])
        state.claim("spent contexts", done == any_of(releasing))


def _output(state: State, plan: Plan, beats: int) -> tuple[list[Holder], Word, Word, list[Word]]:
    """The frames, the next beat, and the clocks until a frame has left or a context is sent."""
    static, claim, contexts = state.static, state.claim, range(state.limits.contexts)
    parts = plan.sizes.z // plan.sizes.bits_per_beat
    column, part, queued = (static(f"send::{name}") for name in ("column", "part", "queued"))
    queue = [(~(queued <= n), static(f"send::queue_{n}")) for n in contexts]
    ids = [static(f"send::statuses_{c}_id") for c in contexts]
    located = column * parts + part
    claim("send step", (part < parts) & (located < beats) & (queued <= len(contexts)))

    valid, reading = static("send::valid"), static("send::held_0_context")
    frames = [frame_at(waits, context.pick(ids)) for waits, context in queue]
    beat, to_send = located, beats + 2 - located
    claim("no gap in a frame", queued != 0, beat)
    for stage, id in enumerate([reading.pick(ids), static("send::status_id")]):
        beat = beat.before(beats, valid[stage])
        last = static(f"send::held_{stage}_last")
        claim("last beats", last == (beat == beats - 1), valid[stage])
        claim("no gap in a frame", valid[stage], beat)
        frames.insert(0, Holder(valid[stage] & last, id, valid[stage]))
        to_send = valid[stage].then(beats + 1 - stage - beat, to_send)

    to_free = []
    holders = [(frames[1].counts, reading), *queue]
    for holds, context in [(valid[0], reading), *queue]:
        claim("contexts exist", context < len(contexts), holds)
    for c in contexts:
        own = [holds & (context == c) for holds, context in holders]
        claim("unsent", at_most_one(own) & (static("decode::unsent")[c] == any_of(own)))
        waits = ((own[n], n * beats + 1 - located) for n in range(1, len(own)))
        to_free.append(first_of(waits, ~state.zero))
    return frames, beat, to_send, to_free
