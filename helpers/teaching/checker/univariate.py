"""Run the tests for a target on the line, and keep causes rather than their consequences."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from helpers.ground.arguments import Array
from helpers.teaching.checker import causes, dependence, evenness, fit, plots, repeats
from helpers.teaching.checker.evidence import Evidence, apart, first, tally
from helpers.teaching.checker.targets import Target


def examine(
    raw: Array, few: Array, target: Target, again: Callable[[int], Array], rng: np.random.Generator
) -> list[Evidence]:
    """Test the draws `raw`; `few` are those of the small calls. The shares sum to 1."""
    x = target.snap(raw)
    ordered = np.sort(x)
    stray = _outside(ordered, target) or _outside(np.sort(target.snap(few)), target, small=True)
    recurring = repeats.test(raw, ordered, target.mass, target.discrete, 0.05)
    misfit = fit.test(ordered, target, 0.55)
    order = dependence.test(x, dependence.ranks(x, rng), 0.3)
    even = evenness.test(ordered, target, 0.07, again)
    balanced = Evidence()
    if not target.discrete:
        mirrored = evenness.mirrored(ordered, target.cells, 0.02, rng)
        balanced = first([mirrored, evenness.centred(x, *target.moments, 0.01)])

    values = first([stray, misfit, recurring] if target.discrete else [stray, recurring, misfit])
    constant = ordered[0] == ordered[-1]
    if values and (stray or not recurring or target.discrete or constant):
        if cause := causes.explain(ordered, target):
            values = Evidence(values.p, cause, plots.fit(ordered, target))
        elif stray and recurring and not target.discrete and "rounded" in recurring.text:
            values = recurring.instead_of(values)
    if constant:
        return [values.instead_of(order, even, balanced)]
    # Dependent draws repeat and stray more than the other tests allow for.
    gap = abs(target.cells.count(ordered) / len(x) - target.cells.below).max()
    if order and not stray and (gap < 0.03 or "again and again" in order.text):
        order, values = order.instead_of(values), Evidence()
    if values or order or even:
        return [values.instead_of(balanced) if values else values, even, order]
    return [values, even, order, replace(balanced, picture=plots.fit(ordered, target))]


def _outside(ordered: Array, target: Target, small: bool = False) -> Evidence:
    """Any draw that the target cannot produce. This needs no share: it is never luck."""
    values, counts = np.unique(ordered, return_counts=True)
    lost = target.outside(values)
    if not lost.any():
        return Evidence()
    count, example = int(counts[lost].sum()), values[lost][counts[lost].argmax()]
    low, high = target.frozen.support() if target.frozen else (-np.inf, np.inf)
    if values[0] < low:
        where = "below {1}, down to {0}".format(*apart(values[0], low))
    elif values[-1] > high:
        where = "above {1}, up to {0}".format(*apart(values[-1], high))
    else:
        where = f"at values that have no probability, such as {example:.8g}"
    if values[0] < low and values[-1] > high:
        where += ", and above {1}, up to {0}".format(*apart(values[-1], high))
    who = "some draws of the small calls" if small else tally(count, len(ordered))
    text = f"Outside the target's support: {who}, {where}."
    return Evidence(0, text, plots.fit(ordered, target, strays=values[lost]))
