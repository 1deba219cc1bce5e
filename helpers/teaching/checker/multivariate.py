"""Test draws against a multivariate normal.

If the draws are right, each coordinate is normal, and what is new in each coordinate given the
earlier ones (the whitened draws) is a set of independent standard normals.
"""

from dataclasses import replace
from itertools import combinations
from typing import Any

import numpy as np
from scipy import linalg, special, stats

from helpers.ground.arguments import Array
from helpers.teaching.checker import dependence, evenness, fit, plots, repeats
from helpers.teaching.checker.cells import ulp
from helpers.teaching.checker.evidence import Evidence, against, first, tally
from helpers.teaching.checker.targets import continuous

DETERMINED = 1e-6  # a coordinate with less of its variance unexplained is a function of others
ROWS = 4096  # draws handled at a time
FACTOR = "The factor A in `mean + A @ z` must satisfy `A @ A.T == cov`."


class Normal:
    """The target: its `free` coordinates determine the others, if there are any."""

    def __init__(self, frozen: Any) -> None:
        self.mean, self.cov = np.asarray(frozen.mean, float), np.asarray(frozen.cov, float)
        variances = np.diag(self.cov)
        if not (np.isfinite(self.mean).all() and variances.max() > 0):
            raise ValueError("target needs a finite mean and a covariance that is not all zero.")
        self.sd = np.sqrt(np.where(variances > 0, variances, variances.max()))
        self.corr = self.cov / np.outer(self.sd, self.sd)
        if abs(self.corr - self.corr.T).max() > 1e-8:
            raise ValueError("target has a covariance that is not symmetric.")
        _, pivots, rank, _ = linalg.lapack.dpstrf(self.corr, tol=DETERMINED)
        self.free, self.bound = np.sort(pivots[:rank] - 1), np.sort(pivots[rank:] - 1)
        free = self.corr[np.ix_(self.free, self.free)]
        self.whitener = linalg.inv(linalg.cholesky(free))
        self.slopes = linalg.solve(free, self.corr[np.ix_(self.free, self.bound)])
        self.grain = ulp(abs(self.mean) + self.sd) / self.sd  # the spacing of floats, in sds

    def standardize(self, x: Array, rng: np.random.Generator, columns: Any = slice(None)) -> Array:
        """Give each coordinate mean 0 and variance 1, and smooth over coarse floats."""
        s = (x[:, columns] - self.mean[columns]) / self.sd[columns]
        if np.max(self.grain[columns]) > 1e-9:
            s += (rng.random(s.shape) - 0.5) * self.grain[columns]
        return s

    def off_support(self, s: Array) -> int:
        """How many standardized draws break a linear relation that a singular target imposes."""
        noise = (1e-9 + self.grain.max() ** 2) * (1 + np.sum(self.slopes**2, axis=0))
        errors = s[:, self.bound] - s[:, self.free] @ self.slopes
        return int((abs(errors) > 8 * np.sqrt(DETERMINED + noise)).any(axis=1).sum())


def examine(x: Array, target: Normal, rng: np.random.Generator) -> list[Evidence]:
    """Test the draws x. The shares sum to 1."""
    n, d = x.shape
    white, lost = np.empty((n, len(target.free)), np.float32), 0
    sums, products = np.zeros(d), np.zeros((d, d))
    for start in range(0, n, ROWS):
        s = target.standardize(x[start : start + ROWS], rng)
        white[start : start + ROWS] = (s[:, target.free] @ target.whitener).clip(-1e6, 1e6)
        sums, products, lost = (
            sums + s.sum(axis=0),
            products + s.T @ s,
            lost + target.off_support(s),
        )
    mean = sums / n
    cov = (products - n * np.outer(mean, mean)) / (n - 1)
    stray = Evidence(
        float(lost == 0),
        f"Outside the target's support: {tally(lost, n)}. The covariance is singular, so some "
        "coordinates must be exact linear functions of the others.",
        plots.cloud(x, target.mean, target.cov, target.free[0], target.bound[0]) if lost else None,
    )
    location, spread = _mean(x, mean, target, 0.1), _covariance(x, cov, target, 0.2)
    recurring, shape, even = _coordinates(x, target, rng, 0.25)
    squares = np.einsum("ij,ij->i", white, white, dtype=float)
    radius = _radius(squares, white.shape[1], 0.1)
    chosen = np.unique(np.linspace(0, white.shape[1] - 1, 6).round().astype(int))
    ranks = {int(target.free[k]): dependence.ranks(white[:, k], rng) for k in chosen}
    joint = _joint(white, ranks, target.free, 0.15)
    order = _order(white, ranks, dependence.ranks(squares, rng), target.free, 0.2)

    values = first([recurring, spread, stray, shape, joint, radius])
    if location and not (spread or recurring):
        location, values = location.instead_of(values), Evidence()
    gross = max(abs(mean).max(), abs(cov - target.corr).max()) > 0.1
    if order and (not gross or "again and again" in order.text):
        return [order.instead_of(location, values), even]
    if values and not spread:
        return [values.instead_of(location), even, order]
    return [location, values, even, order]


