import argparse
import json
from dataclasses import replace
from itertools import combinations

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import spec
from spec.arguments import add_design_arguments, design_from
from spec.lanes.defaults import PAPER_PEGREG
from spec.presets import preset_rows

WIMAX = spec.load("wimax")
START = 'preset = "wimax"\n'


@pytest.fixture
def load(tmp_path):
    def load_text(text, **changes):
        (tmp_path / "mine.toml").write_text(text)
        return spec.load(tmp_path / "mine.toml", **changes)

    return load_text


def from_options(line):
    parser = argparse.ArgumentParser()
    add_design_arguments(parser, required=False)
    return design_from(parser.parse_args(line.split()))


def test_the_list_describes_every_preset():
    rows = preset_rows()
    assert sum(row.description.startswith("IEEE") for row in rows) == 126
    # test_standards.py has the others.
    for row in (row for row in rows if not row.name.startswith(("ccsds", "nr"))):
        code = spec.load(row.name).modes[-1]
        assert (code.n, code.k, code.base and code.base.z) == (row.n, row.k, row.z)


def test_pegreg_is_regular_has_no_short_cycles_and_never_changes():
    code = spec.load("pegreg").code
    assert {len(checks) for checks in code.checks_of_bit} == {3}
    joined = [pair for checks in code.checks_of_bit for pair in combinations(checks, 2)]
    assert len(set(joined)) == len(joined)
    near = [{i for k in check for i in code.checks_of_bit[k]} for check in code.checks]
    assert all(len(near[a] & near[b]) == 3 for a, b in joined)
    assert code.fingerprint == "f82ffb687226"


def test_pegreg_takes_the_published_matrix(shared):
    assert "published" in spec.load("pegreg").notes[0]
    design = spec.load("pegreg", code=shared / "codes" / "PEG_Reg_1008x504.alist")
    assert (design.parameters, design.notes) == (PAPER_PEGREG, [])


def test_another_length_borrows_parameters_and_says_so():
    lender, design = spec.load("wimax-1056-r12"), spec.load("wimax-2112-r12")
    assert lender.notes == WIMAX.notes == []
    assert "wimax-1056-r12, with their S0 slopes scaled to 1056 checks" in design.notes[0]
    for s0 in (100, 150, 200):
        assert design.parameters.eta.real(2 * s0) == pytest.approx(lender.parameters.eta.real(s0))


def test_another_code_drops_what_suited_only_the_old_one():
    design = from_options("wimax-small --code wifi-648-r56 --lanes 54")
    assert (design.name, design.parameters) == ("wifi-648-r56", spec.load(design.name).parameters)
    assert design.hardware == spec.Hardware(lanes=54, part=spec.load("wimax-small").hardware.part)
    assert from_options("wimax --code wimax-1056-r12") == WIMAX


def test_a_users_code_starts_from_the_nearest_rate(tmp_path):
    path = tmp_path / "my code (v2).csv"
    path.write_text("0,1,2,3,4,5,6,0,1,2,3,4\n" + "0,0,0,0,0,0,0,0,0,0,0,0\n" * 2)
    design = spec.load(path, z=7)
    assert design.name == "my-code-v2"
    assert "-r34" in design.parameters.calibrated_for
    assert "were calibrated for" in design.notes[0]


def test_a_namesake_of_the_calibrated_code_is_noticed():
    other = replace(spec.load_code("wimax-576-r12"), name=WIMAX.code.name)
    assert "another matrix" in replace(WIMAX, code=other).notes[0]


def test_a_file_sets_everything(load):
    design = load(
        START
        + """
        [code]
        shift_direction = "left"
        [decoder]
        max_iterations = 20
        y_max = 2
        [parameters]
        w = 0.8
        eta.max = 0.7
        theta_0 = -0.9
        [noise]
        seeds = [1, 2, 3, 0xFF]
        [hardware]
        lanes = 44
        """,
        contexts=2,
    )
    assert (design.name, design.vote_window, design.sample_limit) == ("mine", 20, 256)
    assert design.code.base == WIMAX.code.base.mirrored()
    assert design.parameters.w == spec.Mapping.constant(0.8)
    assert design.parameters.eta == replace(WIMAX.parameters.eta, max=0.7)
    assert design.noise == spec.Noise(seeds=(1, 2, 3, 255))
    assert design.hardware == replace(WIMAX.hardware, lanes=44, contexts=2)
    assert "uncalibrated" in design.notes[0]


def test_a_code_file_is_found_beside_the_design_file(load, tmp_path):
    (tmp_path / "h.txt").write_text("0 1 2\n")
    assert load('code = { file = "h.txt", z = 3 }').code.checks[0] == (0, 4, 8)
    left = load('code = { file = "h.txt", z = 3, shift_direction = "left" }')
    assert left.code.checks[0] == (0, 5, 7)


