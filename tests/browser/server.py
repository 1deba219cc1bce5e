"""A private JupyterLab on loopback."""

import json
import os
import signal
import subprocess
import sys
import time
from contextlib import contextmanager
from pathlib import Path

import run

QUIET_LAB = [
    "--no-browser",
    "--port=0",
    "--LabApp.extension_manager=readonly",
    "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
]


def private_jupyter(home):
    """Return environment variables under which Jupyter keeps everything in `home`."""
    env = {name: value for name, value in os.environ.items() if not name.startswith("JUPYTER")}
    for name in ("JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR", "JUPYTER_RUNTIME_DIR", "IPYTHONDIR"):
        env[name] = str(home / name.lower())
    return env


def hear_ctrl_c():
    """Undo, in a child process, the ignoring of SIGINT that a shell sets for background jobs."""
    signal.signal(signal.SIGINT, signal.SIG_DFL)


@contextmanager
def serving(command, home, env, cwd=None):
    """Run a command that starts JupyterLab; yield its process and the server's own description."""
    log = home / "server.log"
    home.mkdir(parents=True, exist_ok=True)
    with log.open("wb") as out:
        process = subprocess.Popen(
            command,
            env=env,
            cwd=cwd,
            stdin=subprocess.DEVNULL,
            stdout=out,
            stderr=out,
            preexec_fn=hear_ctrl_c if os.name == "posix" else None,
        )
    try:
        deadline = time.monotonic() + 1200  # the command may have to install first
        while b"is running at" not in log.read_bytes():
            alive = process.poll() is None and time.monotonic() < deadline
            assert alive, f"JupyterLab did not start:\n{log.read_text(errors='replace')}"
            time.sleep(0.1)
        files = Path(env["JUPYTER_RUNTIME_DIR"]).glob("jpserver-*.json")
        yield process, json.loads(max(files, key=os.path.getmtime).read_text(encoding="utf-8"))
    finally:
        process.terminate()
        try:
            process.wait(60)
        except subprocess.TimeoutExpired:
            process.kill()


@contextmanager
def jupyterlab(course, home, settings=None):
    """Serve the folder `course` as the launcher does for a student, and yield the server."""
    env = private_jupyter(home)
    env["JUPYTER_CONFIG_PATH"] = env["JUPYTER_CONFIG_DIR"]
    config = Path(env["JUPYTER_CONFIG_DIR"])
    run.hide_nbgrader(config)
    quiet = {"apputils-extension/notification": {"fetchNews": "false", "checkForUpdates": False}}
    for plugin, values in (quiet | (settings or {})).items():
        file = config / f"lab/user-settings/@jupyterlab/{plugin}.jupyterlab-settings"
        file.parent.mkdir(parents=True, exist_ok=True)
        file.write_text(json.dumps(values))
    command = [sys.executable, "-m", "helpers.teaching.launcher", str(course), *QUIET_LAB]
    with serving([*command, "--expose-app-in-browser"], home, env) as (_, server):
        yield server
