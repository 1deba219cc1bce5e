"""Calling a student's function, and showing the report."""

import sys
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from helpers.teaching.checker import report as report_module
from helpers.teaching.checker.report import Report
from helpers.teaching.checker.student import Fault, Stopped, call


def finding(function, **options):
    with pytest.raises(Fault) as caught:
        call(function, 3, np.random.default_rng(0), expects="size, rng", **options)
    return str(caught.value)


def unwritten(size, rng):
    raise NotImplementedError


def only_dots(size, rng):
    """A docstring."""
    ...


@pytest.mark.parametrize(
    "blank",
    [
        ...,
        unwritten,
        only_dots,
        lambda size, rng: ...,
        lambda size, rng: 2 * ...,
        lambda size, rng: np.log(...),
    ],
)
def test_a_blank_is_not_attempted(blank):
    assert finding(blank) == "not attempted yet"
    assert "not attempted yet" in repr(Fault(finding(blank)).report())


def test_an_exception_shows_the_students_line_and_not_the_librarys():
    def sampler(size, rng):
        return np.linalg.cholesky(rng.normal(scale=-1, size=size))

    text = finding(sampler)
    assert "ValueError" in text and "in `sampler`" in text
    assert "`return np.linalg.cholesky(rng.normal(scale=-1, size=size))`" in text


def forgetful(size, rng):
    rng.random(size)


@pytest.mark.parametrize(
    ("function", "words"),
    [
        (forgetful, "`return` missing"),
        (lambda size: 1, "takes `(size)`"),
        (lambda size, rng, rate: 1, "'rate'"),
        (lambda size, *, rng: 1, "takes `(size, *, rng)`"),
        (lambda rng, size: 1, "in that order"),
        (np.zeros(3), "without calling it"),
        (lambda size, rng: sys.exit(), "SystemExit"),
    ],
)
def test_plain_messages(function, words):
    assert words in finding(function)


def endless(size, rng):
    while True:
        pass


def stubborn(size, rng):
    while True:
        try:  # noqa: SIM105
            time.sleep(0.001)
        except:  # noqa: E722
            pass


def doubly_stubborn(size, rng):
    while True:
        try:
            stubborn(size, rng)
        except:  # noqa: E722
            continue


@pytest.mark.parametrize("function", [endless, stubborn, doubly_stubborn])
def test_an_endless_loop_is_stopped_in_any_thread(function):
    trace = sys.gettrace()
    assert "was stopped" in finding(function, time_limit=0.01)
    assert sys.gettrace() is trace
    with ThreadPoolExecutor(1) as pool, pytest.raises(Stopped):
        pool.submit(call, function, 1, None, time_limit=0.01).result()


def test_the_stop_button_still_works():
    def interrupted():
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        call(interrupted)


def test_html_is_escaped():
    page = Report(False, ["`<b>` and <script>"], headline="<img>")._repr_html_()
    assert "<code>&lt;b&gt;</code> and &lt;script&gt;" in page
    assert "<img>" not in page


def test_the_figure_is_drawn_only_for_display(monkeypatch):
    drawn, shown = [], []
    monkeypatch.setattr(report_module, "display", lambda bundle, raw: shown.append(bundle))
    monkeypatch.setattr(report_module, "show_png", lambda png, alt: shown.append((png[1:4], alt)))
    report = Report(True, [], draw=drawn.append, alt="Nothing.")
    assert report and repr(report) == "✓ Passed" and not drawn
    report._ipython_display_()
    assert shown[0]["text/plain"] == "✓ Passed" and shown[1] == (b"PNG", "Nothing.")
