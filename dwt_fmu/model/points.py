"""Tables written as two lists."""

from collections.abc import Sequence

from .context import Context


def distinct_points(
    places: Sequence[float], values: Sequence[float], context: Context, key: str
) -> tuple[list[float], list[float]]:
    """The points in order. One that is listed twice must have the same value both times."""
    if len(places) != len(values):
        raise context.error(key, f"its lists differ in length: {len(places)} and {len(values)}")
    points: dict[float, float] = {}
    for place, value in zip(places, values, strict=True):
        if points.setdefault(place, value) != value:
            raise context.error(
                key, f"has two values at {place:g}: {points[place]:g} and {value:g}"
            )
    order = sorted(points)
    return order, [points[place] for place in order]
