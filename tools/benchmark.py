"""Time each vectorized method beside its loop twin and the fastest NumPy or SciPy routine.

python tools/benchmark.py                               everything, at 10^6 and 10^7 draws
python tools/benchmark.py alias normal --sizes 100000   only jobs with these words in their names

The report is Markdown, on standard output. Run it on a machine that is doing nothing else.
"""

import argparse
import math
import os
import platform
import sys
import time
import tracemalloc
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cache, partial
from pathlib import Path
from types import SimpleNamespace
from typing import Any

import numpy as np
import scipy
from numpy.random import Generator
from scipy import special, stats
from scipy.stats import sampling

import helpers

Call = Callable[[int, Generator], Any]

GOAL_SIZE, LOOP_GOAL, MEMORY_GOAL = 10**6, 20, 50  # draws, speed-up, MB
OUTPACED = 5  # a peer this many times slower than the best is not tried at larger sizes


@dataclass(frozen=True)
class Job:
    """One task, and the routines `(size, rng)` that do it."""

    name: str
    ours: Call
    loop: Call | None
    peers: dict[str, Call]
    goal: tuple[str, float] | None = None  # a peer, and the speed-up wanted over it
    draws: bool = True  # False for a set-up, which ignores the size


def twins(method: str, case: str, *args: Any, **options: Any) -> tuple[str, Call, Call | None]:
    """Return a job's name, the method with its arguments bound, and likewise its loop if any."""
    loop = getattr(helpers, f"{method}_loop", None)
    ours = partial(getattr(helpers, method), *args, **options)
    return f"`{method}`{case and ', '}{case}", ours, loop and partial(loop, *args, **options)


def numpy_peer(method: str, *args: Any, **options: Any) -> dict[str, Call]:
    return {f"`Generator.{method}`": lambda n, rng: getattr(rng, method)(*args, size=n, **options)}


def scipy_peer(name: str, *args: Any, **options: Any) -> dict[str, Call]:
    """A class of `scipy.stats.sampling`, set up anew at each call as our functions are."""
    build = partial(getattr(sampling, name), *args, **options)
    return {f"`{name}`": lambda n, rng: build(random_state=rng).rvs(n)}


def density_peers(pdf: Any, dpdf: Any, **hints: Any) -> dict[str, Call]:
    """SciPy's fast samplers for any density. They call it on single numbers."""
    density = SimpleNamespace(pdf=pdf, dpdf=dpdf)
    inversion = scipy_peer("NumericalInversePolynomial", density, **hints)
    return inversion | scipy_peer("TransformedDensityRejection", density, **hints)


def bell(x: Any) -> Any:
    return np.exp(-0.5 * x * x)


def bell_peers(**hints: Any) -> dict[str, Call]:
    return density_peers(
        lambda x: math.exp(-x * x / 2), lambda x: -x * math.exp(-x * x / 2), **hints
    )


def masked(propose: Call, keep: Any, rate: float) -> dict[str, Call]:
    """NumPy's idiom for a conditional draw: one oversized batch, given the acceptance rate."""

    def draw(n: int, rng: Generator) -> Any:
        y = propose(int((n + 6 * math.sqrt(n) + 20) / rate), rng)
        return y.compress(keep(y), axis=0)[:n]

    return {"one NumPy batch and a mask": draw}


@cache
def weights(items: int) -> Any:
    w = np.random.default_rng(0).random(items)
    return w / w.sum()


def table_job(items: int, goal: float) -> Job:
    """Draws from tables that are built beforehand, in the untimed first call."""
    table = cache(lambda: helpers.AliasTable(weights(items)))

    def peer(kind: Any) -> Call:
        urn = cache(lambda rng: kind(weights(items), random_state=rng))
        return lambda n, rng: urn(rng).rvs(n)

    kinds = sampling.DiscreteAliasUrn, sampling.DiscreteGuideTable
    return Job(
        f"`AliasTable.sample`, {items:,} items",
        lambda n, rng: table().sample(n, rng),
        None,
        {f"`{kind.__name__}`": peer(kind) for kind in kinds},
        ("`DiscreteAliasUrn`", goal),
    )


