"""Scenarios for what a frame brings beside its id: a mode, and an iteration limit."""

from verif.plan.frames import Maker
from verif.plan.interface import Interface
from verif.plan.scenario import Scenario
from verif.sim.script import Drain, Frame, Pace, Send, Step

_OTHER_LIMITS = 4


def tour(modes: list[int]) -> list[int]:
    """A sequence in which each of the modes follows each, itself included, exactly once."""
    untried = {mode: list(modes) for mode in modes}
    path, finished = [modes[0]], []
    while path:  # Hierholzer's algorithm
        if untried[path[-1]]:
            path.append(untried[path[-1]].pop())
        else:
            finished.append(path.pop())
    return finished


def _mode_pairs(make: Maker) -> list[Step]:
    makers = map(make.in_mode, tour(make.libraries.sampled))
    return [Send([each.fast(make.rng.choice(each.library.ordinary, 1))[0] for each in makers])]


def _every_mode(make: Maker) -> list[Step]:
    """Noise makes a frame read all of its mode's tables, and shows a slip in any of them."""
    frames, limit = [], 2 if "max_iterations" in make.interface.controls else None
    for each in map(make.in_mode, range(len(make.libraries))):
        lowest, highest = each.library.sample_range
        size = each.interface.info.modes[each.mode].samples
        frames += each.fast(make.rng.integers(lowest, highest + 1, (1, size)), limit)
    return [Send(frames)]


def _unknown_modes(make: Maker) -> list[Step]:
    unknown, (longest, _) = make.interface.unknown_modes, make.interface.longest
    # The last but one has the low bits of a known mode.
    modes = (unknown[0], unknown[-1], unknown[-1] // 2 + 1, int(make.rng.choice(unknown)))

    def frames() -> list[Frame]:
        mixed: list[Frame] = []
        for mode, beats in zip(modes, (make.beats, 1, longest + 3, 2), strict=True):
            mixed += [make.of_unknown_mode(mode, beats), *make.ordinary(1)]
        # More in a row than the core has contexts, behind a slow frame and with nothing after them.
        mixed.append(make.exact(make.library.slowest))
        return mixed + [make.of_unknown_mode(modes[n % 4], 1) for n in range(make.contexts + 3)]

    return [Send(frames()), Drain(), Pace(8, 8), Send(frames())]


def _frame_limits(make: Maker) -> list[Step]:
    """Low limits and high ones in turn, so that a limit which stays behind or comes early shows."""
    most, field = make.design.max_iterations, 1 << make.interface.controls["max_iterations"]
    slow = make.library.slowest
    # The design's limit holds for 0 and for all above it, whatever their low bits.
    limits = [1, 0, 2, most + 1, 1, field - 1, 3, (1 << most.bit_length()) + 1, most - 1, 1, most]
    limits += make.rng.integers(1, most + 1, _OTHER_LIMITS).tolist()
    frames = [frame for n in limits if n < field for frame in make.fast(slow[None], n)]
    frames.append(make.exact(slow, 1))
    # A frame that converges just after, at and just before its limit.
    row = make.library.ordinary[make.library.fast(make.library.ordinary).iterations.argmax()]
    needed = make.library.exact(row).iterations
    frames += (make.exact(row, n) for n in range(needed - 1, needed + 2) if 0 < n < field)
    return [Send(frames)]


def _one_iteration(make: Maker) -> str | None:
    return "the design's limit is 1" if make.design.max_iterations == 1 else None


def _has_modes(interface: Interface) -> bool:
    return len(interface.info.modes) > 1


MODES = (
    Scenario("mode-pairs", "frames", ("frames",), _mode_pairs, applies=_has_modes),
    Scenario("every-mode", "modes", ("frames",), _every_mode, applies=_has_modes),
    Scenario(
        "unknown-modes",
        "frames refused",
        ("unknown mode",),
        _unknown_modes,
        applies=lambda interface: bool(interface.unknown_modes),
    ),
)
LIMITS = Scenario(
    "frame-limits",
    "frames at their own limit",
    ("own limit",),
    _frame_limits,
    excuse=_one_iteration,
    searched=True,
    applies=lambda interface: "max_iterations" in interface.controls,
)