def _mean(x: Array, mean: Array, target: Normal, share: float) -> Evidence:
    n, white = len(x), mean[target.free] @ target.whitener
    j = int(abs(mean).argmax())
    p_each = 2 * len(mean) * special.ndtr(-abs(mean[j]) * np.sqrt(n))
    p = 2 * min(p_each, special.chdtrc(len(white), n * white @ white))
    seen = target.mean + mean * target.sd
    text = f"The mean of `x[:, {j}]` is {against(seen[j], target.mean[j])}."
    if (abs(seen) < 5 * target.sd / np.sqrt(n)).all():
        text += " Is the mean never added?"
    return Evidence(p / share, text, plots.cloud(x, target.mean, target.cov, j, j))


def _covariance(x: Array, cov: Array, target: Normal, share: float) -> Evidence:
    """Exact tests of the whitened variances and correlations, and a bound on the eigenvalues."""
    n, r = len(x), len(target.free)
    white = target.whitener.T @ cov[np.ix_(target.free, target.free)] @ target.whitener
    if not np.isfinite(white).all():
        return Evidence(0, "Some draws are so large that their squares overflow.")
    variances = np.r_[np.diag(white), np.diag(cov)[target.free]].clip(1e-300)
    totals, df = (n - 1) * np.r_[variances, np.trace(white)], (n - 1) * np.r_[np.ones(2 * r), r]
    p_variance = (
        2 * len(df) * np.minimum(special.chdtr(df, totals), special.chdtrc(df, totals)).min()
    )
    largest = abs(np.triu(white / np.sqrt(np.outer(variances[:r], variances[:r])), 1)).max()
    p_corr = max(r * (r - 1) / 2, 1) * special.betaincc(0.5, (n - 2) / 2, min(largest**2, 1))
    # The singular values of a matrix of normals (Davidson and Szarek).
    stretch = abs(np.sqrt(linalg.eigvalsh(white).clip(0)) - 1).max()
    p_eigen = 2 * np.exp(-(max(stretch * np.sqrt(n - 1) - np.sqrt(r), 0) ** 2) / 2)
    evidence = Evidence(min(p_variance / 0.45, p_corr / 0.45, p_eigen / 0.1) / share)
    if not evidence:
        return evidence
    errors = abs(cov - target.corr) / np.sqrt((1 + target.corr**2) / n)
    i, j = sorted(map(int, np.unravel_index(errors.argmax(), errors.shape)))
    seen = cov * np.outer(target.sd, target.sd)
    what = f"variance of `x[:, {i}]`" if i == j else f"covariance of `x[:, {i}]` and `x[:, {j}]`"
    text = f"The {what} is {against(seen[i, j], target.cov[i, j])}."
    if errors.max() < 4:
        text = "The covariance is close entry by entry, but wrong for a combination of coordinates."
    picture = plots.cloud(x, target.mean, target.cov, i, j, errors=cov - target.corr)
    return Evidence(evidence.p, f"{text} {_wrong_factor(seen, target, n)}", picture)


def _wrong_factor(seen: Array, target: Normal, n: int) -> str:
    """The common slip that would give the covariance that was seen."""
    cov = target.cov
    slips = [
        (cov, ""),
        (cov @ cov, "It looks as if `cov` itself is used as the factor."),
        (np.diag(np.diag(cov)), "The coordinates look independent: only the diagonal is used."),
        (np.eye(len(cov)), "It looks as if no factor is applied."),
        (linalg.pinvh(cov), "It looks as if covariance and precision are swapped."),
        (np.diag(linalg.eigvalsh(cov)), "It looks as if the eigen-factor is transposed."),
    ]
    if len(target.bound) == 0:
        lower = target.sd[:, None] * linalg.cholesky(target.corr, lower=True)
        slips.insert(1, (lower.T @ lower, "It looks as if the Cholesky factor is transposed."))
    for guess, hint in slips:
        variances = abs(np.diag(guess))
        if (abs(seen - guess) <= 7 * np.sqrt(np.outer(variances, variances) / n)).all():
            return f"{hint} {FACTOR}".strip()
    return FACTOR


