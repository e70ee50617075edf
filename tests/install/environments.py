"""Throwaway Python environments, which know nothing of the checkout."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from tests.runtime.running import environment

ROOT = Path(__file__).resolve().parents[2]


def run(*command, **options):
    """Run a command that has to succeed, and return its output."""
    result = subprocess.run(list(map(str, command)), capture_output=True, text=True, **options)
    assert result.returncode == 0, result.stdout + result.stderr
    return result.stdout


def uv(*arguments):
    return run(sys.executable, "-m", "uv", "--quiet", *arguments)


def commit(name):
    """The full name of a commit. The test skips without it, as in a shallow clone or a source archive."""
    command = ["git", "-C", ROOT, "rev-parse", "--verify", f"{name}^{{commit}}"]
    if not shutil.which("git") or subprocess.run(command, capture_output=True).returncode:
        pytest.skip(f"the git history lacks {name}")
    return run(*command).strip()


def find_python(version):
    """On the PATH or in pyenv, whose shims are on the PATH even for versions that they refuse to run."""
    pyenv = Path(os.environ.get("PYENV_ROOT", Path.home() / ".pyenv"))
    for python in shutil.which(f"python{version}"), *pyenv.glob(f"versions/{version}.*/bin/python"):
        if python and not subprocess.run([python, "--version"], capture_output=True).returncode:
            return python
    pytest.skip(f"Python {version} is neither on the PATH nor in pyenv")


class Environment:
    """A new virtual environment in `folder`."""

    def __init__(self, folder, python=sys.executable):
        self.programs = folder / "bin"
        uv("venv", "--clear", "--python", python, folder)

    def install(self, *requirements):
        uv("pip", "install", "--python", self.programs / "python", *requirements)

    def version(self, package):
        script = f"from importlib.metadata import version; print(version({package!r}))"
        return run(self.programs / "python", "-Ic", script).strip()


def outside_the_checkout(home, **variables):
    """The variables of a user who has no checkout, and no other Airflow."""
    inherited = environment(home).items()
    return {
        name: value for name, value in inherited if not name.startswith(("PYTHON", "AIRFLOW"))
    } | variables
