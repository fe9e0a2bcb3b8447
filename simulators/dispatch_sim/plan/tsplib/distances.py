"""TSPLIB's rules for distance. Published optima hold only with its very own rounding."""

from collections.abc import Callable, Sequence

import numpy as np

from dispatch_strategies.routers.tours.problem import Matrix

_PI, _EARTH_RADIUS_KM = 3.141592, 6378.388


def _nearest(values: Matrix) -> Matrix:
    return np.floor(values + 0.5)


def _gaps(points: Matrix) -> Matrix:
    """By axis, origin and end."""
    return np.abs(points.T[:, :, None] - points.T[:, None, :])


def _squares(points: Matrix) -> Matrix:
    return np.asarray(np.square(_gaps(points)).sum(axis=0))


def degrees(points: Matrix) -> Matrix:
    """A GEO coordinate is degrees, with the minutes after the point."""
    whole = np.trunc(points)
    return whole + (points - whole) * 5 / 3


def _geographical(points: Matrix) -> Matrix:
    lat, lon = degrees(points).T * _PI / 180
    east, north = np.cos(lon[:, None] - lon), np.cos(lat[:, None] - lat)
    cosine = ((1 + east) * north - (1 - east) * np.cos(lat[:, None] + lat)) / 2
    return np.asarray(np.floor(_EARTH_RADIUS_KM * np.arccos(cosine.clip(-1, 1)) + 1))


FROM_POINTS: dict[str, Callable[[Matrix], Matrix]] = {
    "EUC_2D": lambda points: _nearest(np.sqrt(_squares(points))),
    "EUC_3D": lambda points: _nearest(np.sqrt(_squares(points))),
    "CEIL_2D": lambda points: np.ceil(np.sqrt(_squares(points))),
    "FLOOR_2D": lambda points: np.floor(np.sqrt(_squares(points))),
    "MAN_2D": lambda points: _nearest(_gaps(points).sum(axis=0)),
    "MAX_2D": lambda points: _nearest(_gaps(points).max(axis=0)),
    "ATT": lambda points: np.ceil(np.sqrt(_squares(points) / 10)),
    "GEO": _geographical,
}

# One triangle by columns is the other by rows.
_TRIANGLES = {
    **dict.fromkeys(("UPPER_ROW", "LOWER_COL"), (np.triu_indices, 1)),
    **dict.fromkeys(("LOWER_ROW", "UPPER_COL"), (np.tril_indices, -1)),
    **dict.fromkeys(("UPPER_DIAG_ROW", "LOWER_DIAG_COL"), (np.triu_indices, 0)),
    **dict.fromkeys(("LOWER_DIAG_ROW", "UPPER_DIAG_COL"), (np.tril_indices, 0)),
}


def explicit(weights: Sequence[float], layout: str, size: int) -> Matrix:
    if layout == "FULL_MATRIX":
        rows, columns = np.indices((size, size)).reshape(2, -1)
    elif layout in _TRIANGLES:
        indices, offset = _TRIANGLES[layout]
        rows, columns = indices(size, offset)
    else:
        known = ", ".join(("FULL_MATRIX", *_TRIANGLES))
        raise ValueError(f"EDGE_WEIGHT_FORMAT is {layout or 'missing'}; it may be {known}")
    if len(weights) != len(rows):
        raise ValueError(
            f"EDGE_WEIGHT_SECTION has {len(weights)} numbers, "
            f"and a {layout} of DIMENSION {size} needs {len(rows)}"
        )
    matrix = np.zeros((size, size))
    matrix[columns, rows] = weights
    matrix[rows, columns] = weights
    return matrix
