import json
import subprocess
from dataclasses import replace

import pytest

import codegen
import spec
from codegen import architectures
from codegen.environment import make_environment
from codegen.manifest import make_manifest
from codegen.render import digest, kernel_files
from hls.project import Project
from hls.tools.csim import include_flags
from hls.tools.gxx import find_compiler

LANES = spec.load("wimax-576-r56", max_iterations=8, vote_window=4)
PARALLEL = spec.load("wimax-576-r56", architecture="parallel", max_iterations=70)

BOTH = """
#include "lanes/core.h"
#include "parallel/core.h"
using namespace hars;
static_assert(lanes::kSampleBits == 10 && parallel::kSampleBits == 4, "each has its own samples");
static_assert(lanes::kMaxIterations == 8 && parallel::kMaxIterations == 70, "and its own limit");
void both(parallel::InputStream& s_axis, lanes::OutputStream& m_axis) {
  parallel::InnerOutput first = {false, 0, 0, false};
  parallel::decode(s_axis, first);
  const lanes::InputUser user = lanes::input_user(parallel::unpack(first.status).id, 0, 0);
  lanes::InnerInput second = {first.valid, 0, user, first.last, false};
  lanes::decode(second, m_axis);
}
"""


def test_two_kernels_compile_in_one_translation_unit(tmp_path):
    project = Project.open(codegen.emit(PARALLEL, tmp_path).folder)
    core = replace(architectures.plan_core(PARALLEL), parts=(architectures.plan_core(LANES),))
    for path, text in kernel_files(make_environment(), core, make_manifest(core)).items():
        (tmp_path / path).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / path).write_text(text)
    (tmp_path / "both.cpp").write_text(BOTH)
    line = [*find_compiler(), "-std=c++14", "-fsyntax-only", *include_flags(project), "both.cpp"]
    result = subprocess.run(line, cwd=tmp_path, capture_output=True, text=True)
    assert result.returncode == 0, result.stderr


def test_an_unknown_architecture_fails_by_name(monkeypatch, tmp_path):
    monkeypatch.delitem(architectures.ARCHITECTURES, "parallel")
    with pytest.raises(spec.InputError, match="no architecture named 'parallel'"):
        codegen.emit(PARALLEL, tmp_path / "core")


def test_emitting_removes_the_files_of_an_earlier_layout_and_kernel(tmp_path):
    manifest = codegen.emit(LANES, tmp_path).manifest
    (tmp_path / "src/tables.h").write_text("old")
    manifest["files"]["src/tables.h"] = digest(b"old")
    (tmp_path / "design.json").write_text(json.dumps(manifest))
    assert codegen.emit(PARALLEL, tmp_path).kept == []
    assert not (tmp_path / "src/tables.h").exists()
    assert not (tmp_path / "src/lanes").exists()


def test_a_code_beyond_every_architecture_is_sent_to_none():
    checks = tuple(tuple(range(i, 5000, 7)) for i in range(7))
    code = spec.Code(5000, (*checks, (1, 2, 11)))
    for name in ("lanes", "parallel"):
        with pytest.raises(spec.InputError, match="No other architecture") as caught:
            architectures.plan_core(spec.load(code, architecture=name))
        assert "--architecture" not in str(caught.value)