def discrete_jobs() -> list[Job]:
    p = weights(1000)
    peers = numpy_peer("choice", len(p), p=p)
    peers |= scipy_peer("DiscreteAliasUrn", p) | scipy_peer("DiscreteGuideTable", p)
    return [
        Job(*twins("discrete_inversion", "1,000 items", p), peers),
        Job(*twins("alias", "1,000 items", p), peers),
        table_job(10**3, 1.3),
        table_job(10**6, 1.5),
        Job(
            "`AliasTable` set-up, 1,000,000 items",
            lambda n, rng: helpers.AliasTable(weights(10**6)),
            None,
            {"`DiscreteAliasUrn`": lambda n, rng: sampling.DiscreteAliasUrn(weights(10**6))},
            ("`DiscreteAliasUrn`", 0.7),
            draws=False,
        ),
    ]


def named_jobs() -> list[Job]:
    """Distributions for which the libraries have a routine of their own."""
    normal = numpy_peer("standard_normal")
    tail = bell_peers(domain=(5, np.inf), center=5.1)
    tail["`truncnorm`"] = lambda n, rng: stats.truncnorm.rvs(5, np.inf, size=n, random_state=rng)
    mean, cov = np.array([1.0, 2, 3]), np.array([[2, 1.2, 0], [1.2, 1, 0.3], [0, 0.3, 3]])
    cholesky = "`Generator.multivariate_normal`, Cholesky"
    correlated: dict[str, Call] = {
        cholesky: lambda n, rng: rng.multivariate_normal(mean, cov, n, method="cholesky"),
        "`stats.multivariate_normal`": stats.multivariate_normal(mean, cov).rvs,
    }
    precision = np.linalg.inv(cov)
    return [
        Job(*twins("exponential", ""), numpy_peer("standard_exponential")),
        Job(*twins("gamma", "shape 2.5", 2.5), numpy_peer("standard_gamma", 2.5)),
        Job(*twins("gamma", "shape 0.5", 0.5), numpy_peer("standard_gamma", 0.5)),
        Job(*twins("chi_square", "5 df", 5), numpy_peer("chisquare", 5)),
        Job(*twins("beta", "(2, 5)", 2, 5), numpy_peer("beta", 2, 5)),
        Job(*twins("student_t", "5 df", 5), numpy_peer("standard_t", 5)),
        Job(*twins("box_muller", ""), normal, ("`Generator.standard_normal`", 1.0)),
        Job(*twins("polar", ""), normal),
        Job(*twins("ziggurat", ""), normal),
        Job(*twins("truncated_normal", "beyond 5", 5, np.inf), tail, ("`truncnorm`", 10)),
        Job(*twins("multivariate_normal", "d = 3", mean, cov), correlated, (cholesky, 1.0)),
        Job(*twins("multivariate_normal_from_precision", "d = 3", mean, precision), correlated),
    ]


def general_jobs() -> list[Job]:
    """Methods for a target of the user's own. Their peers too are not told its name."""
    v = math.sqrt(2 / math.e)
    ratio = scipy_peer("RatioUniforms", bell, umax=1, vmin=-v, vmax=v)
    any_bell = bell_peers() | ratio
    from_cdf = SimpleNamespace(cdf=special.ndtr, pdf=lambda x: bell(x) / math.sqrt(2 * math.pi))
    inverses = scipy_peer("NumericalInverseHermite", from_cdf, u_resolution=1e-8)
    inverses |= scipy_peer("NumericalInversePolynomial", from_cdf, u_resolution=1e-8)
    laplace = helpers.Proposal(lambda n, rng: rng.laplace(size=n), lambda x: np.exp(-abs(x)) / 2)
    shares, means, sds = np.array([[0.5, 0.3, 0.2], [0, 4, 9], [1, 0.5, 2]])
    parts = [lambda n, rng, m=m, s=s: rng.normal(m, s, n) for m, s in zip(means, sds, strict=True)]

    def pick_then_draw(n: int, rng: Generator) -> Any:
        k = sampling.DiscreteGuideTable(shares, random_state=rng).rvs(n)
        return means.take(k) + sds.take(k) * rng.standard_normal(n)

    def normal(n: int, rng: Generator) -> Any:
        return rng.standard_normal(n)

    def disc(x: Any, y: Any) -> Any:
        return x * x + y * y < 1

    return [
        Job(
            *twins("inversion", "normal", special.ndtri),
            {"`ndtri` of `Generator.random`": lambda n, rng: special.ndtri(rng.random(n))}
            | inverses,
        ),
        Job(*twins("numerical_inversion", "normal", special.ndtr), inverses),
        Job(
            *twins("conditional", "normal above 0", normal, lambda z: z > 0),
            masked(normal, lambda z: z > 0, 1 / 2),
        ),
        Job(
            *twins("uniform_in_region", "disc", disc, [(-1, 1), (-1, 1)]),
            masked(lambda n, rng: rng.uniform(-1, 1, (n, 2)), lambda p: disc(*p.T), math.pi / 4),
        ),
        Job(*twins("envelope_rejection", "normal from Laplace", bell, laplace, 3.2975), any_bell),
        Job(
            *twins("ratio_of_uniforms", "normal, box given", bell, box=(1, -v, v)),
            any_bell,
            ("`RatioUniforms`", 1.2),
        ),
        Job(*twins("adaptive_rejection", "normal", lambda x: -x * x / 2), any_bell),
        Job(
            *twins("mixture", "three normals", shares, parts),
            {"`DiscreteGuideTable`, then `standard_normal`": pick_then_draw},
        ),
    ]


