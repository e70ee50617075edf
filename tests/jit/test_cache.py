"""A kernel is never run from the cache once anything that went into it has changed."""

import os
import subprocess
import sys

import pytest

SOURCES = {
    "outer/kernels.py": "from routing_core.jit import kernel\nfrom inner.steps import part\n"
    "@kernel\ndef answer():\n    return part()\n",
    "inner/steps.py": "from routing_core.jit import inlined\nfrom inner.figures import BASE\n"
    "@inlined\ndef part():\n    return BASE + 1\n",
    "inner/figures.py": "BASE = 10\n",
}
SCRIPT = "from outer.kernels import answer; print(answer(), len(answer.stats.cache_hits))"


@pytest.fixture
def project(tmp_path):
    for name, source in SOURCES.items():
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(source)
    return tmp_path


def answer_and_hits(project):
    variables = {name: value for name, value in os.environ.items() if name != "NUMBA_CACHE_DIR"}
    variables["XDG_CACHE_HOME"] = str(project / "cache")
    output = subprocess.check_output([sys.executable, "-Bc", SCRIPT], cwd=project, env=variables, text=True)
    return tuple(map(int, output.split()))


def edit(path, old, new):
    path.write_text(path.read_text().replace(old, new))


@pytest.mark.parametrize("writable", [True, False])
def test_a_change_in_another_folder_renews_the_cache(project, writable):
    if not writable:
        (project / "outer" / "__pycache__").touch()  # a file in the way stops root too
    assert [answer_and_hits(project), answer_and_hits(project)] == [(11, 0), (11, 1)]
    edit(project / "inner/steps.py", "+ 1", "+ 2")
    assert answer_and_hits(project) == (12, 0)
    edit(project / "inner/figures.py", "10", "20")
    assert answer_and_hits(project) == (22, 0)


def test_kernels_run_where_nothing_can_be_written(project):
    (project / "outer" / "__pycache__").touch()
    (project / "cache").touch()
    assert answer_and_hits(project) == (11, 0)
