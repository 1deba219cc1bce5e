"""Check what a sampler costs, by counting the random numbers that it takes."""

from collections import Counter
from collections.abc import Callable
from typing import Any

import numpy as np

from helpers.teaching.checker.report import Report
from helpers.teaching.checker.student import TIME_LIMIT, Fault, call
from helpers.teaching.homework.answers import as_numbers

UNIFORM = {"random", "uniform", "integers"}


class CountingGenerator(np.random.Generator):
    """A `Generator` that counts the numbers handed out by each of its methods.

    It is a true subclass, so SciPy and `default_rng` use it as it is.
    """

    def __init__(self, bit_generator: np.random.BitGenerator) -> None:
        super().__init__(bit_generator)
        self.counts: Counter[str] = Counter()
        self.busy = False  # `choice`, for one, calls other methods: count only the outer call

    def spawn(self, n_children: int) -> list[Any]:
        children = [CountingGenerator(bits) for bits in self.bit_generator.spawn(n_children)]
        for child in children:
            child.counts = self.counts
        return children


def _counted(name: str) -> Callable[..., Any]:
    method = getattr(np.random.Generator, name)

    def counted(self: CountingGenerator, *args: Any, **kwargs: Any) -> Any:
        was_busy, self.busy = self.busy, True
        try:
            result = method(self, *args, **kwargs)
        finally:
            self.busy = was_busy
        if was_busy:
            return result
        if name == "shuffle":  # works in place
            self.counts[name] += len(args[0] if args else kwargs["x"])
        else:
            self.counts[name] += len(result) if name == "bytes" else getattr(result, "size", 1)
        return result

    return counted


for _name in dir(np.random.Generator):
    if not _name.startswith("_") and _name not in ("bit_generator", "spawn"):
        setattr(CountingGenerator, _name, _counted(_name))


def draw(sampler: Any, size: int, rng: np.random.Generator, time_limit: float) -> np.ndarray:
    """Return `size` draws of a student's sampler, or raise a `Fault`."""
    if hasattr(sampler, "rvs"):
        result = call(lambda: sampler.rvs(size=size, random_state=rng), time_limit=time_limit)
    else:
        result = call(sampler, size, rng, expects="size, rng", time_limit=time_limit)
    draws = np.atleast_1d(as_numbers(result, None, "What the sampler returns"))
    if len(draws) != size:
        raise Fault(f"The sampler was asked for {size:,} draws and returned {len(draws):,}.")
    return draws


def check_cost(
    sampler: Any,
    at_most: float,
    *,
    at_least: float = 0,
    uniforms_only: bool = False,
    size: int = 50_000,
    time_limit: float = TIME_LIMIT,
) -> Report:
    """Check how many random numbers a sampler takes from `rng` for each draw.

    Every number that a method of `rng` returns counts as one, whether the sampler, SciPy or
    `helpers` asked for it, and whether or not it was used. The distribution of the draws is
    not examined: that is the job of `check`.

    Parameters
    ----------
    sampler : callable or frozen distribution
        ``sampler(size, rng)``.
    at_most : float
        The budget, in random numbers a draw. The cost is compared to two decimals.
    at_least : float
        The fewest that the method asked for can take; this tells it from inversion, for one.
    uniforms_only : bool
        Allow only ``rng.random``, ``rng.uniform`` and ``rng.integers``.
    size : int
        The number of draws to average over.
    time_limit : float
        Seconds of computing after which the sampler is stopped.

    Returns
    -------
    Report

    Examples
    --------
    >>> check_cost(lambda size, rng: rng.random((size, 3)).max(axis=1), at_most=3)
    ✓ Passed: the sampler takes 3.00 random numbers a draw, within the budget of 3
    """
    if not at_most > 0:
        raise ValueError(f"at_most must be a positive count of numbers a draw, got {at_most!r}")
    if not 0 <= at_least <= at_most:
        raise ValueError(f"at_least must lie between 0 and at_most, got {at_least!r}")
    if not isinstance(size, int | np.integer) or size < 1:
        raise ValueError(f"size must be a positive integer, got {size!r}")
    rng = CountingGenerator(np.random.PCG64(0))
    try:
        draw(sampler, size, rng, time_limit)
    except Fault as fault:
        return fault.report()

    cost = round(rng.counts.total() / size, 2)
    takes = f"takes {cost:.2f} random numbers a draw"
    findings = []
    if cost < 0.1:
        findings.append(
            "The sampler takes almost nothing from `rng`, so its cost cannot be counted. Draw "
            "everything from `rng` itself, not from `np.random` or a generator of your own."
        )
    elif cost < round(at_least, 2):
        findings.append(
            f"The sampler {takes}, too few for the method that is asked for. Is it another method?"
        )
    if uniforms_only and (others := sorted(rng.counts.keys() - UNIFORM)):
        calls = " and ".join(f"`rng.{name}`" for name in others)
        findings.append(f"The sampler calls {calls}. Here it may use only uniforms: `rng.random`.")
    if cost > round(at_most, 2):
        findings.append(
            f"The sampler {takes}, and the budget is {at_most:g}. Numbers that are rejected, "
            "or drawn and never used, count too."
        )
    if findings:
        return Report(False, findings)
    return Report(True, [], headline=f"the sampler {takes}, within the budget of {at_most:g}")
