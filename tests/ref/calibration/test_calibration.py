import json
import sys
from dataclasses import replace
from unittest import mock

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import ref
import spec
from codegen.plan.lanes.roms import fill_roms
from ref.__main__ import main
from ref.architectures.lanes import method as lanes_method
from ref.architectures.lanes import rom
from ref.architectures.lanes.space import NEUTRAL, Space
from ref.architectures.parallel import method as parallel_method
from ref.architectures.parallel.space import ParallelSpace
from ref.calibration import journal
from ref.calibration.meter import Meter, Search
from ref.calibration.method import Round
from ref.calibration.verdict import Comparison
from ref.commands import calibrate as calibrate_command
from ref.outcomes import Counts
from spec.presets import new_design
from spec.resources import data_file

WIMAX = spec.load("wimax")
SPACE = Space(WIMAX, 120, 200)
COMMAND = ["calibrate", "h.txt", "--z", "13", "--max-iterations", "40", "--effort", "0.05"]


@pytest.fixture
def short_search(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "h.txt").write_text("0 0 0 0 0 0\n0 1 2 3 4 5\n0 2 4 6 8 10\n")
    rounds = (Round(6, 40, 1.5, 1024, 1), Round(4, 40, 0.7, 1024, 2))
    monkeypatch.setattr(lanes_method, "ROUNDS", rounds)
    monkeypatch.setattr(parallel_method, "ROUNDS", (Round(12, 40, 1.0, 256, 2),))


@pytest.fixture
def trials(monkeypatch):
    """Every trial that is really simulated."""
    seen, run = [], journal.Trial.run
    monkeypatch.setattr(journal.Trial, "run", lambda trial: seen.append(trial) or run(trial))
    return seen


def rom_words(design):
    roms = fill_roms(design)
    return [len(table.states) << table.state_bits for table in (roms.reset, roms.initial)]


@settings(max_examples=25)
@given(st.lists(st.floats(-6, 6), min_size=10, max_size=10), st.sampled_from([3, 7]))
def test_every_candidate_fits_the_generated_roms(offsets, frac_bits):
    space = replace(SPACE, design=replace(WIMAX, frac_bits=frac_bits))
    design = space.candidate([a + b for a, b in zip(space.vector(NEUTRAL), offsets, strict=True)])
    lanes, shared = rom_words(design)
    assert lanes <= rom.LANE_WORDS and shared <= rom.SHARED_WORDS


@pytest.mark.parametrize("name", data_file("parameters"))
def test_shipped_parameters_are_their_codes_and_fit_at_any_length(name):
    standard, _, rate = name.split("-")
    assert spec.load(name).notes == []
    lanes, shared = rom_words(
        spec.load(f"{standard}-{1944 if standard == 'wifi' else 2304}-{rate}")
    )
    assert lanes <= rom.LANE_WORDS and shared <= rom.SHARED_WORDS


def test_the_papers_decays_are_allowed():
    assert rom.fitting_decays(0.85, 0.93, -128, -69) == (870 / 1024, 952 / 1024)


def test_a_vector_stands_for_its_parameters():
    vector = [9, -1, 2, 0.5, 10, 0.2, 10, -1, -3, -3]
    assert SPACE.vector(SPACE.parameters(vector)) == pytest.approx(vector, abs=0.03)


def test_tuned_beats_the_paper():
    paper, tuned = (ref.simulate(spec.load(d), 3.5, 100_000) for d in ("wimax", "wimax-tuned"))
    assert Comparison(3.5, paper, tuned).ber_ratio[2] < 1
    assert Comparison(3.5, tuned, paper).is_worse


def test_a_point_without_errors_has_no_ratio():
    clean = Comparison(9, Counts(frames=10, bits=100), Counts(frames=10, bits=100))
    assert (clean.record()["ber_ratio"], clean.is_worse) == (None, False)


