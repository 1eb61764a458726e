"""Following the rounds of nextpnr's second router, which would go on for hours if it were stuck."""

import re
from collections.abc import Callable

_ROUND = re.compile(r"Info: +iter=\d+ wires=\d+ overused=(\d+)")
# While many wires are wanted by two nets, rounds are slow, and a router that will succeed halves
# their number every round or two. The last few may take dozens of rounds, which are quick.
_MANY, _ROUNDS_TO_HALVE, _MOST_ROUNDS = 200, 6, 300


class StuckError(Exception):
    """The router makes too little progress."""


class Rounds:
    """Reads nextpnr's log, and raises StuckError to end the run."""

    def __init__(self, on_stage: Callable[[str], None]) -> None:
        self._on_stage = on_stage
        self._overused: list[int] = []

    def __call__(self, line: str) -> None:
        if line.startswith("Info: Running router2"):
            self._on_stage("routing")
        elif found := _ROUND.match(line):
            self._overused.append(left := int(found[1]))
            rounds, earlier = len(self._overused), self._overused[:-_ROUNDS_TO_HALVE]
            self._on_stage(f"routing, round {rounds} ({left:,} wires overused)")
            slow = earlier and left > max(_MANY, earlier[-1] / 2)
            if slow or (left and rounds >= _MOST_ROUNDS):
                raise StuckError(f"{left:,} are still overused after {rounds} rounds of routing")
