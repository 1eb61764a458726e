"""The test system of a core on a board: how many frames it holds, and how design.json tells it."""

import hashlib
import json
from collections.abc import Mapping
from typing import Any

from codegen.plan.block_rams import BLOCK_BITS, block_rams, depth
from codegen.tester.protocol import CONTROL_BITS, has_control, most_beats
from spec import InputError

FOLDER = "tester"
BATCH_FRAMES = 128
# The kernel's functions, whose resources are reported under one block.
BLOCK = "test system"
_FUNCTIONS = (
    "serve_host",
    "receive_request",
    "feed_frames",
    "compare_results",
    "keep_log",
    "send_reply",
)
_SHARED_KEYS = ("format", "version", "generator", "name", "code", "hardware", "notes", "design")


def describe_tester(
    core: dict[str, Any], core_rams: int, board: dict[str, Any], sources: Mapping[str, str]
) -> dict[str, Any]:
    """`tester` in design.json. The fingerprint covers all that the host's figures rest on."""
    frames = _most_frames(core, core_rams, board)
    identity = json.dumps([core["design"], board["clock_mhz"], frames, sorted(sources.items())])
    return {
        "folder": FOLDER,
        "top": f"{core['top']}_tester",
        "frames": frames,
        "fingerprint": hashlib.sha256(identity.encode()).hexdigest()[:8],
    }


def tester_manifest(core: dict[str, Any], tester: dict[str, Any]) -> dict[str, Any]:
    """The design.json of the test system, a project of its own that shares the core's sources."""
    return {key: core[key] for key in _SHARED_KEYS} | {
        "top": tester["top"],
        "tester_of": "..",
        "paper_decoder": False,
        "sources": [f"src/{tester['top']}.cpp"],
        "include_dirs": ["src", "../src"],
        "testbench": ["tb/bench.cpp"],
        "vectors": "tb/vectors.txt",
        "blocks": core["blocks"] | dict.fromkeys(_FUNCTIONS, BLOCK),
    }


def memory_depths(core: dict[str, Any], frames: int) -> dict[str, int]:
    return {
        "samples": depth(frames * most_beats(core, "s_axis")),
        "expected": depth(frames * most_beats(core, "m_axis")),
        "log": depth(frames),
    }


def last_output_beats(core: dict[str, Any]) -> list[int]:
    """For each mode, and then for an unknown one."""
    return [*(mode["output_beats"] - 1 for mode in core["modes"]), 0]


def _most_frames(core: dict[str, Any], core_rams: int, board: dict[str, Any]) -> int:
    s_axis, m_axis = core["s_axis"], core["m_axis"]
    beats_in, beats_out = most_beats(core, "s_axis"), most_beats(core, "m_axis")

    def needed(frames: int) -> int:
        memories = (
            (frames * beats_in, s_axis["samples_per_beat"] * s_axis["sample_bits"]),
            (frames * beats_in, CONTROL_BITS * has_control(core)),
            (frames * beats_out, m_axis["bits_per_beat"]),
            (frames, 32),
            (frames, 48 + m_axis["tuser_bits"]),
        )
        return core_rams + sum(block_rams(*memory) for memory in memories)

    held = board["block_ram_bits"] // BLOCK_BITS
    for frames in range(BATCH_FRAMES, 0, -1):
        if needed(frames) <= held:
            return frames
    raise InputError(
        f"{core['name']} and one frame of test vectors need {needed(1)} block RAMs of 18 Kb, and "
        f"{board['name']} has {held}: use fewer lanes, or a larger board"
    )
