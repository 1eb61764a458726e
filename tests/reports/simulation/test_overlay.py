import json
from pathlib import Path

import pytest
from matplotlib.figure import Figure

import ref
import reports
import spec
from reports.__main__ import main

DESIGN = spec.load("ccsds-tc-128")


@pytest.fixture(autouse=True)
def curves(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    made = {
        "own": ref.curve(DESIGN, [2, 3], errors=5, jobs=1),
        "other": ref.curve(DESIGN, [2, 9], frames=64, decoder="min-sum", jobs=1),
        "hard": ref.curve(DESIGN, raw_ber=[0.05, 0.1], errors=5, link=ref.Link("bsc"), jobs=1),
    }
    for name, curve in made.items():
        curve.save(f"{name}.json")
    return made


def test_curves_are_drawn_on_the_users_axes(curves):
    axes = Figure().subplots()
    assert reports.plot_curves([curves["own"], "other.json"], axes, quantity="ber") is axes
    (own, other), labels = axes.get_legend_handles_labels()
    assert labels == ["ccsds-tc-128", "min-sum"]
    assert list(own.get_ydata()) == list(curves["own"].column("ber"))
    assert list(other.get_xdata()) == [2]
    hard = reports.plot_curves(curves["hard"])
    assert (hard.get_xlabel(), list(hard.lines[0].get_xdata())) == (
        "Raw bit error rate",
        [0.05, 0.1],
    )


def test_a_figure_has_its_legend_and_no_command():
    assert main(["own.json", "other.json", "-o", "a.svg", "--label", "$a$", "--label", "_b"]) == 0
    drawn = Path("a.svg").read_text().partition("</metadata>")[2]
    assert all(text in drawn for text in (">$a$<", "_b<", "Frame error rate"))
    assert "ref.curve" not in drawn
    for _ in range(2):
        assert main(["own.json", "-o", "a.pdf", "--quantity", "undetected_rate"]) == 0
    assert b"/Type3" not in Path("a.pdf").read_bytes()


def test_saved_curves_are_shown_as_tables(curves, capsys):
    Path("hard.json").write_text(json.dumps(curves["hard"], sort_keys=True), "utf-16")
    assert main(["own.json", "hard.json"]) == 0
    assert "Raw BER" in capsys.readouterr().out


def test_what_cannot_be_drawn_is_refused(curves, capsys):
    Path("damaged.json").write_text(json.dumps(curves["own"] | {"points": [{"decoder": "hars"}]}))
    Path("mine.pdf").write_text("mine")
    for words, message in {
        "own.json hard.json -o a.svg": "all against raw BER",
        "own.json other.json -o a.svg --label a": "give each its own",
        "damaged.json -o a.svg": "damaged.json: damaged",
        "mine.pdf -o a.svg": "give the .json file",
        "own.json -o mine.pdf": "add --force",
        "own.json --quantity ber": "add -o FILE",
    }.items():
        assert main(words.split()) == 2
        assert message in capsys.readouterr().err