def _coordinates(
    x: Array, target: Normal, rng: np.random.Generator, share: float
) -> list[Evidence]:
    """Test each coordinate on its own, for repeats, for fit and for too good a fit."""
    normal, each = continuous(stats.norm(), 1 / 128), share / len(target.free)
    tests = []
    for j in target.free:
        column = np.ascontiguousarray(x[:, j : j + 1])
        ordered = np.sort(column, axis=0)
        mass = np.vectorize(lambda _, j=j: 8 * target.grain[j], otypes=[float])
        recurring = repeats.test(column[:, 0], ordered[:, 0], mass, False, 0.1 * each)
        s = (ordered[:, 0] - target.mean[j]) / target.sd[j]
        if target.grain[j] > 1e-9:
            s = np.sort(target.standardize(x, rng, j))
        even = [evenness.test(s, normal, 0.1 * each), evenness.centred(s, 0, 1, 0.1 * each)]
        if target.grain[j] > 1e-9:
            even.pop()
        where = f"In `x[:, {j}]`"
        plain = target.mean[j] == 0 and target.sd[j] == 1
        shape = _at(fit.test(s, normal, 0.7 * each), where if plain else f"{where}, standardized")
        tests.append([_at(recurring, where), shape, first(even)])
        tests = [[first(kind) for kind in zip(*tests, strict=True)]]  # keep one figure's data
    return tests[0]


def _at(evidence: Evidence, where: str) -> Evidence:
    return replace(evidence, text=f"{where}: {evidence.text[:1].lower()}{evidence.text[1:]}")


def _radius(squares: Array, rank: int, share: float) -> Evidence:
    evidence = fit.test(np.sort(squares), continuous(stats.chi2(rank), 1 / 128), share)
    where = (
        f"Each coordinate looks normal, but not the whole. The quadratic form should be χ²({rank})"
    )
    return _at(evidence, where)


def _joint(white: Array, ranks: dict[int, Array], names: Array, share: float) -> Evidence:
    """Dependence between coordinates that the covariance does not account for."""
    groups = [group for m in (2, 3, 4) for group in combinations(ranks, m)]
    tests = [(2 * len(groups) * dependence.table_test([ranks[j] for j in g]), g) for g in groups]
    p, a, b = _strongest(_gram(white, 0, sizes=True), len(white), distinct=True)
    tests.append((2 * p, (int(names[a]), int(names[b]))))
    found = []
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


def _order(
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
        p, i, j = _strongest(_gram(white, 1, sizes), len(white) - 1)
        u, v = special.ndtr(white[:, i]), special.ndtr(white[:, j])
        pairs.append((p / 0.15, 1, f"`x[:, {names[i]}]`", u, f"`x[:, {names[j]}]`", v))
    for p, lag, one, u, other, v in pairs:
        later = "the next draw" if lag == 1 else f"the draw {lag:,} later"
        text = (
            f"Draws are dependent: {one} in one tells about {other} in {later}. {dependence.FRESH}"
        )
        labels = one.strip("`"), f"{other.strip('`')}, {later}"
        tests.append(Evidence(p / share, text, plots.pairs([u[:-lag], v[lag:]], labels)))
    return first(tests)


def _gram(white: Array, lag: int, sizes: bool) -> Array:
    """Sums of products of the signs of all coordinates, `lag` draws apart; or, with `sizes`, of
    the signs of their sizes less the median size."""
    total = np.zeros((white.shape[1], white.shape[1]))
    medians = np.median(abs(white[:ROWS]) if sizes else white[:ROWS], axis=0)
    centre = special.ndtri(0.75) if sizes else 0.0
    # A coordinate with a wrong mean or spread is another test's business.
    usable = abs(medians - centre) < 7 / np.sqrt(min(ROWS, len(white)))
    sums = np.zeros(white.shape[1])
    for start in range(0, len(white) - lag, ROWS):
        block = white[start : start + ROWS + lag]
        signs = np.sign((abs(block) if sizes else block) - np.float32(centre)) * usable
        total += signs[: len(signs) - lag].T @ signs[lag:]
        sums += signs[lag:].sum(axis=0)
    return total - np.outer(sums, sums) / len(white)


def _strongest(gram: Array, n: int, distinct: bool = False) -> tuple[float, int, int]:
    """The p-value and the place of the largest of these sums of n random signs."""
    gram = abs(np.triu(gram, 1) if distinct else gram)
    i, j = np.unravel_index(gram.argmax(), gram.shape)
    return 2 * gram.size * float(special.ndtr((1 - gram[i, j]) / np.sqrt(n))), int(i), int(j)
