"""Modes and limits in `pack` and `unpack`, in DMA records and in the test system."""

import struct
from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import codegen
import spec
from codegen.architectures import plan_core
from codegen.manifest import make_manifest
from codegen.plan.dma import describe_dma, plan_dma
from hls.project import Project
from hls.tools.csim import simulate

# Frames of 36, 130 and 72 samples, and results of 42, 150 and 84 bits.
CODES = ("nr-bg2-3-rows4", "nr-bg2-10-rows5", "nr-bg2-6-rows4")
SAMPLES, BITS = (36, 130, 72), (42, 150, 84)
lists_of_modes = st.lists(st.integers(0, 2), max_size=5)


def design(**hardware):
    sizes = {"samples_per_beat": 8, "bits_per_beat": 8} | hardware
    return spec.from_dict({"modes": [{"standard": name} for name in CODES], "hardware": sizes})


@cache
def manifest(interface):
    planned = plan_core(design(interface=interface))
    core = make_manifest(planned)
    dma = plan_dma(planned.design, core)
    return core | describe_dma(dma, core) if dma else core


@given(lists_of_modes)
def test_a_frame_record_has_its_mode_and_limit_and_room_for_the_longest_mode(modes):
    rows = [np.arange(SAMPLES[mode]) % 16 - 8 for mode in modes]
    limits = [7 * i for i in range(len(modes))]
    expected = b"".join(
        struct.pack(f"<HBB{len(row)}b", i, mode, limit, *row).ljust(136, b"\0")
        for i, (row, mode, limit) in enumerate(zip(rows, modes, limits, strict=True))
    )
    names = [CODES[mode] for mode in modes]
    packed = codegen.pack(manifest("dma"), rows, modes=names, max_iterations=limits)
    assert packed.tobytes() == expected


@given(lists_of_modes)
def test_beats_carry_the_mode_and_the_limit_and_end_with_their_frame(modes):
    rows = [np.ones(SAMPLES[mode], int) for mode in modes]
    beats = codegen.pack(manifest("stream"), rows, modes=modes, max_iterations=3)
    counts = [-(-SAMPLES[mode] // 8) for mode in modes]
    users = [i | mode << 16 | 3 << 24 for i, mode in enumerate(modes)]
    assert beats["tuser"].tolist() == np.repeat(users, counts).tolist()
    assert (beats["tlast"].nonzero()[0] + 1).tolist() == np.cumsum(counts).tolist()


@given(st.lists(st.sampled_from([0, 1, 2, 3, 255]), max_size=5))
def test_results_of_unlike_lengths_are_told_apart_by_their_modes(modes):
    records, tdata, tuser = b"", [], []
    layout = manifest("stream")["m_axis"]["tuser"]
    lengths = [BITS[mode] if mode < 3 else 0 for mode in modes]
    for i, (mode, length) in enumerate(zip(modes, lengths, strict=True)):
        ones = ((1 << length) - 1).to_bytes(max(-(-length // 8), 1), "little")
        record = struct.pack("<HHHBBBBxx", i, 0, 0, 0, 0, mode, not length) + ones
        records += record + bytes(-len(record) % 16)
        user = i | mode << layout["mode"]["lsb"] | (not length) << layout["mode_error"]["lsb"]
        tdata, tuser = [*tdata, *ones], tuser + [user] * len(ones)
    for interface, output in (("dma", records), ("stream", {"tdata": tdata, "tuser": tuser})):
        results = codegen.unpack(manifest(interface), output)
        assert (results.id.tolist(), results.mode.tolist()) == ([*range(len(modes))], modes)
        assert results.mode_error.tolist() == [not length for length in lengths]
        assert results.bits.tolist() == [[1] * n + [0] * (150 - n) for n in lengths]


def test_bad_modes_and_limits_are_refused():
    row = np.zeros(36, int)
    for samples, options, message in (
        (row, {"modes": 3}, "no mode 3"),
        ([row], {"modes": [1]}, "its mode takes 130"),
        ([row], {"modes": [0, 0]}, "2 modes for 1 frames"),
        (row, {"max_iterations": 256}, "use 1 to 255"),
    ):
        with pytest.raises(spec.InputError, match=message):
            codegen.pack(manifest("dma"), samples, **options)
    with pytest.raises(spec.InputError, match="whole results only"):
        codegen.unpack(manifest("dma"), bytes(8) + b"\1" + bytes(7))


def test_modes_pass_through_dma_records_and_through_the_test_system(tmp_path):
    emitted = codegen.emit(
        design(interface="dma", information_bits=True), tmp_path, board="ulx3s-85f"
    )
    for folder in (emitted.folder, emitted.folder / "tester"):
        result = simulate(Project.open(folder))
        assert (result["passed"], result["warnings"]) == (True, []), result["output"]


@pytest.mark.parametrize("architecture", ["lanes", "parallel", "cascade"])
def test_bit_flipping_refuses_a_punctured_code_and_offers_layered(architecture):
    punctured = replace(spec.load_code("wimax-576-r56"), punctured=(0, 1))
    with pytest.raises(spec.InputError, match=r"punctured bits.*Use --architecture layered$"):
        plan_core(spec.load(punctured, architecture=architecture))
