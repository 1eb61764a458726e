"""The README and the manual say what the benchmarks last measured."""

import json
import re

import pytest

import spec
from bench import figures, headline
from bench.choice import source_of
from codegen.architectures import plan_core


@pytest.mark.parametrize("page", figures.pages(), ids=lambda page: page.name)
def test_a_page_agrees_with_the_recorded_figures(page):
    text = page.read_text("utf-8")
    assert text == figures.updated(text, figures.recorded()), "run python -m bench.figures"


def test_every_recorded_table_stands_once():
    manual = "".join(page.read_text("utf-8") for page in figures.pages())
    for name in figures.recorded():
        assert manual.count(f"\n<!-- figures: {name} -->\n") == 1, name


def test_the_readmes_plot_shows_the_recorded_figures():
    shown = json.dumps(headline.plotted()).encode() in headline.IMAGE.read_bytes()
    assert shown, f"run {headline.COMMAND}"


@pytest.mark.parametrize("table", ["layered-cores", "cascade-cores"])
def test_the_estimates_are_near_the_recorded_luts(table):
    for name, cell in figures.recorded()[table]["LUTs"].items():
        design = spec.load("wifi", lanes=27) if name == "wifi-27" else spec.load(source_of(name))
        assert plan_core(design).estimate["lut"] == pytest.approx(figures.number(cell), rel=0.05)


def test_a_new_measurement_reaches_tables_and_sentences(tmp_path, monkeypatch):
    monkeypatch.setattr(figures, "FILE", tmp_path / "figures.json")
    figures.FILE.write_text('{"format": "hars-figures", "version": 1, "tables": {}}')
    figures.record("t", "make", ("", "a"), [("gone", "0")])
    figures.record("t", "make", ("", "a", "b"), [("LUTs", "1", "2")])
    figures.record("t", "make", ("", "a"), [("LUTs", "3,000"), ("Delay", "3.5 ns")], partial=True)
    before = (
        "Takes 1<!-- t / LUTs / a --> LUTs, 4.25<!-- t / Delay / a --> ns.\n\n"
        "<!-- figures: t -->\n| | `a` | Paper |\n|---|---:|---:|\n| LUTs | 1 | 7 |\n"
    )
    assert figures.updated(before, figures.recorded()) == (
        "Takes 3,000<!-- t / LUTs / a --> LUTs, 3.5<!-- t / Delay / a --> ns.\n\n"
        "<!-- figures: t -->\n| | `a` | Paper | b |\n|---|---:|---:|---:|\n"
        "| LUTs | 3,000 | 7 | 2 |\n| Delay | 3.5 ns | | |\n"
    )
    with pytest.raises(KeyError, match="gone"):
        figures.updated("0<!-- t / gone / a -->", figures.recorded())


def test_the_gap_to_min_sum_follows_from_the_recorded_curves():
    gaps = [
        float(row["HARS, 300 iterations"]) - float(row["Layered min-sum, 20"])
        for code, row in figures.recorded()["rates"].items()
        if code.endswith("-r12")
    ]
    manual = " ".join(word for page in figures.pages() for word in page.read_text("utf-8").split())
    stated = set(re.findall(r"\S+ to \S+(?= dB more than layered)", manual))
    assert stated == {f"{min(gaps):.1f} to {max(gaps):.1f}"}