@pytest.mark.usefixtures("short_search")
def test_calibration_improves_on_its_start_and_judges_on_new_frames(tmp_path, capsys, trials):
    start = replace(spec.load("h.txt", z=13, max_iterations=40), parameters=NEUTRAL)
    spec.save(start, "start.toml")
    assert main(["calibrate", "start.toml", "--effort", "0.05", "-o", "mine.toml", "--json"]) == 0
    points = json.loads(capsys.readouterr().out)["points"]
    assert points[0]["ber_ratio_interval"][1] < 1
    found = spec.load("mine.toml")
    assert (found.name, found.code, found.max_iterations) == ("mine", start.code, 40)
    assert found.notes == [] != start.notes
    judging = {trial.seed for trial in trials if trial.design.parameters == found.parameters}
    searching = {trial.seed for trial in trials if trial.design.parameters.theta_0 != -0.5}
    assert len(judging) == 1 and len(searching - judging) == 1
    assert not list(tmp_path.glob("*.progress"))


@pytest.mark.usefixtures("short_search")
def test_a_parallel_rule_is_calibrated_too(tmp_path, capsys):
    start = spec.load("h.txt", z=13, max_iterations=40, architecture="parallel")
    spec.save(replace(start, parallel=replace(start.parallel, scale=14.0)), "start.toml")
    assert main(["calibrate", "start.toml", "--effort", "0.1", "-o", "mine.toml", "--json"]) == 0
    result = json.loads(capsys.readouterr().out)
    assert result["points"][0]["ber_ratio_interval"][1] < 1
    found = spec.load("mine.toml")
    assert (found.notes, found.parallel.scale) == ([], result["parameters"]["scale"])


@settings(max_examples=25)
@given(st.data())
def test_any_vector_stands_for_a_valid_parallel_rule(data):
    design = spec.load("wimax-parallel")
    space = ParallelSpace(design, design.parallel)
    assert space.candidate(space.start()).parallel.nodes == design.parallel.nodes
    far = [value + data.draw(st.floats(-300, 300)) for value in space.start()]
    assert [node.degree for node in space.candidate(far).parallel.nodes] == [2, 3, 6]


@pytest.mark.usefixtures("short_search")
def test_an_interrupted_calibration_resumes_to_the_same_result(tmp_path, monkeypatch, trials):
    command = [*COMMAND, "--ebn0", "4,5"]
    main([*command, "-o", "whole.toml", "--jobs", "2"])
    needed, run = len(trials), journal.Trial.run
    trials.clear()

    def interrupted(trial):
        if len(trials) >= 60:
            raise KeyboardInterrupt
        return run(trial)

    with monkeypatch.context() as patch:
        patch.setattr(journal.Trial, "run", interrupted)
        assert main([*command, "-o", "parts.toml", "--jobs", "1"]) == 130
    progress = tmp_path / "parts.toml.progress"
    progress.write_text(progress.read_text()[:-9])
    main([*command, "-o", "parts.toml", "--jobs", "1"])
    assert len(trials) == needed + 1
    assert spec.load("parts.toml").parameters == spec.load("whole.toml").parameters


@pytest.mark.usefixtures("short_search")
@pytest.mark.parametrize(
    ("existing", "options", "words"),
    [
        ("h-calibrated.toml", [], "add --force"),
        ("h-calibrated.toml.progress", [], "not the progress of a calibration"),
        ("notes", ["-o", "mine.json"], "end its name in .toml"),
        ("notes", ["--ebn0", "0:9:0.5"], "19 points to tune for: use at most 8"),
        ("notes", ["--iteration-weight", "-1"], "use 0 to 100"),
    ],
)
def test_refusals_come_first_and_touch_nothing(tmp_path, capsys, trials, existing, options, words):
    (tmp_path / existing).write_text("mine")
    assert main([*COMMAND, *options]) == 2
    assert words in capsys.readouterr().err
    assert ((tmp_path / existing).read_text(), trials) == ("mine", [])


@pytest.mark.usefixtures("short_search")
def test_a_missing_optimizer_is_named(monkeypatch, capsys):
    monkeypatch.setitem(sys.modules, "cma", None)
    assert main(COMMAND) == 2
    assert "hars-ldpc[calibrate]" in capsys.readouterr().err


