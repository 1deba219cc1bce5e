"""Generate exercises/ from solutions/, or check that it is up to date.

An exercise notebook carries a digest of its cells as they were generated. One that no longer
matches its digest, or that has been run, holds someone's work and is never overwritten.
"""

import argparse
import hashlib
import json
import os
import sys
from pathlib import Path

import nbformat
from nbformat import NotebookNode

from helpers.teaching.homework.blanks import make_exercise

ROOT = Path(__file__).resolve().parents[1]
RECORD = "generated_cells_sha256"


def digest(notebook: NotebookNode) -> str:
    """Sum up what a person can change by working, and nothing that merely saving changes."""
    cells = [
        [cell.cell_type, cell.source, cell.get("outputs", []), cell.get("execution_count")]
        for cell in notebook.cells
    ]
    return hashlib.sha256(json.dumps(cells).encode()).hexdigest()


def read(path: Path) -> NotebookNode:
    """Read a notebook. Parsing it makes the file's line ends irrelevant."""
    return nbformat.read(path, as_version=4)


def generate(solution: Path) -> NotebookNode:
    """Make the exercise for a solution, with its digest."""
    exercise = make_exercise(read(solution))
    exercise.metadata[RECORD] = digest(exercise)
    return exercise


def worked_in(exercise: Path) -> bool:
    """Say whether the file holds anything that this tool did not put there."""
    try:
        notebook = read(exercise)
        return notebook.metadata.get(RECORD) != digest(notebook)
    except (ValueError, AttributeError, nbformat.ValidationError):  # damaged, yet maybe precious
        return True


def write(notebook: NotebookNode, path: Path) -> None:
    """Write the whole file or leave the old one, even if interrupted."""
    path.parent.mkdir(exist_ok=True)
    draft = path.with_name(f".{path.name}.{os.getpid()}.tmp")
    try:
        draft.write_text(nbformat.writes(notebook) + "\n", encoding="utf-8", newline="\n")
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def update(root: Path, name: str, check_only: bool) -> str | None:
    """Bring one exercise up to date, or only compare it. Return what is wrong, if anything."""
    solution, exercise = (root / folder / f"{name}.ipynb" for folder in ("solutions", "exercises"))
    if not solution.exists():
        return f"there is no solutions/{name}.ipynb to generate it from"
    if exercise.exists() and worked_in(exercise):
        return "someone has worked in it, so it is left alone; move it away to get a fresh one"
    try:
        fresh = generate(solution)
    except (RuntimeError, SyntaxError, ValueError, nbformat.ValidationError) as error:
        return f"its solution cannot be made into an exercise: {error}"
    if exercise.exists() and read(exercise).cells == fresh.cells:
        return None
    if check_only:
        return f"missing or out of date; run `python tools/exercises.py {name}`"
    write(fresh, exercise)
    print(f"wrote exercises/{name}.ipynb")
    return None


def main(arguments: list[str] | None = None, root: Path = ROOT) -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help="e.g. 07_alias (default: all)")
    parser.add_argument("--check", action="store_true", help="write nothing; fail on drift")
    options = parser.parse_args(arguments)

    paths = options.names or [*root.glob("solutions/*.ipynb")]
    if options.check and not options.names:  # an exercise without a solution is drift too
        paths.extend(root.glob("exercises/*.ipynb"))
    failed = False
    for name in sorted({Path(path).stem for path in paths}):
        if fault := update(root, name, options.check):
            print(f"exercises/{name}.ipynb: {fault}", file=sys.stderr)
            failed = True
    return int(failed)


if __name__ == "__main__":
    sys.exit(main())
