"""The benchmark runs, compares like with like, and reports what it measured. Nothing is timed."""

import numpy as np
import pytest
from scipy import stats

from tests.support import ALPHA
from tools import benchmark

JOBS = benchmark.all_jobs()


@pytest.mark.parametrize("job", [job for job in JOBS if job.draws], ids=lambda job: job.name)
def test_the_routines_of_a_job_draw_from_one_distribution(job):
    rng = np.random.default_rng(0)
    ours = np.asarray(job.ours(2000, rng))
    for routine in filter(None, [job.loop, *job.peers.values()]):
        theirs = np.asarray(routine(2000, rng))
        assert theirs.shape == ours.shape
        assert np.min(stats.ks_2samp(ours, theirs, method="asymp").pvalue) > ALPHA / 10


def test_every_goal_names_a_peer():
    assert [job.goal[0] in job.peers for job in JOBS if job.goal] == [True] * 7


def test_a_filtered_run_prints_its_tables(capsys):
    benchmark.main(["POLAR", "set-up", "--sizes", "200", "100", "--rounds=1", "--loop-size=50"])
    page = capsys.readouterr().out
    assert page.index("## 100 draws") < page.index("## 200 draws")
    assert page.count("| `polar` |") == 2
    assert "| `AliasTable` set-up, 1,000,000 items | `DiscreteAliasUrn` |" in page
    assert "ziggurat" not in page
    assert f"NumPy {np.__version__}" in page


def test_goals_are_judged_against_the_named_peer_and_losses_show():
    job = benchmark.Job("job", None, None, {}, ("named", 1.5))
    result = benchmark.Result(job, 10**6, 2.0, 30.0, {"named": 4.0, "best": 1.0}, "best", 60, 1)
    goals = benchmark.goals_table([result])
    assert "| job | named | 2.00 | 1.5 | yes |" in goals
    assert "| its loop | 15 | 20 | **no** |" in goals
    assert "| 15 | best | 0.50 | **60.0** | 1.0 |" in benchmark.size_table([result], 10**6)


def test_memory_counts_scratch_space_but_not_the_result():
    assert benchmark.extra_megabytes(lambda: np.ones(10**6)) == pytest.approx(0, abs=0.1)
    assert benchmark.extra_megabytes(lambda: np.ones(10**6).copy()) == pytest.approx(8, abs=0.1)


@pytest.mark.parametrize(
    ("argv", "message"), [(["nonesuch"], "no job matches"), (["--sizes", "0"], "at least 1")]
)
def test_bad_arguments_are_refused(argv, message, capsys):
    with pytest.raises(SystemExit):
        benchmark.main(argv)
    assert message in capsys.readouterr().err
