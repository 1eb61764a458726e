"""The kernel with lanes: every context is in one stage, and on its way to the next."""

from collections import Counter
from itertools import accumulate
from typing import NamedTuple

from codegen.plan.lanes.plan import Plan, make_plan
from spec import Design
from verif.architectures.lanes.scheduler_invariants import describe_scheduler
from verif.proof.invariants.holders import Core, Holder, Inlet, frame_at
from verif.proof.invariants.state import Slot, State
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
    releases = [static("decode::released"), *state.delay("FinishedFrame")]
    tokens, to_collect = _front_end(state, plan, beats_in)
    in_frame, receiving = static("accept_beat::in_frame"), static("accept_beat::receiving")
    _owners(state, [*tokens, Token(in_frame, receiving, 0)], releases)
    leaving, next_out, to_send, to_free = _output(state, plan, beats_out)
    describe_scheduler(state, plan.sizes.groups, releases, to_free)

    all_taken = static("accept_beat::occupied") == (1 << len(contexts)) - 1
    to_release = first_of(((r, n + 1) for n, r in enumerate(releases)), state.zero)
    to_collect += (all_taken & ~in_frame).then(to_release)
    receiving_id = static("accept_beat::id")
    arriving = (
        *(frame_at(token.valid, token.context.pick(ids)) for token in tokens),
        frame_at(in_frame, receiving_id),
    )
    padding, beat = state.statics_of("accept_beat", "padding beat")
    return Core(
        inlet=Inlet(arriving, padding.then(0, beat), receiving_id),
        has_whole=any_of([padding, *(token.valid for token in tokens)]),
        to_load=first_of(((token.valid, token.clocks) for token in tokens), to_collect),
        decoding_ids=ids,
        leaving=leaving,
        next_out=next_out,
        to_send=to_send,
    )


def _front_end(state: State, plan: Plan, beats: int) -> tuple[list[Token], Word]:
    """Also returns the clocks to the lanes of a frame that is not yet whole."""
    static, claim = state.static, state.claim
    loads, weighs, phases = len(plan.load.steps), len(plan.weigh.steps), plan.sizes.phases
    column_steps = list(Counter(step.column for step in plan.load.steps).values())
    columns = len(column_steps)
    beat, in_frame = state.statics_of("accept_beat", "beat in_frame")
    held, column, left, step = state.statics_of("receive", "held column steps_left step")

    filled = sum((held[n] for n in range(phases)), state.zero)
    whole = held[phases - 1] & (column == columns - 1)
    claim("beats held", held == filled.pick([(1 << n) - 1 for n in range(phases + 1)]))
    claim("column", (column < columns) & (beat == whole.then(0, column * phases + filled)))
    claim("in a frame", (in_frame == (beat != 0)) & (in_frame | ~static("accept_beat::padding")))
    collecting = static("receive::beats_context")
    claim("in a frame", collecting == static("accept_beat::receiving"), in_frame)
    ends = list(accumulate(column_steps))
    claim("load step", step + left == column.pick([left.then(loads), *ends[:-1]]))
    claim(
        "load step", (left <= column.pick([column_steps[-1], *column_steps[:-1]])) & (step < loads)
    )
    claim("load step", static("receive::steps_follow") == ~(left <= 1))

    # The steps in the delay lines are consecutive, so a frame cannot catch up with the last.
    line = [*state.line("LoadStep"), *state.line("Token")][::-1]
    coming = step
    for slot in reversed(line):
        coming = coming.before(loads, slot.valid)
        claim("steps in the line", slot.holds("step", coming), slot.valid)
    running, weighed = state.statics_of("next_weigh_step", "running current_step")
    claim("weigh step", (coming <= weighed) & (weighed < weighs), running)

    def at_end(slots: list[Slot], steps: int, clocks: int) -> list[Token]:
        return [
            Token(slot.valid & (slot("step") == steps - 1), slot("context"), clocks + n)
            for n, slot in enumerate(slots, 1)
        ]

    weighing = state.line("WeighStep")[::-1]
    setup = len(weighing) + weighs
    to_finish = setup + len(line) + (loads - step)
    to_collect = to_finish + (columns - column)
    return [
        *at_end(weighing, weighs, 0),
        Token(running, static("next_weigh_step::current_context"), setup - weighed),
        *at_end(line, loads, setup),
        Token((left != 0) & ~column, static("receive::slices_context"), to_finish),
        # The frame before it may have steps left, but is then the older.
        Token(whole, collecting, to_collect),
    ], to_collect + (beats - beat)


def _owners(state: State, tokens: list[Token], releases: list[Word]) -> None:
    occupied, decoding = state.static("accept_beat::occupied"), state.static("decode::decoding")
    spent, was_decoding = state.owners("spent"), state.owners("was_decoding")
    state.claim("owners' copies", was_decoding == state.monitor("was_decoding"))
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
    column, part, queued = state.statics_of("next_send_step", "column part queued")
    queue = [(~(queued <= n), static(f"next_send_step::queue_{n}")) for n in contexts]
    ids = [static(f"send::statuses_{c}_id") for c in contexts]
    located = column * parts + part
    claim("send step", (part < parts) & (located < beats) & (queued <= len(contexts)))

    line = state.line("SendStep")
    valid, reading = [slot.valid for slot in line], line[0]("context")
    frames = [frame_at(waits, context.pick(ids)) for waits, context in queue]
    beat, to_send = located, beats + 2 - located
    claim("no gap in a frame", queued != 0, beat)
    for stage, id in enumerate([reading.pick(ids), static("send::status_id")]):
        beat = beat.before(beats, valid[stage])
        last = line[stage]("last")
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