def test_a_files_own_parameters_follow_it_to_another_code(load):
    design = load(START + "parameters.theta_0 = -0.7\nhardware.contexts = 3", code="wifi-648-r12")
    assert (design.name, design.parameters.theta_0) == ("mine-wifi-648-r12", -0.7)
    assert design.hardware == spec.Hardware(contexts=3)


@pytest.mark.parametrize("name", ["wimax", "pegreg", "wifi-648-r23"])
def test_stored_designs_come_back_equal(name, tmp_path):
    design = spec.load(name, frac_bits=5, clock_mhz=62.5)
    spec.save(design, tmp_path / "d.toml", "two\nlines")
    stored = json.loads(json.dumps(spec.to_dict(design)))
    for again in (spec.load(tmp_path / "d.toml"), spec.from_dict(stored)):
        assert (again, again.code.base, again.notes) == (design, design.code.base, design.notes)


@settings(max_examples=25)
@given(st.text(max_size=10))
def test_any_code_name_is_stored_as_text(tmp_path_factory, name):
    path = tmp_path_factory.getbasetemp() / "named.toml"
    spec.save(replace(WIMAX, code=replace(WIMAX.code, name=name)), path)
    assert spec.load(path).code.name == name


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("version = 2\nnovelty = 1", "line 1: version = 2: written by a newer release"),
        ('format = "other"', "not a design file"),
        ("", "give a preset, or one of standard"),
        ("preset = wimax", r"not valid TOML: .*line 1"),
        ('preset = "wimx"', "line 1: .*did you mean wimax"),
        (START + "[hardware]\n\nlane = 4", "line 4: unknown key hardware.lane: did you mean lanes"),
        (START + "lanes = 4", r"line 2: unknown key lanes: lanes belongs under \[hardware\]"),
        (START + "[hardwear]", "line 2: unknown key hardwear: did you mean hardware"),
        (START + "[parameters]\nlambda = 0.9", "line 3: .*did you mean decay"),
        (START + "[decoder]\nfrac_bits = 8", "line 3: decoder.frac_bits = 8: .* from 3 to 7"),
        (START + '[decoder]\nfrac_bits = "7"', "line 3: .*whole number without quotes"),
        (START + "[decoder]\nfrac_bits = true", "whole number"),
        (START + "[decoder]\ny_max = nan", "finite"),
        (START + "[decoder]\nvote_window = 301", "line 3: .* 1 to 300"),
        (START + "[parameters]\ntheta_0 = 0.9", "line 3: .*thresholds are negative"),
        (START + "[parameters]\nw = 1\neta = { min = 3 }", "line 4: parameters.eta.min = 3"),
        (START + "[parameters.decay]\nmin = 0.9\nmax = 1", "line 4: parameters.decay.max = 1"),
        (START + "[parameters]\ndecay = 1.5", "line 3: parameters.decay = 1.5"),
        (START + "[noise]\nseeds = [0, 1, 2, 3]", "line 3: noise.seeds"),
        (START + "hardware = 3", r"line 2: .*write a table \[hardware\]"),
        (START + '[code]\nshift_direction = "up"', 'line 3: .*"right" or "left"'),
        (START + "[code]\nz = 48", "line 3: code.z = 48"),
        ('[code]\nfile = "gone.alist"', "line 2: .*gone.alist: No such file"),
        ('[code]\nstandard = "wifi-648-r13"', "line 2: .*did you mean wifi-648"),
        ('[code]\nfile = "a"\nstandard = "b"', "keep one of these"),
        ("[code]\nshifts = [[0, 1]]", "line 2: .*add z"),
        ("[code]\nz = 3\nshifts = [\n[0, 3],\n]", "line 3: code.shifts = 3: in row 1"),
        ("[code]\nz = 3\nshifts = [[0, 1, 1], [1]]", "give row 2 3 entries"),
        ("[code]\nz = 1000000\nshifts = [[0, 1]]", "limit is 100,000"),
        ("[code]\nchecks = [[0, 1, 1]]", "once each"),
        ('[code]\nchecks = [[0, 1]]\nshift_direction = "left"', "lists bits, not shifts"),
    ],
)
def test_mistakes_in_a_file_are_named(load, text, words):
    with pytest.raises(spec.InputError, match=r"mine\.toml.*" + words):
        load(text)


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("", "no design given"),
        ("WiMAX", "did you mean wimax"),
        ("wimax --code gone.alist", "gone.alist: no such preset or file: check the path"),
        ("wimax --frac-bits 9", "--frac-bits 9: use a value from 3 to 7"),
        ("wimax --max-iterations 0", "--max-iterations 0"),
        ("wimax --z 48", "Z goes with a base-matrix file"),
    ],
)
def test_mistakes_in_options_are_named(line, words):
    with pytest.raises(spec.InputError, match=words):
        from_options(line)
