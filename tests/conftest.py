import json
from collections import Counter
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from tests.release import survey

settings.register_profile(
    "seeded", derandomize=True, deadline=None, suppress_health_check=[HealthCheck.too_slow]
)
settings.load_profile("seeded")

ROOT = Path(__file__).parent.parent
SLOWEST_FILE = ROOT / "tests" / "verif" / "test_designs.py"


def pytest_collection_modifyitems(items):
    """Long files first, so that no worker is left alone with one at the end."""
    tests = Counter(item.path for item in items)
    items.sort(key=lambda item: (item.path != SLOWEST_FILE, -tests[item.path], item.path))


@pytest.fixture(scope="session")
def shared():
    """The folder of third-party test inputs, which the project may not redistribute."""
    folder = ROOT.parent / "shared"
    if not (folder / "codes").is_dir():
        pytest.skip("needs the third-party inputs in ../shared")
    return folder


def _answers(request, own, shared):
    path = ROOT / "tests" / "known_answers" / own
    if request.param == "shared":
        path = request.getfixturevalue("shared") / shared
    lines = path.read_text().splitlines()
    assert lines
    return [*map(json.loads, lines)]


@pytest.fixture(params=["own", "shared"])
def wimax_answers(request):
    """Q7 frames and their results, from a separate implementation of the paper."""
    return _answers(request, "wimax.jsonl", "wimax-known-answers.jsonl")


@pytest.fixture(params=["own", "shared"])
def link_answers(request):
    """Information bits and the bits on the air, from other implementations of the standards."""
    answers = _answers(request, "links.jsonl", "standards/known-answers.jsonl")
    for answer in answers:
        for key in ("info", "sent"):
            bits = "".join(f"{byte:08b}" for byte in bytes.fromhex(answer[key]))
            answer[key] = [*map(int, bits[: answer[f"{key}_bits"]])]
    return answers


@pytest.fixture(scope="session")
def lost_keys():
    """Which released JSON keys a result lacks, for tests that run a slow tool."""
    released = survey.released(survey.SECOND)["keys"] | survey.released(survey.FIRST)["keys"]
    return lambda command, result: set(released[command]) - survey.keys(result)
