import pytest

from tests.install.environments import ROOT, uv
from tests.report.conftest import browser

__all__ = ["browser"]


@pytest.fixture(scope="session")
def wheel(tmp_path_factory):
    """Built by way of the source archive, so that a file missing from either is noticed."""
    folder = tmp_path_factory.mktemp("dist")
    uv("build", "--out-dir", folder, ROOT)
    (built,) = folder.glob("*.whl")
    return built
