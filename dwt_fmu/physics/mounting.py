"""Where to put a turbine on a pitched-roof house: Heath, Walshe & Watson (2007), Tables 1–3.

A local effect coefficient multiplies the area's mean speed at roof height. The houses stand in
streets that run north to south, with their gables to the north and south.
"""

from dataclasses import dataclass

from .angles import COMPASS

HEATH_DENSITY = 0.22  # plan and frontal, of the only estate that was simulated


@dataclass(frozen=True)
class MountingPoint:
    relative_height: float  # z / H
    coefficients: tuple[float, ...]  # N, NE, … NW; or one mean over an even wind rose


# Only the north gable is given for all eight winds (Table 3); the south gable is its mirror
# image, by the paper's own rule of symmetry. For the rest the tables give just the mean.
MOUNTING_POINTS = {
    "north-gable": MountingPoint(1.3, (1.2, 0.7, 0.7, 1.0, 1.3, 1.0, 0.6, 0.7)),
    "south-gable": MountingPoint(1.3, (1.3, 1.0, 0.7, 0.7, 1.2, 0.7, 0.6, 1.0)),
    "roof-centre": MountingPoint(1.3, (0.9,)),
    "front": MountingPoint(1.3, (1.0,)),
    "corner-at-ridge": MountingPoint(1.0, (0.6,)),
    "corner-below-ridge": MountingPoint(0.8, (0.5,)),
}

CASES = (
    "at 0.8 × roof height",
    "at roof height",
    "at 1.3 × roof height",
    "3 m mast, below the ridge",
    "3 m mast, above the ridge",
)

# For each prevailing wind, the best position and its coefficient in each of the CASES.
# fmt: off
_BEST = {
    "N": (("south corners", 0.6), ("south corners", 1.0), ("south gable or centre", 1.3),
          ("south corners", 0.6), ("south gable or centre", 1.3)),
    "NE": (("SE corner", 0.6), ("SE corner", 0.9), ("SE corner", 1.1),
           ("SE corner", 0.6), ("south gable", 1.0)),
    "E": (("gable ends", 0.3), ("east front", 0.5), ("east front or centre", 0.9),
          ("gable ends", 0.4), ("centre", 0.9)),
    "SE": (("NE corner", 0.6), ("NE corner", 0.8), ("NE corner", 1.1),
           ("NE corner", 0.6), ("north gable", 1.0)),
    "S": (("north corners", 0.6), ("north corners", 1.0), ("north gable or centre", 1.3),
          ("north corners", 0.7), ("north gable or centre", 1.3)),
    "SW": (("NW corner", 0.6), ("NW corner", 0.8), ("NW corner", 1.1),
           ("NW corner", 0.6), ("north gable", 1.0)),
    "W": (("gable ends", 0.3), ("west front", 0.5), ("west front or centre", 0.9),
          ("gable ends", 0.4), ("centre", 0.9)),
    "NW": (("SW corner", 0.6), ("SW corner", 0.8), ("SW corner", 1.1),
           ("SW corner", 0.6), ("south gable", 1.0)),
    "even": (("corners", 0.5), ("corners", 0.6), ("fronts", 1.0),
             ("corners", 0.5), ("gable ends or centre", 0.9)),
}
# fmt: on


def best_positions(
    prevailing: float | None, street_orientation: float = 0.0
) -> dict[str, tuple[str, float]]:
    """Heath's advice for a prevailing direction (None: an even rose), by case.

    Positions are named as if the street ran north to south: their "north" is the bearing
    `street_orientation`.
    """
    wind = "even"
    if prevailing is not None:
        wind = COMPASS[int((prevailing - street_orientation + 22.5) // 45) % 8]
    return dict(zip(CASES, _BEST[wind], strict=True))
