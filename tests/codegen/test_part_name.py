import sys

import pytest

import spec
from codegen.__main__ import main
from codegen.architectures import plan_core
from codegen.fit import fit_warning
from codegen.manifest import make_manifest
from codegen.part_name import part_warning

AMD = """xc7a200tfbg484-2 xc7a200t-fbg484-2 XC7Z020CLG400-1 xc7a35ticsg324-1L xc7s50csga324-1
xc7vx690tffg1761-2 xa7z020clg400-1I xczu3eg-sbva484-1-e xcvu9p-flga2104-2-e xcku040-ffva1156-2-e
xcu250-figd2104-2L-e xck26-sfvc784-2LV-c xcvc1902-vsva2197-2MP-e-S xczu28dr-ffvg1517-2-e"""


@pytest.mark.parametrize("part", AMD.split())
def test_amd_names_pass(part):
    assert part_warning(part) is None


@pytest.mark.parametrize(
    "part", ["banana", "xc7a200t", "xc7a200tfbg484", "xc6slx9tqg144-2", "5CSEMA5F31C6", "arty-a7"]
)
def test_other_names_do_not(part):
    assert "package and speed grade" in part_warning(part)


def test_the_command_warns_and_still_emits(tmp_path, monkeypatch, capsys):
    arguments = ["wimax-576-r56", "--part", "LFE5U-85F-8BG381C", "-o", str(tmp_path)]
    monkeypatch.setattr(sys, "argv", ["codegen", *arguments])
    assert main() == 0
    assert "hls route --part" in " ".join(capsys.readouterr().err.split())


def test_an_open_size_is_chosen_to_fit_the_part_and_a_given_one_is_warned_of():
    def manifest(**changes):
        return make_manifest(plan_core(spec.load("wifi-1944-r12", **changes)))

    fitted = manifest(part="xc7z020clg400-1")
    assert fitted["hardware"]["lanes"] == fitted["design"]["hardware"]["lanes"] < 243
    assert fitted["estimate"]["lut"] < 53_200
    assert fit_warning(manifest(lanes=243)) is None
    assert "142% of the LUTs of xc7z020" in fit_warning(manifest(part="xc7z020clg400-1", lanes=243))
