"""The cascade's C++ and Verilog against the spec, and faults that its scenarios must catch."""

import pytest

import codegen
from hls.project import Project
from hls.tools.csim import simulate
from tests.cascade_designs import small_cascade, small_code

OWN = "hard-runs,full-queue,both-finish,misframed-hard,reset-in-stages"
# Neither width divides the frame, and the second stage's beats divide no circulant.
DESIGN = small_cascade(samples_per_beat=8, bits_per_beat=12)


def test_the_cascades_own_scenarios_are_reached_and_pass(tmp_path, verif):
    status, result = verif(codegen.emit(DESIGN, tmp_path).folder, "--only", OWN)
    assert (status, result["failures"]) == (0, [])
    assert [scenario["status"] for scenario in result["scenarios"]] == ["passed"] * 5


@pytest.mark.parametrize(
    "changes",
    [
        {"queue": 1, "samples_per_beat": 42, "bits_per_beat": 42, "max_iterations": 1},
        {"queue": 3, "interface": "dma", "information_bits": True, "code": small_code(12, 3, 7)},
    ],
)
def test_the_smallest_queue_and_dma_records_equal_the_spec(tmp_path, changes):
    result = simulate(Project.open(codegen.emit(small_cascade(**changes), tmp_path).folder))
    assert (result["passed"], result["warnings"]) == (True, []), result["output"]
    assert "stage 1" in (tmp_path / "tb/vectors.txt").read_text()
