"""Answers that dodge a problem must fail its real check cell, though their draws are right."""

from pathlib import Path

import nbformat
import numpy as np
import pytest
from scipy import special, stats

ROOT = Path(__file__).resolve().parents[2]


def by_inversion(mu, lam, size, rng):
    grid = np.geomspace(1e-3, 1e3, 20_000)
    return np.interp(rng.random(size), stats.invgauss(mu / lam, scale=lam).cdf(grid), grid)


def seeds_two_apart(seed, tasks, size):
    law = stats.invgauss(4 / 16, scale=16)
    return np.array([law.rvs(size, np.random.default_rng(seed + 2 * k)) for k in range(tasks)])


def on_the_rim(size, rng):
    x = (1 - rng.random(size)) ** -0.5
    return x**-1.5, (x - 1) * x**-1.5


def one_shock(shock, size, rng):
    cov = [[1.836e-3, 3.6e-5], [3.6e-5, 2.16e-4]]
    return rng.multivariate_normal([-0.1033, 0.00995], cov, size)


def gamma_by_inversion(shape, size, rng):
    return special.gammaincinv(shape, rng.random(size))


def one_table(thresholds, aliases, size, rng):
    return (np.cumsum([3, 5, 8, 11]) / 27).searchsorted(rng.random(size))


NO_HULL = {"hull_pdf": stats.norm.pdf, "hull_draws": lambda n, rng: rng.standard_normal(n)}
SHORTCUTS = [
    ("04", "p7-check-1", {"germination": lambda size, rng: rng.beta(8, 4, size)}),
    ("06", "p2-check-2", {"kept_darts": on_the_rim}),
    ("06", "p6-check-2", {"any_gamma": gamma_by_inversion}),
    ("07", "p4-check-1", {"mended": one_table}),
    ("09", "p5-check-2", {"stressed_returns": one_shock}),
    ("10", "p3-check-2", NO_HULL),
    ("11", "p2-check-2", {"by_rejection": by_inversion}),
    ("11", "p3-check-2", {"job": seeds_two_apart}),
    ("11", "p6-check-1", {"by_two_roots": by_inversion}),
]


@pytest.mark.parametrize("number, check_id, answer", SHORTCUTS)
def test_a_shortcut_earns_no_marks(number, check_id, answer):
    (path,) = ROOT.glob(f"solutions/{number}_*.ipynb")
    cells = {cell.id: cell.source for cell in nbformat.read(path, as_version=4).cells}
    problem = check_id.split("-")[0]
    names = {"display": lambda *reports: None}
    for cell_id, source in cells.items():
        if cell_id == check_id:
            break
        if cell_id.startswith(("p0-given", f"{problem}-given", f"{problem}-answer")):
            exec(source, names)
    with pytest.raises(AssertionError):
        exec(cells[check_id], names | answer)
