from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded", derandomize=True, deadline=None, suppress_health_check=[HealthCheck.too_slow]
)
settings.load_profile("seeded")

ROOT = Path(__file__).parent.parent


@pytest.fixture(scope="session")
def shared():
    """The folder of third-party test inputs, which the project may not redistribute."""
    folder = ROOT.parent / "shared"
    if not (folder / "codes").is_dir():
        pytest.skip("needs the third-party inputs in ../shared")
    return folder
