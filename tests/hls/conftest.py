import shutil
from pathlib import Path

import pytest

from hls import Project


@pytest.fixture
def toy(tmp_path):
    """A tiny project, in a folder whose name a shell or Tcl would take apart."""
    return Project.open(shutil.copytree(Path(__file__).with_name("toy"), tmp_path / "a $b [c"))
