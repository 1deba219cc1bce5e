"""Test the counts in the cells against their probabilities, and say how they differ."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from helpers.ground.arguments import Array
from helpers.teaching.checker import plots
from helpers.teaching.checker.cells import Cells
from helpers.teaching.checker.evidence import (
    FALSE_ALARM,
    Evidence,
    against,
    apart,
    binomial_p,
    g_test,
    tally,
    tally_against,
)
from helpers.teaching.checker.targets import Target

SHAPES = (  # for each score, the words for too little and for too much of it
    ("The draws tend to be too small", "The draws tend to be too large"),
    ("The draws are not spread out enough", "The draws are too spread out"),
    ("The draws are skewed too far to the left", "The draws are skewed too far to the right"),
    ("The tails are too thin", "The tails are too fat"),
)


@dataclass(frozen=True)
class Stretch:
    """The cells from bound `start` to bound `stop`, and the p-value of their count."""

    p: float
    start: int
    stop: int


def test(ordered: Array, target: Target, share: float) -> Evidence:
    """All tests of fit on the sorted draws."""
    cells, level = target.cells, FALSE_ALARM * share
    seen = cells.count(ordered)
    p_shape, words = shape_test(seen, cells)
    p_groups, worst = group_test(seen, cells), _worst_stretch(seen, cells)
    far, cut = _ends(seen, cells)
    p_shape, p_far, p_cut = p_shape / 0.45, far.p / 0.1, cut.p / 0.15
    p = min(p_shape, p_far, p_cut, p_groups / 0.15, worst.p / 0.15)
    if p >= level:
        return Evidence(p / share)

    n, marked = len(ordered), worst
    inside_right = _fits_between(seen, cells, cut.start, cut.stop)
    if p_cut < level and inside_right:
        text, marked = _cut_text(ordered, cells, cut), _cut_side(cells, cut)
    elif (
        p_far < level and seen[far.stop] - seen[far.start] <= max(n / 2000, 1) and p_shape >= level
    ):
        text, marked = _far_text(ordered, seen, cells, far), far
    elif p_shape < level and not target.discrete:
        if worst.p > 0.01:  # no one stretch stands out: the fault is spread over the whole
            marked = Stretch(1, 0, 0)
        where = _stretch_text(ordered, seen, target, worst) if worst.p <= 0.01 else ""
        text = f"{words}{_moment_text(ordered, target)}. {where}".strip()
    else:
        kind = "The probabilities are off" if target.discrete else "The shape is off"
        if target.discrete:
            marked = _worst_stretch(seen, cells, single=True)
            marked = marked if marked.p < level else worst
        text = f"{kind}{_moment_text(ordered, target)}. "
        text += _stretch_text(ordered, seen, target, marked)
    span = cells.bounds[[marked.start, marked.stop]] if marked.stop else None
    return Evidence(p / share, text, plots.fit(ordered, target, span))


def shape_test(seen: Array, cells: Cells) -> tuple[float, str]:
    """Test location, spread, skew and tails by Chernoff's bound, which holds for any target."""
    scores, slopes, cumulants = cells.scores
    totals = scores @ np.diff(seen)
    surprise = (np.outer(totals, slopes) - seen[-1] * cumulants).max(axis=1)
    k = int(np.argmax(abs(totals) * [1, 1, 0.7, 0.5] * (surprise >= min(surprise.max(), 14))))
    return 2 * len(scores) * float(np.exp(-surprise.max())), SHAPES[k][int(totals[k] > 0)]


def group_test(seen: Array, cells: Cells, sizes: tuple[int, ...] = (6, 24, 200)) -> float:
    """Compare histograms with few and with many bars."""
    n = seen[-1]
    cuts = [cells.groups(most, n) for most in sizes]
    tests = [g_test(np.diff(seen[c]), n * np.diff(cells.below[c]), len(c) - 2) for c in cuts]
    return len(tests) * min(p for p, _ in tests)


