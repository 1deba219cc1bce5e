"""The three lists of requirements agree, and Binder makes the intended plan of its one."""

import re
import sys
import tomllib

import pytest
import yaml

from tests.install.support import ROOT, call, copy_project

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
OLDEST_PYTHON = PROJECT["requires-python"].removeprefix(">=")


def test_requirements_txt_agrees_with_pyproject():
    lines = (ROOT / "requirements.txt").read_text(encoding="utf-8").splitlines()
    listed = [line for line in lines if line and not line.startswith("#")]
    assert listed == [*PROJECT["dependencies"], "-e ."]


def test_environment_yml_agrees_with_pyproject():
    listed = yaml.safe_load((ROOT / "environment.yml").read_text(encoding="utf-8"))["dependencies"]
    in_conda = [r.replace("matplotlib", "matplotlib-base") for r in PROJECT["dependencies"]]
    assert listed == [f"python={OLDEST_PYTHON}", *in_conda, "pip", {"pip": ["-e ."]}]


def test_nothing_hides_environment_yml_from_binder():
    assert not [name for name in ("binder", ".binder", "Dockerfile") if (ROOT / name).exists()]


@pytest.mark.skipif(sys.platform == "win32", reason="repo2docker does not support Windows")
def test_binder_plans_a_conda_environment_with_the_course_in_it(tmp_path):
    project = copy_project(tmp_path / "project")
    user = ["--user-id=1000", "--user-name=student"]
    plan = call(sys.executable, "-m", "repo2docker", "--no-build", *user, project)
    assert f"Building conda environment for python={OLDEST_PYTHON}\n" in plan
    update = re.search(r'env update .* --file "environment.yml"', plan)
    whole_project = re.search(r"^COPY .* src/ \$\{REPO_DIR\}", plan, re.MULTILINE)
    assert update and whole_project, plan
    assert whole_project.start() < update.start(), "`-e .` needs the project to be there first"
    assert "requirements.txt" not in plan
