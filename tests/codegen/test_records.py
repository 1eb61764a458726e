"""`pack` and `unpack`, against layouts that are spelt out here a second time."""

import ast
import shlex
import struct
import subprocess
from functools import cache
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import codegen
import spec
from codegen.architectures import plan_core
from codegen.manifest import make_manifest
from codegen.plan.dma import describe_dma, plan_dma
from hls.tools.gxx import find_compiler

N = 576
SMALL = {"lanes": 24, "max_iterations": 3}


@cache
def manifest(**changes):
    design = spec.load("wimax-576-r12", **SMALL | changes)
    core = make_manifest(plan_core(design))
    dma = plan_dma(design, core)
    return core | describe_dma(dma, core) if dma else core


seeds = st.integers(0, 2**32 - 1).map(np.random.default_rng)


@given(seeds, st.sampled_from([(7, "h", 511), (4, "b", 63)]))
def test_a_frame_record_is_its_id_and_saturated_samples(rng, sample):
    frac_bits, code, most = sample
    design = manifest(interface="dma", frac_bits=frac_bits)
    samples, ids = rng.integers(-700, 700, (2, N)), rng.integers(1 << 16, size=2)
    records = (
        struct.pack(f"<H2x{N}{code}", frame_id, *np.clip(row, -most - 1, most))
        for frame_id, row in zip(ids, samples, strict=True)
    )
    expected = b"".join(record.ljust(design["s_axis"]["record_bytes"], b"\0") for record in records)
    assert codegen.pack(design, samples, ids).tobytes() == expected


@given(seeds, st.booleans())
def test_a_result_record_is_read(rng, information_bits):
    design = manifest(interface="dma", information_bits=information_bits)
    bits = rng.integers(2, size=N // 2 if information_bits else N).tolist()
    packed = sum(bit << k for k, bit in enumerate(bits))
    record = struct.pack("<HHHBB", 65535, 300, 17, 0, 1)
    record += packed.to_bytes(design["m_axis"]["record_bytes"] - 8, "little")
    for output in (2 * record, np.frombuffer(2 * record, np.uint32)):
        frame_id, decisions, *status = (field.tolist() for field in codegen.unpack(design, output))
        assert (frame_id, decisions) == ([65535] * 2, [bits] * 2)
        assert status == [[300] * 2, [17] * 2, [False] * 2, [True] * 2]


@given(seeds)
def test_stream_beats_go_both_ways(rng):
    design = manifest(samples_per_beat=3, bits_per_beat=12)
    samples = rng.integers(-512, 512, N).tolist()
    (beats,) = codegen.pack(design, samples, [513])
    words = [
        sum(y % 1024 << 10 * j for j, y in enumerate(samples[k : k + 3])) for k in range(0, N, 3)
    ]
    assert [int.from_bytes(beat["tdata"].tobytes(), "little") for beat in beats] == words
    assert (beats["tuser"][0], beats["tlast"].nonzero()[0].tolist()) == (513, [N // 3 - 1])

    tdata = rng.integers(1 << 12, size=N // 12).tolist()
    tuser = 513 | 2 << 16 | 259 << 18 | 1 << 28
    results = codegen.unpack(design, {"tdata": tdata, "tuser": [tuser] * len(tdata)})
    assert results.bits.tolist() == [[word >> j & 1 for word in tdata for j in range(12)]]
    assert [field[0] for field in (results.id, *results[2:])] == [513, 2, 259, False, True]


@pytest.mark.parametrize("interface", ["stream", "dma"])
def test_bad_frames_are_refused_and_none_are_fine(interface):
    design, good = manifest(interface=interface), np.zeros((2, N), int)
    for samples, ids, message in (
        (good * 0.5, None, "ref.quantize"),
        (good[:, 1:], None, "rows of 576"),
        ([[0] * N, [0]], None, "differ in length"),
        (good, [1], "1 ids for 2 frames"),
        (good, [1, 65536], "65536 does not fit"),
    ):
        with pytest.raises(spec.InputError, match=message):
            codegen.pack(design, samples, ids)
    assert len(codegen.pack(design, good[:0])) == 0

    def output(size):
        return bytes(size) if interface == "dma" else {"tdata": [0] * size, "tuser": [0] * size}

    assert codegen.unpack(design, output(0)).bits.shape == (0, N)
    with pytest.raises(spec.InputError, match="whole results only"):
        codegen.unpack(design, output(7))


def test_the_c_header_has_the_layout_of_the_manifest(tmp_path):
    design = spec.load("wimax-576-r12", **SMALL, interface="dma", information_bits=True)
    emitted = codegen.emit(design, tmp_path / "project").manifest
    top = emitted["top"]
    lines = ["#include <stddef.h>", f'#include "project/host/{top}_records.h"']
    for record, port in (("frame", "s_axis"), ("result", "m_axis")):
        for name, field in emitted[port]["record"].items():
            place = f"offsetof(struct {top}_{record}, {name}) == {field['offset']}"
            lines.append(f'static_assert({place}, "{name}");')
    (tmp_path / "user.c").write_text("\n".join(lines) + "\n")
    flags = shlex.split("-x c -std=c11 -Wall -Wextra -pedantic -Werror -fsyntax-only")
    subprocess.run([*find_compiler(), *flags, tmp_path / "user.c"], check=True)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"information_bits": True}, "add --interface dma"),
        ({"dma_bits": 64}, "add --interface dma"),
        ({"interface": "dma", "dma_bits": 48}, "a power of two"),
        ({"interface": "axi"}, "use stream or dma"),
    ],
)
def test_bad_options_are_refused(changes, message):
    with pytest.raises(spec.InputError, match=message):
        manifest(**changes)


@pytest.mark.parametrize(
    ("changes", "beats"),
    [({}, (128, 128)), ({"dma_bits": 256}, (32, 128)), ({"samples_per_beat": 88}, (88, 128))],
)
def test_a_parallel_cores_beats_fit_the_records_unless_they_are_set(changes, beats):
    hardware = plan_core(spec.load("wimax-parallel", interface="dma", **changes)).design.hardware
    assert (hardware.samples_per_beat, hardware.bits_per_beat) == beats


def test_the_hosts_copy_needs_nothing_that_pynq_2_7_lacks():
    """That is Python 3.8, with a NumPy whose `typing` has no NDArray."""
    source = Path(codegen.records.__file__).read_text()
    tree = ast.parse(source, feature_version=(3, 8))
    imported = {node.module for node in tree.body if isinstance(node, ast.ImportFrom)}
    assert imported == {"__future__", "typing"}
    at_import = [node.value for node in tree.body if isinstance(node, ast.Assign)]
    assert not any(isinstance(value, ast.Subscript) for value in at_import)
    assert "strict=" not in source
