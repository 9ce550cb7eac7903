"""A town's aerodynamic properties from the size and spacing of its buildings. Lengths in m."""

from math import exp

from .air import VON_KARMAN

# Macdonald, Griffiths & Hall (1998) for a staggered array of cubes, as Heath et al. quote them.
_ARRANGEMENT, _DRAG_CORRECTION, _DRAG = 4.4, 0.55, 1.2


def macdonald_displacement(building_height: float, plan_density: float) -> float:
    """Heath eq. 4."""
    return float(building_height * (1 + _ARRANGEMENT**-plan_density * (plan_density - 1)))


def macdonald_roughness(
    building_height: float, displacement: float, frontal_density: float
) -> float:
    """Heath eq. 3."""
    exposed = 1 - displacement / building_height
    drag = 0.5 * _DRAG_CORRECTION * _DRAG / VON_KARMAN**2 * exposed * frontal_density
    return building_height * exposed * exp(-(drag**-0.5))


def canopy_attenuation(frontal_density: float) -> float:
    """The constant a of Heath eq. 2."""
    return 9.6 * frontal_density


def esdu_displacement(building_height: float, roughness: float, plan_density: float) -> float:
    """Balduzzi eq. 9, after ESDU."""
    return building_height - 4.3 * roughness * (1 - plan_density)


def popovac_roughness(building_height: float, plan_density: float) -> float:
    """Popovac Table 1."""
    return 0.08 * plan_density * building_height
