"""Linear interpolation between scattered points of a plane or a volume.

SciPy's LinearNDInterpolator makes a threaded LAPACK call for every cell. On a machine whose cores
are busy, as in a sweep, that took 10 s for 1,000 triangles, so only its triangulation is used.
"""

import numpy as np
from numpy.typing import NDArray

from ..arrays import Floats

_CANDIDATES = 24


class Triangulation:
    def __init__(self, points: Floats, values: Floats) -> None:
        from scipy.spatial import Delaunay, KDTree, QhullError

        try:
            corners = Delaunay(points).simplices
        except QhullError:  # the points enclose nothing
            corners = np.empty((0, points.shape[1] + 1), dtype=int)
        edges = points[corners[:, 1:]] - points[corners[:, :1]]
        # A regular grid leaves some cells with no volume.
        solid = np.abs(np.linalg.det(edges)) > 1e-9 * np.linalg.norm(edges, axis=2).prod(axis=1)
        corners = corners[solid]
        self._origins, self._inverses = points[corners[:, 0]], np.linalg.inv(edges[solid])
        self._values = values[corners]
        self._centres = KDTree(points[corners].mean(axis=1))

    def __call__(self, places: Floats) -> Floats:
        """Values at the places, and NaN at those outside the points."""
        count = len(self._origins)
        if count == 0:
            return np.full((len(places), self._values.shape[-1]), np.nan)
        nearest = self._centres.query(places, k=min(_CANDIDATES, count))[1]
        values = self._among(places, nearest.reshape(len(places), -1))
        for row in np.flatnonzero(np.isnan(values).any(axis=1)):  # a long cell's centre is far off
            values[row] = self._among(places[row, None], np.arange(count)[None, :])[0]
        return values

    def _among(self, places: Floats, cells: NDArray[np.int_]) -> Floats:
        """Interpolate in whichever of its row of `cells` holds each place."""
        offsets = places[:, None, :] - self._origins[cells]
        shares = np.einsum("pci,pcij->pcj", offsets, self._inverses[cells])
        shares = np.concatenate([1 - shares.sum(axis=2, keepdims=True), shares], axis=2)
        best = np.arange(len(places)), shares.min(axis=2).argmax(axis=1)
        values = np.einsum("pi,pij->pj", shares[best], self._values[cells[best]])
        return np.where(shares[best].min(axis=1, keepdims=True) >= -1e-9, values, np.nan)