def all_jobs() -> list[Job]:
    return named_jobs() + general_jobs() + discrete_jobs()


@dataclass(frozen=True)
class Result:
    """Seconds for a call of `size` draws, and MB beyond the result."""

    job: Job
    size: int
    ours: float
    loop: float | None  # scaled up from a smaller call
    peers: dict[str, float]
    fastest: str
    memory: float
    peer_memory: float


def best_times(calls: dict[str, Callable[[], Any]], rounds: int) -> dict[str, float]:
    """Run the calls in turn, round after round, so that a slow spell hits them all alike."""
    best = dict.fromkeys(calls, math.inf)
    for _ in range(rounds):
        for name, call in calls.items():
            start = time.perf_counter()
            call()
            best[name] = min(best[name], time.perf_counter() - start)
    return best


def extra_megabytes(call: Callable[[], Any]) -> float:
    """Return the peak memory of a call, less its draws or the table that it builds."""
    tracemalloc.start()
    try:
        result = call()
        kept, peak = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
    result = getattr(result, "samples", result)
    return (peak - getattr(result, "nbytes", kept)) / 1e6


def measure(job: Job, sizes: Sequence[int], rounds: int, loop_size: int) -> list[Result]:
    """Measure a job at each size, from the smallest; its loop runs beside the smallest only."""
    rng, peers, results = np.random.default_rng(0), job.peers, list[Result]()
    for routine in (job.ours, *peers.values()):
        routine(100, rng)  # imports, caches and the tables that are built beforehand
    for size in sizes if job.draws else sizes[:1]:
        calls: dict[str, Callable[[], Any]] = {
            name: partial(routine, size, rng)
            for name, routine in {"ours": job.ours, **peers}.items()
        }
        if job.loop and not results:
            calls["loop"] = partial(job.loop, loop_size + 1, rng)
            calls["loop set-up"] = partial(job.loop, 1, rng)
        times = best_times(calls, rounds if size <= GOAL_SIZE else math.ceil(rounds / 3))
        loop = None
        if "loop" in times:
            loop = (times["loop"] - times["loop set-up"]) * size / loop_size
        theirs = {name: times[name] for name in peers}
        fastest = min(theirs, key=theirs.__getitem__)
        ours_mb, peer_mb = extra_megabytes(calls["ours"]), extra_megabytes(calls[fastest])
        results.append(Result(job, size, times["ours"], loop, theirs, fastest, ours_mb, peer_mb))
        if size >= GOAL_SIZE:
            peers = {
                name: peers[name] for name in peers if theirs[name] < OUTPACED * theirs[fastest]
            }
    return results


