import shutil
import tarfile
from pathlib import Path

import pytest

from tests.release.survey import FIRST, SECOND


@pytest.fixture(params=[FIRST, SECOND], ids=lambda folder: folder.name)
def release(request):
    """Each release's folder. A test of only one gives its own values for this parameter."""
    return request.param


@pytest.fixture
def stored(release, tmp_path, monkeypatch):
    """The working folder: a copy of what the release stored, and some of AMD's reports."""
    for folder in (Path(__file__).parents[1] / "reports" / "vendor" / "samples", release):
        shutil.copytree(folder, tmp_path, dirs_exist_ok=True)
    with tarfile.open(release / "project.tar.xz") as archive:
        archive.extractall(tmp_path, filter="data")
    monkeypatch.chdir(tmp_path)
    return tmp_path
