"""A program written against a release keeps working. Additions are free."""

import pytest

import ref
import spec
from tests.release import survey
from tests.release.survey import FIRST, SECOND, released


def still_callable(old, new):
    """Whether every call that fitted the old parameters fits the new ones, and means the same."""
    unmatched = dict(enumerate(new))
    for position, parameter in enumerate(old):
        for index, candidate in unmatched.items():
            in_place = parameter[0] == "*" or (index == position and candidate[0] != "*")
            spellings = (candidate.lstrip("*"), candidate.lstrip("*").partition("=")[0])
            if in_place and parameter.lstrip("*") in spellings:
                del unmatched[index]
                break
        else:
            return False
    return all("=" in added for added in unmatched.values())


@pytest.mark.parametrize(
    ("new", "fits"),
    [
        ("a b=1 *c=2", True),
        ("a=0 b=1 c=2 *d=3", True),
        ("a b=1", False),
        ("a b=2 *c=2", False),
        ("a b *c=2", False),
        ("a *b=1 *c=2", False),
        ("a d=0 b=1 *c=2", False),
        ("a b=1 *c=2 *d", False),
    ],
)
def test_only_additions_fit(new, fits):
    assert still_callable(["a", "b=1", "*c=2"], new.split()) == fits


@pytest.mark.parametrize("module", survey.MODULES)
def test_names_and_signatures(release, module):
    today = survey.names(module)
    for name, parameters in released(release)["names"][module].items():
        assert name in today
        assert parameters is None or still_callable(parameters, today[name]), (name, today[name])


def test_flags(release):
    today = {key: each for name in survey.PROGRAMS for key, each in survey.flags(name).items()}
    for command, flags in released(release)["flags"].items():
        for flag, uses in flags.items():
            now = today[command].get(flag, [])
            lost = {use for use in uses if use not in now and not (use[0] == "=" and "=*" in now)}
            assert not lost, (command, flag)
        for flag in today[command].keys() - flags.keys():
            assert "left out" in today[command][flag], (command, flag)


def test_presets_are_listed(release):
    today = {preset["name"] for preset in survey.run("codegen --list")["presets"]}
    assert today >= set(released(release)["presets"])


def test_presets_keep_their_codes_and_sample_scales():
    for name, facts in released(SECOND)["presets"].items():
        design = spec.load(name)
        assert [design.code.fingerprint, *survey.sample_scale(design)] == facts, name


@pytest.mark.parametrize(
    ("release", "name", "command"),
    [
        pytest.param(release, name, command, id=f"{release.name}-{name}")
        for release, commands in ((FIRST, survey.QUICK), (SECOND, survey.SECOND_QUICK))
        for name, command in commands.items()
    ],
)
def test_json_keys(release, stored, name, command):
    assert not set(released(release)["keys"][name]) - survey.keys(survey.run(command))


@pytest.mark.parametrize("release", [FIRST])
def test_the_streams_of_the_papers_core(release, stored):
    assert survey.contains(survey.run("codegen wimax"), released(release)["wimax"])


@pytest.mark.parametrize("release", [SECOND])
@pytest.mark.parametrize("core", survey.CORES)
def test_beats_and_dma_records(release, stored, core):
    today, then = survey.streams(core), released(release)["cores"][core]
    assert survey.contains(today, then), (today, then)


def test_rtl_ports(release, stored):
    survey.run("codegen tiny.toml -o fresh")
    assert survey.keys(survey.run("hls rtl fresh")) >= set(released(release)["keys"]["rtl"])
    assert survey.ports(stored / "fresh") == survey.ports(stored / "project") != []


@pytest.mark.parametrize("release", [SECOND])
def test_rtl_ports_of_the_bare_parallel_core(release, stored):
    survey.run(f"codegen {survey.CORES['parallel']} -o fresh")
    survey.run("hls rtl fresh")
    assert survey.ports(stored / "fresh") == released(release)["parallel ports"]


def test_the_decoded_bits_of_wimax_parallel():
    design = spec.load("wimax-parallel")
    for known in released(SECOND)["wimax-parallel"]:
        samples = [int(digit, 16) - 8 for digit in known.pop("samples")]
        fast = ref.decode(design, [samples])
        answers = [(fast.bits[0].tolist(), fast.iterations[0], fast.syndrome_weight[0])]
        # Plain Python is too slow for the frame that never converges.
        if not known["syndrome_weight"]:
            result = spec.decode(design, samples)
            answers.append((result.bits, result.iterations, result.syndrome_weight))
        for bits, *counts in answers:
            assert [survey.digest(bits), *counts] == list(known.values())
