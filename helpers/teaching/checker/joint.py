"""Test whitened vector draws for dependence, between coordinates and between draws."""

from itertools import combinations

import numpy as np
from scipy import special

from helpers.ground.arguments import Array
from helpers.teaching.checker import dependence, plots
from helpers.teaching.checker.evidence import Evidence, first
from helpers.teaching.checker.whitening import ROWS


def test_coordinates(white: Array, ranks: dict[int, Array], names: Array, share: float) -> Evidence:
    """Dependence between coordinates that the covariance does not account for."""
    groups = [group for m in (2, 3, 4) for group in combinations(ranks, m)]
    tests = [(2 * len(groups) * dependence.table_test([ranks[j] for j in g]), g) for g in groups]
    p, a, b = _strongest(_gram(_signs(white, sizes=True), 0), len(white), distinct=True)
    tests.append((2 * p, (int(names[a]), int(names[b]))))
    found: list[Evidence] = []
    for p, group in tests:
        evidence = Evidence(p / share)
        if evidence and not any(found):
            labels = [f"x[:, {j}]" for j in group]
            text = (
                f"The coordinates {' and '.join(f'`{label}`' for label in labels)} depend on each "
                "other in a way that their covariance does not explain, so they are not jointly "
                "normal. Does each get a normal draw of its own, with no shared radius or sign?"
            )
            columns = [special.ndtr(white[:, np.searchsorted(names, j)]) for j in group]
            axes = f"{labels[0]}, whitened", f"{labels[1]}, whitened"
            evidence = Evidence(evidence.p, text, plots.pairs(columns, axes))
        found.append(evidence)
    return first(found)


def test_draws(
    white: Array, ranks: dict[int, Array], radius: Array, names: Array, share: float
) -> Evidence:
    """Dependence between draws: within a coordinate, in the radius, and across coordinates."""
    start = min(ranks)
    tests = [dependence.test(white[:, 0], ranks[start], 0.3 * share)]
    series = {f"`x[:, {j}]`": ranks[j] for j in sorted({*list(ranks)[:3], max(ranks)})}
    series["the distance from the mean"] = radius
    lags, z, p = dependence.strongest_lags(
        np.vstack([dependence.waves(u, 1) for u in series.values()])
    )
    a, b = np.unravel_index(abs(z).argmax(), z.shape)
    pairs = [(p / 0.4, lags[a, b], *list(series.items())[a], *list(series.items())[b])]
    for sizes in (False, True):
        p, i, j = _strongest(_gram(_signs(white, sizes), 1), len(white) - 1)
        u, v = special.ndtr(white[:, i]), special.ndtr(white[:, j])
        pairs.insert(-1, (p / 0.15, 1, f"`x[:, {names[i]}]`", u, f"`x[:, {names[j]}]`", v))
    for p, lag, one, u, other, v in pairs:
        later = "the next draw" if lag == 1 else f"the draw {lag:,} later"
        text = (
            f"Draws are dependent: {one} in one tells about {other} in {later}. {dependence.FRESH}"
        )
        labels = one.strip("`"), f"{other.strip('`')}, {later}"
        tests.append(Evidence(p / share, text, plots.pairs([u[:-lag], v[lag:]], labels)))
    return first(tests)


def _signs(white: Array, sizes: bool) -> Array:
    """Which side of its median each entry lies on or, with `sizes`, its absolute value does."""
    median = np.float32(special.ndtri(0.75))
    signs = (((white > median) | (white < -median)) if sizes else white > 0).view(np.int8)
    signs *= 2
    signs -= 1
    return signs


def _gram(signs: Array, lag: int) -> Array:
    """Centred sums of products of the signs of all coordinates, `lag` draws apart."""
    total, sums = np.zeros((signs.shape[1], signs.shape[1])), np.zeros(signs.shape[1])
    for start in range(0, len(signs) - lag, ROWS):
        block = signs[start : start + ROWS + lag].astype(np.float32)
        total += block[: len(block) - lag].T @ block[lag:]
        sums += np.ones(len(block) - lag, np.float32) @ block[lag:]
    return total - np.outer(sums, sums) / len(signs)


def _strongest(gram: Array, n: int, distinct: bool = False) -> tuple[float, int, int]:
    """The p-value and the place of the largest of these sums of n random signs."""
    gram = abs(np.triu(gram, 1) if distinct else gram)
    i, j = np.unravel_index(gram.argmax(), gram.shape)
    return 2 * gram.size * float(special.ndtr((1 - gram[i, j]) / np.sqrt(n))), int(i), int(j)
