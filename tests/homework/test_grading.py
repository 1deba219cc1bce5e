"""Grade each homework with nbgrader, in the directory that tools/grading.py lays out."""

import ast
import copy
import re

import nbformat
import pytest
from nbgrader.api import Gradebook
from nbgrader.converters import Autograde, GenerateAssignment
from nbgrader.coursedir import CourseDirectory
from nbgrader.utils import is_grade, is_solution
from traitlets.config.loader import PyFileConfigLoader

from tools.grading import lay_out

# What two students do to a right sampler: one spoils it, one only makes it write to stderr.
SPOIL = """
def changed(sampler):
    return lambda *args, **kwargs: __import__("numpy").asarray(sampler(*args, **kwargs)) * 2 + 1
"""
NOISE = """
def changed(sampler):
    return lambda *args, **kwargs: (
        print("a warning", file=__import__("sys").stderr) or sampler(*args, **kwargs)
    )
"""


def run(command, course, name):
    """Run what one of nbgrader's commands runs, without the cost of starting Python again."""
    config = PyFileConfigLoader(str(course / "nbgrader_config.py")).load_config()
    directory = CourseDirectory(config=config, root=str(course), assignment_id=name)
    command(coursedir=directory, config=config).start()


def filled_in(exercise, solution):
    """The exercise as a student who got everything right would hand it in."""
    notebook, answers = copy.deepcopy(exercise), {cell.id: cell.source for cell in solution.cells}
    for cell in filter(is_solution, notebook.cells):
        cell.source = answers[cell.id]
    return notebook


def first_sampler(problems):
    """Find an answer whose function `check` tests: its problem, its cell, its name."""
    for cells in problems[1:]:
        for answer, test in zip(cells, cells[1:], strict=False):
            if answer.cell_type == "code" and is_solution(answer) and "check(" in test.source:
                for node in ast.parse(answer.source).body:
                    takes_rng = isinstance(node, ast.FunctionDef) and "rng" in ast.unparse(
                        node.args
                    )
                    if takes_rng and re.search(rf"\b{node.name}\b", test.source):
                        return cells, answer.id, node.name
    raise AssertionError("no problem has a student's sampler tested by check")


@pytest.mark.filterwarnings("ignore::sqlalchemy.exc.SAWarning")  # from nbgrader's gradebook
def test_marks(name, solution, exercise, problems, tmp_path):
    lay_out(tmp_path)
    run(GenerateAssignment, tmp_path, name)
    released = nbformat.read(tmp_path / "release" / name / f"{name}.ipynb", as_version=4)
    assert released.cells == exercise.cells

    problem, answer_id, sampler = first_sampler(problems)
    submissions = {"blank": exercise}
    for student, wrapper in [("right", NOISE), ("wrong", SPOIL)]:
        submissions[student] = filled_in(exercise, solution)
        for cell in submissions[student].cells:
            if cell.id == answer_id:
                cell.source += f"\n{wrapper}\n{sampler} = changed({sampler})"
            elif cell.cell_type == "code" and is_grade(cell):
                cell.source = ""  # emptying a check must not help
    for student, notebook in submissions.items():
        folder = tmp_path / "submitted" / student / name
        folder.mkdir(parents=True)
        nbformat.write(notebook, folder / f"{name}.ipynb")
    run(Autograde, tmp_path, name)

    with Gradebook(f"sqlite:///{tmp_path / 'gradebook.db'}", "variates") as book:
        blank, right, wrong = (
            {g.name: g.auto_score for g in book.find_submission_notebook(name, name, who).grades}
            for who in submissions
        )
    full = {  # None: left for the lecturer to mark
        cell.metadata.nbgrader.grade_id: None
        if is_solution(cell)
        else cell.metadata.nbgrader.points
        for cell in filter(is_grade, solution.cells)
    }
    assert right == full
    assert blank == dict.fromkeys(full, 0)
    lost = {grade_id for grade_id in full if wrong[grade_id] != full[grade_id]}
    assert lost
    assert lost <= {cell.metadata.nbgrader.grade_id for cell in filter(is_grade, problem)}

    graded = nbformat.read(tmp_path / "autograded" / "blank" / name / f"{name}.ipynb", as_version=4)
    for cell in graded.cells:
        errors = [output.ename for output in cell.get("outputs", []) if "ename" in output]
        if cell.cell_type == "code" and is_grade(cell):
            assert errors == ["AssertionError"], cell.source
            assert "not attempted yet" in str(cell.outputs), cell.source
        else:
            assert errors == [], cell.source


def test_laying_out_again_keeps_the_lecturers_changes(tmp_path):
    written = lay_out(tmp_path)
    written[0].write_text("my settings")
    written[1].unlink()
    assert lay_out(tmp_path) == [written[1]]
    assert written[0].read_text() == "my settings"
