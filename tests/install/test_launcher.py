"""The `variates-course` command, short of starting a server."""

import re
import shutil
from pathlib import Path
from urllib.parse import unquote

import nbformat
import pytest

from helpers.teaching import launcher
from tests.install.support import AWKWARD, ROOT


def contents(folder):
    return {p.relative_to(folder): p.read_bytes() for p in folder.rglob("*") if p.is_file()}


@pytest.fixture
def source(tmp_path):
    for name in [
        "README.md",
        "exercises/a.ipynb",
        "docs/images/b.png",
        "exercises/.ipynb_checkpoints/a-checkpoint.ipynb",
        "notebooks/__pycache__/c.pyc",
        "tests/d.py",
    ]:
        (tmp_path / "source" / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / "source" / name).write_text(name)
    return tmp_path / "source"


def test_only_the_course_is_laid_out(source, tmp_path):
    launcher.lay_out(source, tmp_path / AWKWARD)
    names = ["README.md", "exercises/a.ipynb", "docs/images/b.png"]
    assert contents(tmp_path / AWKWARD) == {Path(name): name.encode() for name in names}


def test_a_second_run_adds_what_is_missing_and_overwrites_nothing(source, tmp_path):
    folder = tmp_path / "course"
    launcher.lay_out(source, folder)
    (folder / "exercises/a.ipynb").write_text("my work")
    (folder / "README.md").write_text("")
    before = contents(folder)
    shutil.rmtree(folder / "docs")
    assert launcher.lay_out(source, folder) == [Path("docs/images/b.png")]
    assert contents(folder) == before


def test_an_interrupted_copy_leaves_no_half_file(source, tmp_path, monkeypatch):
    def copy_half(_, target):
        target.write_text("half")
        raise KeyboardInterrupt

    monkeypatch.setattr(shutil, "copyfile", copy_half)
    with pytest.raises(KeyboardInterrupt):
        launcher.lay_out(source, tmp_path / "course")
    assert contents(tmp_path / "course") == {}


def test_the_default_folder_is_not_nested_when_run_from_inside(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    launcher.main(["--no-lab"])
    monkeypatch.chdir("variates-course")
    assert Path(launcher.START_PAGE).read_bytes() == (ROOT / launcher.START_PAGE).read_bytes()
    launcher.main(["--no-lab"])
    assert not Path("variates-course").exists()


def test_no_link_leads_out_of_what_is_laid_out(tmp_path):
    launcher.lay_out(ROOT, tmp_path)
    pages = {path: path.read_text(encoding="utf-8") for path in tmp_path.rglob("*.md")}
    for path in tmp_path.rglob("*.ipynb"):
        cells = nbformat.read(path, 4).cells
        pages[path] = "\n".join(cell.source for cell in cells if cell.cell_type == "markdown")
    relative = re.compile(r"\]\(([\w./%-]+(?:\.[a-z]+|/))(?:#[^)]*)?\)")
    links = [(path, link) for path, text in pages.items() for link in relative.findall(text)]
    assert links
    broken = [(p.name, link) for p, link in links if not (p.parent / unquote(link)).exists()]
    assert not broken, broken


def test_a_file_in_the_way_gets_a_plain_message(tmp_path):
    (tmp_path / "taken").write_text("mine")
    with pytest.raises(SystemExit, match="Cannot lay the course out in"):
        launcher.main([str(tmp_path / "taken"), "--no-lab"])
    assert (tmp_path / "taken").read_text() == "mine"


@pytest.mark.parametrize(
    ("argv", "message"),
    [(["my", "course"], "quote a name with spaces"), (["--no-lab", "--typo"], "no use for --typo")],
)
def test_mistyped_commands_are_refused(argv, message, capsys):
    with pytest.raises(SystemExit):
        launcher.parse(argv)
    assert message in capsys.readouterr().err


def test_the_value_of_an_option_is_not_taken_for_the_folder():
    folder, lab, options = launcher.parse(["--port", "8890", "--no-browser", "here"])
    assert (folder.name, lab, options) == ("here", True, ["--no-browser", "--port=8890"])


@pytest.mark.parametrize(
    ("option", "replaced"),
    [
        ("--ip=localhost", "ip"),
        ("--ServerApp.token=abc", "token"),
        ("--allow-root", "allow_root"),
        ("--notebook-dir=x", "root_dir"),
    ],
)
def test_an_option_replaces_our_setting_since_jupyter_refuses_two_values(option, replaced):
    *ours, last = launcher.lab_arguments(Path("."), [option])
    assert last == option
    assert not any(f".{replaced}=" in argument for argument in ours)
    assert len(ours) == len(launcher.lab_arguments(Path("."), [])) - 1
