"""Whether the core starts the same way whatever its unreset state holds."""

from collections.abc import Callable
from functools import partial

from hls.checks.cosim import BenchRun, Cosimulation, PowerUp
from hls.checks.result import Check, verdict

_STARTS = [(PowerUp.ZEROS, 0), (PowerUp.ONES, 0), *((PowerUp.RANDOM, seed) for seed in range(4))]


def check_resets(cosimulation: Cosimulation, clean: BenchRun) -> Check:
    """A variable needs RESET if its power-up value can change a handshake or a result."""
    variables = cosimulation.probes.unreset
    needed: list[int] = []
    findings = []

    def starts_cleanly(power_up: PowerUp, seed: int, reset: list[int]) -> bool:
        run = cosimulation.run(power_up=power_up, seed=seed, as_if_reset={*needed, *reset})
        return run.passed and run.handshakes == clean.handshakes

    for start in _STARTS:
        works = partial(starts_cleanly, *start)
        if works([]):
            continue
        others = [n for n in range(len(variables)) if n not in needed]
        if not works(others):
            findings.append("the core depends on what a RAM holds before it is first written")
            break
        needed += _fewest(others, works)
    findings += [
        f"{where}: {name} is control state: add #pragma HLS RESET variable={name}"
        for where, name in sorted(variables[n] for n in needed)
    ]
    summary = f"handshakes and results ignore what {len(variables)} unreset variable(s) start with"
    return verdict("resets", summary, findings)


def _fewest(candidates: list[int], works: Callable[[list[int]], bool]) -> list[int]:
    """A small set of variables whose reset suffices, by bisection. Resetting all must suffice."""
    if len(candidates) == 1:
        return candidates
    first, second = candidates[: len(candidates) // 2], candidates[len(candidates) // 2 :]
    if works(first):
        return _fewest(first, works)
    kept = _fewest(second, lambda subset: works(first + subset))
    return kept if works(kept) else kept + _fewest(first, lambda subset: works(kept + subset))