def table(title: str, header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    """Return a Markdown table under its heading, or nothing if it has no rows."""
    body = list(rows)
    lines = [f"| {' | '.join(row)} |\n" for row in (header, ["---"] * len(header), *body)]
    return f"## {title}\n\n{''.join(lines)}\n" if body else ""


def ratio(value: float) -> str:
    return f"{value:.2f}" if value < 10 else f"{value:,.0f}"


def goals_table(results: Sequence[Result]) -> str:
    """Compare with the goals, each of which is judged only at the size it was set for."""
    rows = []
    for r in results:
        if r.job.goal and (r.size == GOAL_SIZE or not r.job.draws):
            peer, goal = r.job.goal
            rows.append((r.job.name, peer, r.peers[peer] / r.ours, goal))
    loops = [(r.loop / r.ours, r.job.name) for r in results if r.loop and r.size == GOAL_SIZE]
    if loops:
        least, name = min(loops)
        rows.append((f"the twin that gains least: {name}", "its loop", least, LOOP_GOAL))
    return table(
        f"Goals at {GOAL_SIZE:,} draws",
        ["Ours", "Peer", "Speed-up", "Goal", "Met"],
        ([a, b, ratio(x), f"{goal:g}", "yes" if x >= goal else "**no**"] for a, b, x, goal in rows),
    )


def size_table(results: Sequence[Result], size: int) -> str:
    columns = ["Ours", "ns a draw", "Speed-up over loop", "Fastest peer", "Speed-up over peer"]
    columns += ["Our extra MB", "Peer's extra MB"]
    rows = [
        [
            r.job.name,
            f"{1e9 * r.ours / size:.1f}" if r.job.draws else "",
            ratio(r.loop / r.ours) if r.loop else "",
            r.fastest,
            ratio(r.peers[r.fastest] / r.ours),
            f"**{r.memory:.1f}**" if r.job.draws and r.memory > MEMORY_GOAL else f"{r.memory:.1f}",
            f"{r.peer_memory:.1f}",
        ]
        for r in results
        if r.size == size
    ]
    used = [i for i in range(len(columns)) if any(row[i] for row in rows)]
    header, *body = ([row[i] for i in used] for row in (columns, *rows))
    return table(f"{size:,} draws", header, body)


def machine() -> str:
    """Describe the hardware and the versions."""
    info = Path("/proc/cpuinfo")
    lines = info.read_text().splitlines() if info.exists() else []
    names = [line.partition(":")[2].strip() for line in lines if line.startswith("model name")]
    processor = names[0] if names else platform.processor() or platform.machine()
    simd = np.show_config(mode="dicts").get("SIMD Extensions", {}).get("found", [])
    return (
        f"{processor}, {os.cpu_count()} logical cores, {platform.system()}. "
        f"Python {platform.python_version()}, NumPy {np.__version__}, SciPy {scipy.__version__}. "
        f"Vector extensions that NumPy found: {', '.join(simd) or 'none'}."
    )


def method(rounds: int, loop_size: int) -> str:
    return f"""## Method

{machine()}

- A speed-up is the other routine's time divided by ours, so below 1 we are slower.
- The routines of a job take turns, and each keeps its best time of {rounds} rounds
  ({math.ceil(rounds / 3)} above {GOAL_SIZE:,} draws). A peer {OUTPACED} times slower than the best
  at {GOAL_SIZE:,} draws or more is left out at larger sizes.
- Times include set-up on both sides, except for `AliasTable.sample`. Our guards are on.
- Loops are timed at {loop_size:,} draws, less their set-up, and compared per draw.
- A named distribution is set beside the libraries' routines for it; a general method beside
  their general methods.
- Extra MB is the peak beyond the result, in bold if drawing takes over {MEMORY_GOAL}. It comes from
  `tracemalloc`, which sees NumPy's arrays but not what SciPy's C code allocates for itself.
"""


def positive(text: str) -> int:
    if int(text) < 1:
        raise argparse.ArgumentTypeError(f"must be at least 1, got {text}")
    return int(text)


def main(argv: Sequence[str] | None = None) -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("names", nargs="*", help="run the jobs whose names hold any of these")
    parser.add_argument("--sizes", nargs="+", type=positive, default=[10**6, 10**7])
    parser.add_argument("--rounds", type=positive, default=21)
    parser.add_argument("--loop-size", type=positive, default=10_000)
    args = parser.parse_args(argv)

    jobs, words = all_jobs(), [name.lower() for name in args.names]
    for word in words:
        if not any(word in job.name.lower() for job in jobs):
            parser.error(f"no job matches {word!r}. Choose from: {'; '.join(j.name for j in jobs)}")
    sizes, results = sorted(set(args.sizes)), []
    for job in jobs:
        if not words or any(word in job.name.lower() for word in words):
            print(job.name, file=sys.stderr)
            results += measure(job, sizes, args.rounds, args.loop_size)
    tables = [goals_table(results), *(size_table(results, size) for size in sizes)]
    print(*tables, method(args.rounds, args.loop_size), sep="", end="")


if __name__ == "__main__":
    main()
