"""The answer of `verif.fifo`, as tables."""

from collections.abc import Iterator
from typing import Any

from reports import render
from reports.simulation.error_rate import axis_text, scientific


def sections(document: dict[str, Any]) -> Iterator[render.Section]:
    clock, depth = document["clock_mhz"], document["depth_frames"]
    chance = scientific(document["overflow"], 1).replace(".0", "")
    noise = axis_text(document, "raw_ber" if document["raw_ber"] else "ebn0_db")
    rows = [
        ("Clocks between frames", f"{document['clocks_per_frame']:,.1f}"),
        ("Load of the core", f"{document['load']:.1%}"),
        ("Mean iterations", f"{document['mean_iterations']:.1f}"),
        (f"Frames wrong, of {document['frames']:,}", f"{document['frame_errors']:,}"),
    ]
    notes = []
    if depth:
        bound = document["latency_bound_clocks"]
        rows += [
            (f"FIFO for an overflow of {chance} a frame", f"{depth:,} frames"),
            ("... in bits of samples", f"{document['depth_bits']:,}"),
            ("Bound on the latency with it", f"{bound:,} clocks, {bound / clock:,.1f} us"),
        ]
    else:
        notes.append(
            "FAILED: the core cannot keep up, so no FIFO is deep enough: "
            "lower --max-iterations, or use a faster clock, a larger core or several"
        )
    title = (
        f"{document['design']} at {noise}, fed {document['input_mbps']:,g} Mb/s, "
        f"assuming {clock:g} MHz"
    )
    yield render.Section(title, ("By the model", ""), rows, notes)

    rates = {
        "A deep enough FIFO": document["highest_mbps"],
        f"A FIFO of {document['given_depth']} frames, at {chance}": document["given_depth_mbps"],
        f"Every frame at {document['max_iterations']:,} iterations": document["certain_mbps"],
    }
    rows = [(case, f"{mbps:,.1f}") for case, mbps in rates.items() if mbps]
    yield render.Section("The highest rate that holds", ("With", "Mb/s"), rows)

    runs = [("Model", document["model"])] if depth else []
    notes = []
    if rtl := document["rtl"]:
        runs += [("Model", rtl["model"]), ("Verilog", rtl["measured"])]
        differs = "FAILED: the Verilog differs from the model: do not rely on the figures above"
        notes.append("The Verilog agrees with the model." if rtl["agrees"] else differs)
    if runs:
        shares = ["Max" if key == "100" else f"{key}%" for key in runs[0][1]["latency_clocks"]]
        yield render.Section(
            "The most frames in the FIFO, and percentiles of the latency in clocks",
            ("", "Frames", "Peak", *shares),
            [_run(*each) for each in runs],
            notes,
        )


def _run(name: str, run: dict[str, Any]) -> tuple[str, ...]:
    numbers = (run["frames"], run["peak_frames"], *run["latency_clocks"].values())
    return (name, *(f"{number:,}" for number in numbers))
