"""tools/exercises.py, on a small course of its own."""

from pathlib import Path

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_output

from tools import exercises

ANSWER = """\
# BEGIN SOLUTION
scratch = 6
low, high = scratch, 7
# END SOLUTION


def width():
    # BEGIN SOLUTION
    return high - low
    # END SOLUTION"""
BLANK = """\
# YOUR CODE HERE
low = ...
high = ...


def width():
    # YOUR CODE HERE
    raise NotImplementedError()"""
TEST = "print(low, high, width)\n# BEGIN HIDDEN TESTS\nassert width() == 1\n# END HIDDEN TESTS"


def marks(grade_id, **roles):
    plain = {"schema_version": 3, "grade": False, "solution": False, "locked": False}
    return {"nbgrader": plain | {"grade_id": grade_id} | roles}


def edit(path, change):
    notebook = nbformat.read(path, as_version=4)
    change(notebook)
    nbformat.write(notebook, path)


def reword(notebook):
    notebook.cells[0].source += " Or π."


@pytest.fixture
def course(tmp_path):
    cells = [
        new_markdown_cell("Find θ.\nThen rest."),
        new_code_cell(ANSWER, metadata=marks("a", solution=True)),
        new_code_cell(TEST, metadata=marks("t", grade=True, locked=True, points=1)),
        new_markdown_cell("A proof.", metadata=marks("w", grade=True, solution=True, points=1)),
        new_markdown_cell("Why.", metadata={"tags": ["worked"]}),
    ]
    cells[2].outputs = [new_output("stream", text="6 7")]
    (tmp_path / "solutions").mkdir()
    nbformat.write(new_notebook(cells=cells), tmp_path / "solutions" / "x.ipynb")
    assert exercises.main([], tmp_path) == 0
    return tmp_path


def test_what_is_left_for_the_student(course):
    cells = exercises.read(course / "exercises/x.ipynb").cells
    sources = ["Find θ.\nThen rest.", BLANK, "print(low, high, width)", "YOUR ANSWER HERE"]
    assert [cell.source for cell in cells] == sources
    assert cells[2].outputs == []


def test_drift_is_reported_and_then_mended(course, capsys):
    edit(course / "solutions/x.ipynb", reword)
    before = (course / "exercises/x.ipynb").read_bytes()
    assert exercises.main(["--check"], course) == 1
    assert "out of date" in capsys.readouterr().err
    assert (course / "exercises/x.ipynb").read_bytes() == before
    assert exercises.main(["solutions/x.ipynb"], course) == 0
    assert exercises.main(["--check"], course) == 0


@pytest.mark.parametrize("folder", ["solutions", "exercises"])
def test_a_missing_twin_is_drift(course, folder):
    (course / folder / "x.ipynb").unlink()
    assert exercises.main(["--check"], course) == 1


def test_windows_line_ends_are_neither_drift_nor_work(course):
    for path in course.glob("*/x.ipynb"):
        path.write_bytes(path.read_bytes().replace(b"\r\n", b"\n").replace(b"\n", b"\r\n"))
    assert exercises.main(["--check"], course) == 0
    edit(course / "solutions/x.ipynb", reword)
    assert exercises.main([], course) == 0


@pytest.mark.parametrize(
    "work",
    [
        lambda nb: nb.cells[1].update(source="low = 6"),
        lambda nb: nb.cells[3].update(source="My proof."),
        lambda nb: nb.cells.append(new_code_cell("my = 'notes'")),
        lambda nb: nb.cells.pop(0),
        lambda nb: nb.cells[2].outputs.append(new_output("stream", text="mine")),
        lambda nb: nb.cells[1].update(execution_count=1),
        lambda nb: nb.metadata.clear(),
    ],
    ids=["code", "text", "added", "removed", "output", "run", "no record"],
)
def test_work_is_never_overwritten(course, work, capsys):
    path = course / "exercises/x.ipynb"
    edit(path, work)
    before = path.read_bytes()
    assert exercises.main(["--check"], course) == 1
    edit(course / "solutions/x.ipynb", reword)
    assert exercises.main([], course) == 1
    assert "worked in" in capsys.readouterr().err
    assert path.read_bytes() == before


@pytest.mark.parametrize("content", [b"<<<<<<< mine", b"[]", b"{}", b"\xff\xfe", b""])
def test_a_damaged_file_is_kept(course, content):
    (course / "exercises/x.ipynb").write_bytes(content)
    assert exercises.main([], course) == 1
    assert (course / "exercises/x.ipynb").read_bytes() == content


def test_opening_and_saving_is_not_work(course):
    edit(course / "exercises/x.ipynb", lambda nb: nb.metadata.update(language_info={"name": "py"}))
    edit(course / "solutions/x.ipynb", reword)
    assert exercises.main([], course) == 0


def test_an_interrupted_write_leaves_the_old_file(course, monkeypatch):
    def fill_the_disk(path, text, **options):
        path.write_bytes(text[:20].encode())
        raise OSError("disk full")

    edit(course / "solutions/x.ipynb", reword)
    before = (course / "exercises/x.ipynb").read_bytes()
    monkeypatch.setattr(Path, "write_text", fill_the_disk)
    with pytest.raises(OSError):
        exercises.main([], course)
    assert [path.read_bytes() for path in (course / "exercises").iterdir()] == [before]


@pytest.mark.parametrize(
    "slip",
    [
        lambda nb: nb.cells[1].update(source="# BEGIN SOLUTION\nlow = 6"),
        lambda nb: nb.cells[1].update(
            metadata={}, source="# BEGIN SOLUTION\nx = 6\n# END SOLUTION"
        ),
        lambda nb: nb.cells[2].update(metadata={}),
        lambda nb: nb.cells[2].metadata.nbgrader.update(grade_id="a"),
    ],
    ids=["no end", "unmarked answer", "unmarked test", "same id"],
)
def test_a_faulty_solution_is_refused(course, slip, capsys):
    edit(course / "solutions/x.ipynb", slip)
    assert exercises.main([], course) == 1
    assert "cannot be made into an exercise" in capsys.readouterr().err
