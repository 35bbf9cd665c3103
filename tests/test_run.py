"""./run's choice of a Python, with stand-ins for Python whose pip lacks some wheels."""

import os
import shutil
import subprocess

import pytest

from servers import ROOT

# Makes a venv that holds a copy of itself. Its pip installs only what CAN names.
PYTHON = """#!/bin/sh
CAN='{can}'
case "$*" in
  *print*) echo {name} ;;
  "-m venv"*) for venv; do :; done; rm -rf "$venv"; mkdir -p "$venv/bin"; cp "$0" "$venv/bin/python" ;;
  "-m pip"*)
    for target; do :; done
    case " $CAN " in *" $target "*) ;; *) echo "No matching distribution" >&2; exit 1 ;; esac
    printf '#!/bin/sh\\necho "%s %s"\\n' {name} "$target" >"${{0%/*}}/inkread"; chmod +x "${{0%/*}}/inkread" ;;
esac
"""
ALL, CORE, NONE = ". .[scenes]", ".", ""


@pytest.fixture
def run(tmp_path):
    tools = tmp_path / "tools"
    tools.mkdir()
    for name in ("bash", "cksum", "dirname", "rm", "mkdir", "cp", "chmod"):
        (tools / name).symlink_to(shutil.which(name))
    for name in ("run", "pyproject.toml"):
        shutil.copy(ROOT / name, tmp_path)

    def run_with(pythons):
        for name, can in pythons.items():
            (tools / name).write_text(PYTHON.format(name=name, can=can))
            (tools / name).chmod(0o755)
        environment = {**os.environ, "PATH": str(tools)}
        return subprocess.run([tmp_path / "run", "read"], env=environment, capture_output=True, text=True)

    return run_with


def test_another_python_is_tried_where_a_wheel_is_missing(run):
    assert run({"python3": CORE, "python3.13": NONE, "python3.12": ALL}).stdout == "python3.12 .[scenes]\n"


def test_without_wheels_for_scenes_it_goes_without_and_says_so_once(run):
    done = run({"python3": NONE, "python3.12": CORE})
    assert (done.stdout, "without the scenes extra" in done.stderr) == ("python3.12 .\n", True)
    assert run({}).stderr == ""


def test_where_nothing_installs_it_says_so_and_tries_again_next_time(run):
    done = run({"python3": NONE})
    assert (done.returncode, "could not be installed" in done.stderr) == (1, True)
    assert run({"python3.11": ALL}).stdout == "python3.11 .[scenes]\n"


def test_a_venv_that_has_been_in_use_is_never_replaced(run, tmp_path):
    run({"python3": CORE})
    (tmp_path / ".venv/torch").touch()
    (tmp_path / "pyproject.toml").write_text("changed")
    assert run({"python3.12": ALL}).stdout == "python3 .\n"
    assert (tmp_path / ".venv/torch").exists()
