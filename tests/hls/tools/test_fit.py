"""The size that a refusal suggests must be one that codegen takes."""

import json
import re

import pytest

import spec
from codegen.render import render
from hls.tools.nextpnr.fit import refusal, warning
from spec.support.manifest import parse_manifest

LFE5U_25F = {"lut4": 24_288, "ff": 24_288, "lut_ram": 3_036, "bram18": 56, "multiplier": 28}
MODEST = {"lut4": 9_000, "ff": 4_000, "lut_ram": 900, "bram18": 20, "multiplier": 8}


@pytest.fixture
def refuse(tmp_path):
    """The message for a design that takes so much more, and the sizes that it suggests."""
    code = tmp_path / "code.txt"
    code.write_text("1 - 0 2 0 -\n- 3 1 0 0 0\n2 1 - 3 - 0\n")

    def manifest(**sizes):
        return parse_manifest(json.loads(render(spec.load(code, z=8, **sizes))["design.json"]))

    def message(sizes, **needs):
        text = refusal(MODEST | needs, LFE5U_25F, "LFE5U-25F", manifest(**sizes))
        options = {
            k.replace("-", "_"): int(v) for k, v in re.findall(r"--([\w-]+) (\d+)", text or "")
        }
        manifest(**sizes | options)
        return text, options

    return message


def test_what_fits_is_not_refused(refuse):
    assert refuse({"lanes": 48}, **LFE5U_25F) == (None, {})


def test_what_may_not_route_gets_a_warning():
    assert warning(MODEST | {"lut4": 14_000}, LFE5U_25F) is None
    assert "fills 82% of the LUT4s" in warning(MODEST | {"lut4": 20_000}, LFE5U_25F)


def test_a_core_whose_scaling_is_not_known_is_told_its_keys(refuse):
    text, _ = refuse({"architecture": "layered"}, lut4=30_000)
    assert "emit it with a lower --lanes or --contexts" in text


def test_a_roomy_size_comes_before_a_tight_one(refuse):
    text, options = refuse({"lanes": 48, "contexts": 8}, lut4=25_000, lut_ram=3_000)
    assert "needs 25,000 of its 24,288 LUT4s (103%)" in text and "use an LFE5U-85F" in text
    assert options == {"lanes": 24, "contexts": 8} and "about 59%" in text
    text, options = refuse({"lanes": 48, "contexts": 8}, lut4=33_000)
    assert options == {"lanes": 8, "contexts": 2} and "about 70%" in text


def test_too_many_multipliers_need_a_narrower_beat(refuse):
    _, options = refuse({"lanes": 48, "contexts": 4, "samples_per_beat": 8}, multiplier=64)
    assert options == {"lanes": 48, "contexts": 4, "samples_per_beat": 2}


@pytest.mark.parametrize("sizes", [{"lanes": 8}, {"architecture": "parallel"}])
def test_where_no_size_fits_the_code_is_too_long(refuse, sizes):
    text, _ = refuse(sizes, lut4=4 * 24_288)
    assert "a code of up to about 7 bits" in text and "85F" not in text
    assert ("--architecture lanes" in text) == ("architecture" in sizes)
