"""Checks on what inversion is given: an inverse CDF, and the probabilities to invert."""

import math
from typing import Any

import numpy as np

from helpers.ground.arguments import Array, count
from helpers.ground.functions import Function


class Ppf(Function):
    """An inverse CDF with finite values. A `scipy.stats` distribution stands for its own."""

    def __init__(self, ppf: Any) -> None:
        super().__init__(getattr(ppf, "ppf", getattr(ppf, "icdf", ppf)), "ppf")

    def at(self, *point: Any) -> float:
        value = self._one(point)
        if not math.isfinite(value):
            raise self._error(point, value)
        return value

    def _all_fine(self, values: Array) -> bool:
        return bool(np.isfinite(values).all())

    def _error(self, point: Any, value: Any) -> Exception:
        return ValueError(
            f"ppf is {value} at u = {float(point[0])!r}, but it must be finite for 0 < u < 1. "
            "Check the formula and its parameters; if it overflows, draw the logarithm instead."
        )


def probabilities(u: Any) -> Array:
    """Return `u` as an array of floats from 0 to 1."""
    try:
        array = np.asarray(u)
        if array.dtype.kind not in "iufO" or u is None or np.ma.is_masked(u):
            raise TypeError
        array = array.astype(float, copy=False)
    except (TypeError, ValueError):
        raise TypeError(f"u must be a real number or an array of them, not {u!r}.") from None
    if count(array.size) and not 0 <= array.min() <= array.max() <= 1:
        bad = array[~((array >= 0) & (array <= 1))][0]
        raise ValueError(f"u must be a probability, from 0 to 1, but holds {bad}.")
    return array
