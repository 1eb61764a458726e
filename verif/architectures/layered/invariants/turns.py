"""The round-robin queue in front of each unit."""

from verif.proof.invariants.state import State
from verif.proof.words import Word, any_of


class Turns:
    def __init__(self, state: State, unit: str) -> None:
        self.state, self.unit, self.contexts = state, unit, state.limits.contexts
        self.waiting, self.offered, self.context, self.later = state.statics_of(
            f"next_turn<{unit}>", "waiting offered context later"
        )
        after = any_of((self.context < c) << c for c in range(self.contexts))
        state.claim("turns", self.context < self.contexts)
        state.claim("turns", self.later & self.waiting & after == self.later, ~self.offered)

    def offers(self, context: int) -> Word:
        return self.offered & (self.context == context)

    def holds(self, context: int) -> Word:
        return self.waiting[context] | self.offers(context)

    def wait(self, context: int, busy_for: Word, turn: int, runs: Word | int = 1) -> Word:
        """The clocks that a context stays here, if the unit is ready again within `turn` - 2.

        Only those count in which the unit `runs`.
        """
        count, context_is = self.contexts, self.context.pick
        between = [(context - last - 1) % count for last in range(count)]
        # One that has only just come may be passed over once.
        seen = ~(self.context < context) | self.later[context]
        unchosen = seen.then(context_is([n * turn for n in between]), (count - 1) * turn)
        behind_offer = context_is([(n + 1) % count * turn for n in between])
        clocks = self.offered.then(behind_offer + 1, unchosen + 2) + busy_for
        return self.state.falls(f"wait for {self.unit}", clocks, self.holds(context), by=runs)
