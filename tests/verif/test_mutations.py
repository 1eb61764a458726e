"""The bench can fail: each test plants one mistake in the emitted C++."""

import re
import shlex
from pathlib import Path

import pytest

MUTATIONS = {
    "rounding mode": (
        "lanes.h",
        r"at_least_half && !\(tie && sum < 0\)",
        "at_least_half",
        "iteration-limit",
    ),
    "tie rule": ("votes.h", r"tie \? bit\(last_counted, j\)", "tie ? false", "vote-ties"),
    "RESET": ("receive.h", r"#pragma HLS RESET variable ?= ?beat\n", "", "reset-mid-frame"),
}


def mutate(project, name, pattern, replacement):
    (path,) = (project / "src").glob(f"*/{name}")
    text, count = re.subn(pattern, replacement, path.read_text())
    assert count == 1, f"the kernel has changed: point this mutation at the new text of {name}"
    path.write_text(text)


@pytest.mark.parametrize("mistake", MUTATIONS)
def test_a_wrong_rule_is_caught(emit_small, verif, mistake):
    *mutation, scenario = MUTATIONS[mistake]
    project = emit_small()
    mutate(project, *mutation)
    status, result = verif(project, "--only", scenario)
    assert (status, result["passed"]) == (1, False)
    assert re.search(r"seed 1, frame \d+, field (?!simulator)", result["failures"][0])


def test_a_wrong_rom_word_is_caught_and_its_replay_gives_waves(emit_small, verif):
    project = emit_small()
    # The second state of the first trajectory, which every node passes through after a flip.
    pattern = r"(kThresholdRom\[[^=]*= \{\s*\w+, )(\w+)"
    mutate(project, "tables.h", pattern, lambda match: f"{match[1]}{int(match[2], 0) ^ 16}")
    status, result = verif(project, "--only", "batches", "--seed", 7)
    assert status == 1
    complaint, replay = result["failures"][0].split("\n  replay: python -m verif ")
    assert re.search(r"seed 7, frame \d+, field (iterations|syndrome_weight|bits)", complaint)

    status, again = verif(*shlex.split(replay))
    assert (status, again["failures"]) == (1, result["failures"][:1])
    (waves,) = again["waves"]
    text = Path(waves).read_text()
    assert "m_axis_TVALID" in text
    times = [int(time) // 10_000 for time in re.findall(r"^#(\d+)$", text, re.MULTILINE)]
    assert times[0] == int(replay.split()[-1])
    assert times[-1] >= int(re.search(r"clock (\d+)", complaint)[1])
