"""The checks on the lanes kernel, today's and the first release's."""

import re
import tarfile

import pytest

import codegen
import spec
from hls.checks import run_checks
from tests.release.survey import FIRST

MATRIX = "1 - 0 4 2 0 - -\n- 5 3 1 0 0 0 -\n2 1 - 0 - - 0 0\n0 3 4 - 2 - - 0\n"


def quick_checks(folder):
    return {check.name: check for check in run_checks(folder, quick=True)}


@pytest.mark.parametrize(("lanes", "contexts"), [(6, 4), (48, 1)], ids=["8 groups", "1 group"])
def test_every_loop_has_a_clock_to_spare(tmp_path, lanes, contexts):
    (tmp_path / "code.txt").write_text(MATRIX)
    design = spec.load(str(tmp_path / "code.txt"), z=6, lanes=lanes, contexts=contexts)
    checks = quick_checks(codegen.emit(design, tmp_path / "project").folder)
    assert [check.findings for check in checks.values() if not check.passed] == []
    slacks = [int(re.match(r"slack (\d+)", line)[1]) for line in checks["recurrences"].details]
    assert len(slacks) >= 10
    assert min(slacks) >= 1


def test_the_first_release_is_refused_for_each_of_its_faults(tmp_path):
    with tarfile.open(FIRST / "project.tar.xz") as archive:
        archive.extractall(tmp_path, filter="data")
    found = {name: "\n".join(c.findings) for name, c in quick_checks(tmp_path / "project").items()}
    assert re.search(r"bits.h:\d+: this call of bits_for is recursive", found["calls"])
    assert "scheduler.h:36: the path to waiting takes" in found["delays"]
    assert "the loop through partial is 1 clock(s) short" in found["recurrences"]
