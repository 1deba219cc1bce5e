"""Run a test once for each homework."""

from pathlib import Path

import nbformat
import pytest

ROOT = Path(__file__).resolve().parents[2]


@pytest.fixture(params=sorted(path.stem for path in ROOT.glob("solutions/*.ipynb")))
def name(request):
    return request.param


@pytest.fixture
def solution(name):
    return nbformat.read(ROOT / "solutions" / f"{name}.ipynb", as_version=4)


@pytest.fixture
def exercise(name):
    return nbformat.read(ROOT / "exercises" / f"{name}.ipynb", as_version=4)


@pytest.fixture
def problems(solution):
    """The solution's cells, split at the problem headings. The introduction is number 0."""
    parts = [[]]
    for cell in solution.cells:
        if cell.cell_type == "markdown" and cell.source.startswith("## Problem"):
            parts.append([])
        parts[-1].append(cell)
    return parts
