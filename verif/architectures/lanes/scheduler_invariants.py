"""The lanes' scheduler: a context's passes keep their distance, and none waits for ever."""

from verif.proof.invariants.state import State
from verif.proof.words import Word, any_of, at_most_one, first_of

# The age of a pass's last group: its stage in the scheduler's delay line, then in the verdict's.
_CHECKED = 5
_JUDGED = 6


def describe_scheduler(
    state: State, groups: int, releases: list[Word], to_free: list[Word]
) -> None:
    static, claim, limits = state.static, state.claim, state.limits
    contexts = range(limits.contexts)
    rested = max(7, 10 - groups) - 3
    issuing, waiting, later, group = state.statics_of("schedule", "issuing waiting later group")
    # The context that was chosen last. With none, the round starts at the first.
    above = [((1 << len(contexts)) - 1) & -(2 << c) for c in contexts]
    claim("round robin", any_of(later == mask for mask in above))
    claim("round robin", group < groups, issuing)
    for c in contexts:
        claim("round robin", later == above[c], issuing[c])

    line, judging = state.line("Operation"), state.line("Pass")[0]
    pass_ends = [
        (slot.valid & slot("last_group", 1), slot) for slot in line[: max(rested, _CHECKED) + 1]
    ]
    passes = [*pass_ends[: _CHECKED + 1], (judging.valid, judging)]
    verdicts = state.delay("Pass")[::-1]
    for ends, slot in passes:
        claim("contexts exist", slot("context") < len(contexts), ends)
    for verdict in verdicts:
        claim("one verdict", at_most_one([verdict[c] for c in contexts]))

    for c in contexts:
        decoding, unsent = static("decode::decoding")[c], static("decode::unsent")[c]
        runnable, count = decoding & ~unsent, static(f"schedule::iterations_done_{c}")
        resting = [e & (slot("context") == c) for e, slot in pass_ends[: rested + 1]]
        ages = [ends & (slot("context") == c) for ends, slot in passes]
        ages += [verdict[c] for verdict in verdicts]

        # A pass that was abandoned is gone before its context is released.
        just_released = [release[c] for release in reversed(releases)]
        claim("abandoned passes", runnable | just_released[0], issuing[c])
        for age, ends in enumerate(ages):
            stale = just_released[: age + 1] if age < _JUDGED else []
            claim("abandoned passes", any_of([runnable, *stale]), ends)

        turns = [waiting[c], issuing[c], *resting]
        claim("one turn", at_most_one(turns) & any_of(turns), decoding)
        gap = rested + 2 + groups
        for age, ends in enumerate(ages):
            close = any_of([state.zero, *ages[age + 1 : age + gap]])
            claim("passes keep apart", ~close, ends & decoding)
            early = waiting[c] & (age <= rested) | issuing[c] & ~(group + (gap - groups) <= age)
            claim("passes keep apart", ~early, ends & decoding)

        first = line[0]("iterations_done")
        claim("counts", first == count, ages[0] & decoding)
        monitor = f"first.contexts[{c}]"
        begun, at_limit = (state.signal(f"{monitor}.{name}") for name in ("begun", "at_limit"))
        claim("counts", state.monitor("was_decoding")[c], begun | at_limit)
        fresh = ~count & ~begun & ~at_limit
        fresh &= ~state.signal(f"{monitor}.last_count") | ~state.monitor("was_decoding")[c]
        claim("counts", fresh, decoding & unsent)
        claim("counts", count <= limits.iterations, decoding & ~at_limit)

        final = [ends & ~slot("iterating") for ends, (_, slot) in zip(ages, passes, strict=False)]
        final += ages[len(passes) :]
        claim("last pass", final[0], ages[0] & decoding & (count == limits.iterations))
        claim("last pass", any_of(final) | (count == limits.iterations), decoding & at_limit)

        # The clocks until the count rises.
        worst = len(contexts) * groups + 2
        ahead = any_of(
            (later == above[p]).then((c - p - 1) % len(contexts) * groups) for p in contexts
        )
        to_count = first_of(
            [
                (unsent, to_free[c] + worst),
                (resting[0], 1),
                (issuing[c], groups + 1 - group),
                *((resting[n], worst + rested + 1 - n) for n in range(1, len(resting))),
            ],
            ahead + issuing.then(groups - group, 1) + (groups + 1),
        )
        state.in_time(f"{monitor}.first", limits.first_pass, to_count)
        state.in_time(f"{monitor}.next", limits.next_pass, to_count)
        to_verdict = [(ends, len(ages) - age) for age, ends in enumerate(final)]
        to_finish = first_of(reversed(to_verdict), to_count + len(ages))
        state.in_time(f"{monitor}.last", limits.last_pass, to_finish)
