"""Where a curve reaches a given error rate."""

import math
from collections.abc import Iterable, Mapping, Sequence
from itertools import pairwise
from typing import Any

Row = Mapping[str, Any]


def crossing(
    points: Iterable[Row], quantity: str, target: float, of: str = "ebn0_db"
) -> float | None:
    """The value of `of` where `quantity` falls to `target`, on a straight line in a log plot.

    None unless two neighbouring points, both with errors, lie on either side of the target.
    """
    for above, below in pairwise(sorted(points, key=lambda point: point["ebn0_db"])):
        if above[quantity] >= target >= below[quantity] > 0 and above[quantity] > below[quantity]:
            share = math.log(above[quantity] / target) / math.log(above[quantity] / below[quantity])
            return float(above[of] + share * (below[of] - above[of]))
    return None


def crossing_record(
    points: Sequence[Row], quantity: str, target: float, axis: str
) -> dict[str, Any]:
    """The interval is where the curves of the points' 95% bounds cross. An end may be None."""
    bounds = (
        [{**point, quantity: point[f"{quantity}_interval"][side]} for point in points]
        for side in (0, 1)
    )
    ends = [crossing(curve, quantity, target, axis) for curve in bounds]
    return {
        "decoder": points[0]["decoder"],
        "quantity": quantity,
        "target": target,
        axis: crossing(points, quantity, target, axis),
        f"{axis}_interval": ends[::-1] if axis == "raw_ber" else ends,
    }