def _worst_stretch(seen: Array, cells: Cells, single: bool = False) -> Stretch:
    """Among runs of 1, 2, 4, ... cells, the one whose count is least believable."""
    n, last = seen[-1], len(seen) - 1
    widths = [1] if single else 2 ** np.arange(max(int(last - 1).bit_length(), 1))
    starts = [np.arange(0, last, max(width // 4, 1)) for width in widths]
    start = np.concatenate(starts)
    stop = np.concatenate([s + w for s, w in zip(starts, widths, strict=True)]).clip(max=last)
    count, chance = seen[stop] - seen[start], _chance(cells, start, stop)
    surprise = special.rel_entr(count, n * chance) + special.rel_entr(n - count, n * (1 - chance))
    k = np.argmax(surprise)
    return Stretch(len(start) * binomial_p(count[k], n, chance[k]), start[k], stop[k])


def _chance(cells: Cells, start: Array | int, stop: Array | int) -> Array:
    """The probability between two bounds, allowing for the CDF's rounding."""
    return np.clip(cells.below[stop] - cells.below[start], 1e-15, 1 - 1e-15)


def _ends(seen: Array, cells: Cells) -> tuple[Stretch, Stretch]:
    """Test whether the extreme draws lie too far out, and whether they stop too soon."""
    n, last = seen[-1], len(seen) - 1
    start, stop = int(np.searchsorted(seen, 1)) - 1, int(np.searchsorted(seen, n))
    tails = [(0, start + 1), (stop - 1, last)]
    far = min((Stretch(2 * n * float(_chance(cells, *t)), *t) for t in tails), key=lambda s: s.p)
    left, right = cells.below[start], 1 - cells.below[stop]
    p_cut = 3 * min((1 - max(left, right)) ** n, special.bdtr(1, n, min(left + right, 1)))
    return far, Stretch(p_cut, start, stop)


def _fits_between(seen: Array, cells: Cells, start: int, stop: int) -> bool:
    """Whether the draws fit the target restricted to their own range."""
    low, high = cells.below[[start, stop]]
    if stop - start < 2 or high <= low:
        return True
    inner = Cells(
        cells.edges[start : stop - 1], (cells.below[start + 1 : stop] - low) / (high - low)
    )
    return group_test(seen[start : stop + 1], inner) > 1e-6


def _cut_side(cells: Cells, cut: Stretch) -> Stretch:
    if cells.below[cut.start] > 1 - cells.below[cut.stop]:
        return Stretch(cut.p, 0, cut.start)
    return Stretch(cut.p, cut.stop, len(cells.chance))


def _cut_text(ordered: Array, cells: Cells, cut: Stretch) -> str:
    n, width = len(ordered), ordered[-1] - ordered[0]
    ends = [0 if abs(x) < 1e-3 * width else x for x in ordered[[0, -1]]]
    sides = zip(
        ("below", "above"), apart(*ends), (cells.below[cut.start], 1 - cells.below[cut.stop]),
        strict=True,
    )  # fmt: skip
    missing = [(f"{side} {end}", chance) for side, end, chance in sides if n * chance > 5]
    chance = sum(chance for _, chance in missing)
    due = f"{chance:.0%} of them" if chance > 0.05 else f"about {float(f'{n * chance:.2g}'):,.0f}"
    hint = (
        "Is a sign, a branch or part of a range missing?"
        if chance > 0.2
        else "Does a range, a table or a proposal stop short?"
    )
    return f"No draw lies {' or '.join(place for place, _ in missing)}, where {due} should. {hint}"


def _far_text(ordered: Array, seen: Array, cells: Cells, far: Stretch) -> str:
    n, left = len(ordered), far.start == 0
    extreme = apart(ordered[0 if left else -1], float(cells.quantile(0.5)))[0]
    rare = np.searchsorted(cells.below, 0.01 / n if left else 1 - 0.01 / n)
    count = max(seen[rare] if left else n - seen[rare], 1)
    return (
        f"A draw of {extreme} is too {'low' if left else 'high'} to be believed (that far out: "
        f"{tally(count, n)}). Look for a rare branch, or an entry that is never filled in."
    )


def _stretch_text(ordered: Array, seen: Array, target: Target, stretch: Stretch) -> str:
    cells, start, stop = target.cells, stretch.start, stretch.stop
    n, chance = len(ordered), cells.below[stop] - cells.below[start]
    a, b = cells.bounds[[start, stop]]
    low, high = apart(*np.clip([a, b], *cells.quantile([1e-9, 1 - 1e-9])))
    if np.isfinite(b) and target.mass(np.array([b]))[0] > 0.999 * chance > 0:
        where = f"The value {b:.10g} makes up"
    elif cells.below[start] < 0.01 / n:
        where = f"Values up to {high} make up"
    elif cells.below[stop] > 1 - 0.01 / n:
        where = f"Values above {low} make up"
    else:
        where = f"Values above {low} and up to {high} make up"
    return f"{where} {tally_against(seen[stop] - seen[start], n, chance)}."


def _moment_text(ordered: Array, target: Target) -> str:
    """The mean or the variance, whichever is more clearly wrong."""
    (mean, variance), root_n = target.moments, np.sqrt(len(ordered))
    errors = ordered - mean
    squares = (errors - errors.mean()) ** 2
    z_mean = abs(errors.mean()) / np.sqrt(variance) * root_n
    z_variance = abs(squares.mean() - variance) / max(squares.std(), variance) * root_n
    if z_mean > max(z_variance, 4):
        return f": the mean is {against(mean + errors.mean(), mean)}"
    return f": the variance is {against(squares.mean(), variance)}" if z_variance > 4 else ""
