"""The parallel core's test plan: it starts a stuck frame over."""

import numpy as np

from verif.plan.control_scenarios import LIMITS
from verif.plan.decoder_scenarios import DECODING
from verif.plan.frames import Maker
from verif.plan.port_scenarios import FLOW, FRAMING, RESETS
from verif.plan.scenario import Scenario
from verif.sim.script import Send, Step


def _restarts(make: Maker) -> list[Step]:
    """The frames that end just before the first restart, and just after it."""
    rule = make.design.parallel
    if rule is None or _never_restarts(make):
        return []
    samples, decoded = make.library.hard
    order = np.argsort(decoded.iterations, kind="stable")
    first_after = int(np.searchsorted(decoded.iterations[order], rule.restart))
    nearest = order[max(first_after - 2, 0) : first_after + 2]
    restarted = decoded.iterations >= rule.restart
    frames = [make.exact(samples[i], restarted=int(restarted[i])) for i in nearest]
    if "max_iterations" in make.interface.controls:
        # A restart is skipped where less than half an attempt is left of the frame's own limit.
        edge = rule.restart + rule.restart // 2
        limits = (rule.restart, *range(edge - 1, edge + 2))
        frames += (make.exact(make.library.slowest, limit) for limit in limits)
    return [Send(frames)]


def _never_restarts(make: Maker) -> str | None:
    rule = make.design.parallel
    return None if rule and rule.restarts(make.design.max_iterations) else "no restart in time"


RESTARTS = Scenario(
    "restarts",
    "frames that started over",
    ("restarted",),
    _restarts,
    excuse=_never_restarts,
    searched=True,
)
SCENARIOS = (*FLOW, *DECODING, RESTARTS, LIMITS, *FRAMING, *RESETS)
