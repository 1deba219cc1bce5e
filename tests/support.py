"""What the tests of many lectures share."""

import tracemalloc

import numpy as np
from scipy import stats

ALPHA = 1e-4  # level of every seeded goodness-of-fit test
LARGEST_UNIFORM = 1 - 2.0**-53


def size_for(function):
    """Draws for a goodness-of-fit test: loops get fewer."""
    return 30_000 if function.__name__.endswith("_loop") else 1_000_000


def fit(draws, distribution):
    """The p-value of draws against a frozen SciPy distribution, or a continuous CDF."""
    draws = np.asarray(draws)
    if not hasattr(distribution, "pmf"):
        u = getattr(distribution, "cdf", distribution)(draws)
        bins = np.histogram(u, bins=min(100, len(u) // 20), range=(0, 1))[0]
        return 2 * min(stats.kstest(u, "uniform").pvalue, stats.chisquare(bins).pvalue)
    cuts = np.unique(distribution.ppf(np.linspace(0.001, 0.999, 200)))
    cuts = cuts[distribution.sf(cuts) > 1e-12]
    expected = np.diff([0, *distribution.cdf(cuts), 1]) * len(draws)
    counts = np.bincount(np.searchsorted(cuts, draws), minlength=len(expected))
    return stats.chisquare(counts, expected).pvalue


def assert_fits(draws, distribution):
    assert fit(draws, distribution) > ALPHA


def assert_rate(run, rate):
    """The run's proposals are a plausible negative binomial count at this acceptance rate."""
    failures = stats.nbinom(len(run.samples), rate)
    rejected = run.proposals - len(run.samples)
    assert min(failures.cdf(rejected), failures.sf(rejected - 1)) > ALPHA / 2


class Rigged(np.random.Generator):
    """A Generator whose `random` gives the listed values first, and honest ones afterwards."""

    def __init__(self, *values):
        super().__init__(np.random.PCG64(0))
        self.values = list(values)

    def random(self, size=None):
        u = np.array(super().random(size))
        n = min(u.size, len(self.values))
        u.flat[:n], self.values = self.values[:n], self.values[n:]
        return float(u) if size is None else u


def extra_memory(call):
    """Peak bytes that `call()` allocates beyond its result."""
    tracemalloc.start()
    try:
        result = np.asarray(call())
        return tracemalloc.get_traced_memory()[1] - result.nbytes
    finally:
        tracemalloc.stop()