def test_a_trial_has_the_key_that_release_cd8894b_gave_it():
    trial = journal.Trial(WIMAX, 3.0, 64, 5, 128)
    assert (trial.key, trial.run().iterations) == ("99881bf070152356b79a", 4136)


def test_trials_have_the_keys_that_release_c7b526d_gave_them():
    assert journal.Trial(spec.load("wimax-parallel"), 3.0, 64, 5, 128).key == "be0cebbd4b6b5effa9db"
    faded = journal.Trial(WIMAX, 3.0, 64, 5, 128, ref.Link("rayleigh", "16qam"))
    assert faded.key == "b4a21986dd49e467db89"


@pytest.mark.parametrize("architecture", ["lanes", "parallel"])
def test_calibration_runs_on_the_link_given(
    architecture, short_search, trials, capsys, monkeypatch
):
    monkeypatch.setattr(parallel_method, "ROUNDS", (Round(4, 12, 1.0, 512, 2),))
    words = ["--neutral", "--channel", "rayleigh", "--modulation", "16qam", "--json"]
    words += ["--architecture", architecture]
    assert main([*COMMAND, "--effort", "0.02", "-o", "faded.toml", *words]) in (0, 1)
    assert {trial.link for trial in trials} == {ref.Link("rayleigh", "16qam")}
    lowest = json.loads(capsys.readouterr().out)["points"][0]
    assert lowest["ebn0_db"] > 8 and 0 < lowest["after"]["fer"] < 0.2


def test_a_layered_rule_is_calibrated_without_the_optimizer(monkeypatch):
    monkeypatch.setitem(sys.modules, "cma", None)
    start = spec.load("ccsds-tc-128", architecture="layered")
    start = replace(start, rule=replace(start.rule, gain=(2.0,), message_bits=8, sum_bits=10))
    found, points = result = ref.calibrate(start, [2.5, 3], effort=0.02, jobs=1)
    assert result.passed and points[0]["ber_ratio_interval"][1] < 1
    assert found.rule.sum_bits < 10 and found.rule.calibrated_for == "ccsds-tc-128"
    kept = ref.calibrate(start, 3, effort=0.02, keep_scale=True, keep_widths=True).design.rule
    assert (kept.gain, kept.message_bits, kept.sum_bits) == ((2.0,), 8, 10)


def test_one_mode_is_calibrated_on_hard_reads(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    modes = [spec.load_code(name) for name in ("ccsds-tc-256", "ccsds-tc-128")]
    start = new_design("two", "layered", modes)
    start = replace(start, rule=replace(start.rule, gain=(5.0, 1.0)))
    spec.save(start, "two.toml")
    words = "calibrate two.toml --mode 1 --channel bsc --raw-ber 0.04 --effort 0.02 -o found.toml"
    assert main(words.split()) == 0
    assert "Raw BER" in capsys.readouterr().out
    found = spec.load("found.toml")
    assert found.modes == start.modes and found.rule.gain[1] > 1.4
    assert found.rule == replace(start.rule, gain=(5.0, found.rule.gain[1]))


@pytest.mark.parametrize("decades_a_db", [2, 8, 25])
def test_the_points_are_near_their_error_rates_however_steep_the_curve(decades_a_db, monkeypatch):
    def fer(ebn0_db):
        return min(10 ** (decades_a_db * (3.1 - ebn0_db)), 1)

    def run(trial):
        return Counts(frames=trial.frames, frame_errors=round(trial.frames * fer(trial.ebn0_db)))

    monkeypatch.setattr(journal.Trial, "run", run)
    targets = (0.06, 0.008, 0.0012)
    points = Meter(Search(), journal.Journal(), None).locate(WIMAX, targets)
    for point, target in zip(points, targets, strict=True):
        assert target / 3.1 < fer(point) <= target


@pytest.mark.usefixtures("short_search")
@pytest.mark.parametrize("stage", ["design_from", "run_searches"])
def test_ctrl_c_says_that_the_run_resumes(stage, monkeypatch, capsys):
    monkeypatch.setattr(calibrate_command, stage, mock.Mock(side_effect=KeyboardInterrupt))
    assert main(COMMAND) == 130
    assert "the same command resumes" in capsys.readouterr().err
