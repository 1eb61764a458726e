"""The two AXI4-Stream ports and the frames on them, as design.json states them."""

from typing import Any

from codegen.plan.core import Core, Mode

ID_BITS = 16
MODE_BITS = 8
LIMIT_BITS = 16


def describe_streams(core: Core) -> dict[str, Any]:
    """`s_axis`, `m_axis` and `modes`. The ports' `beats` are those of mode 0."""
    modes = [_mode(core, mode) for mode in core.modes]
    sample_bits = core.own_sample_bits or core.design.sample_bits
    return {
        "s_axis": {
            "tdata_bits": _whole_bytes(core.samples_per_beat * sample_bits),
            "beats": modes[0]["input_beats"],
            "samples_per_beat": core.samples_per_beat,
            "sample_bits": sample_bits,
            **_tuser(
                id=ID_BITS,
                mode=MODE_BITS * core.selects_mode,
                max_iterations=LIMIT_BITS * core.frame_limit,
            ),
        },
        "m_axis": {
            "tdata_bits": _whole_bytes(core.bits_per_beat),
            "beats": modes[0]["output_beats"],
            "bits_per_beat": core.bits_per_beat,
            **_tuser(
                id=ID_BITS,
                iterations=core.design.algorithm.most_iterations.bit_length(),
                syndrome_weight=max(mode["m"] for mode in modes).bit_length(),
                parity_ok=1,
                framing_error=1,
                mode=MODE_BITS * core.selects_mode,
                mode_error=int(core.selects_mode),
                stage=int(core.reports_stage),
            ),
        },
        "modes": modes,
    }


def _mode(core: Core, mode: Mode) -> dict[str, Any]:
    code, bits = mode.code, len(mode.positions)
    leading = all(position == i for i, position in enumerate(mode.positions))
    return {
        "name": code.name,
        "n": code.n,
        "m": code.m,
        "z": code.base and code.base.z,
        **({"k": code.k} if core.role == "encoder" else {}),
        "samples": mode.samples,
        "bits": bits,
        "positions": None if leading else list(mode.positions),
        "input_beats": -(-mode.samples // core.samples_per_beat),
        "output_beats": -(-bits // core.bits_per_beat),
        "iteration_clocks": mode.iteration_clocks,
        "load_clocks": mode.load_clocks,
    }


def _tuser(**widths: int) -> dict[str, Any]:
    """The fields from bit 0 up. One of no width is left out."""
    fields, lsb = {}, 0
    for name, bits in widths.items():
        if bits:
            fields[name] = {"lsb": lsb, "bits": bits}
            lsb += bits
    return {"tuser_bits": _whole_bytes(lsb), "tuser": fields}


def _whole_bytes(bits: int) -> int:
    return -(-bits // 8) * 8
