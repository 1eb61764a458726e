import copy
import json
import tarfile

import pytest
from hypothesis import given
from hypothesis import strategies as st

import codegen
import spec
from spec.support.errors import InputError
from spec.support.manifest import parse_manifest
from tests.release import survey


@pytest.fixture(scope="module")
def first_release():
    with tarfile.open(survey.FIRST / "project.tar.xz") as archive:
        name = next(name for name in archive.getnames() if name.endswith("design.json"))
        return json.load(archive.extractfile(name))


@pytest.fixture(scope="module")
def with_dma(tmp_path_factory):
    design = spec.load("wimax-parallel", interface="dma", information_bits=True)
    return codegen.emit(design, tmp_path_factory.mktemp("manifest") / "core").manifest


def test_the_first_release_gets_one_mode_and_the_later_keys(first_release):
    manifest = parse_manifest(first_release)
    hardware, (mode,) = manifest.hardware, manifest.modes
    assert (hardware.architecture, hardware.mapping) == ("lanes", "short-paths")
    assert hardware.frames_in_flight == first_release["hardware"]["contexts"]
    assert mode.iteration_clocks == first_release["hardware"]["groups"]
    assert mode.samples == mode.bits == first_release["code"]["n"]
    assert mode.input_beats == first_release["s_axis"]["beats"]
    assert manifest.bare is manifest and not manifest.dma


def test_the_core_behind_a_dma_interface_has_its_own_ports_and_lengths(with_dma):
    manifest = parse_manifest(with_dma)
    assert (manifest.m_axis.bits, manifest.modes[0].bits) == (528, 1056)
    port = manifest.bare.m_axis
    assert port.beats == manifest.modes[0].output_beats != manifest.m_axis.beats
    fields = port.unpack_tuser(port.pack_tuser(id=7, iterations=300, mode=0))
    assert (fields["id"], fields["iterations"], fields["parity_ok"]) == (7, 300, 0)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"top": "a; exit"}, "top = 'a; exit' is damaged"),
        ({"s_axis": {"tdata_bits": 8, "beats": "9"}}, "s_axis.beats = '9' is damaged"),
        ({"m_axis": {}}, "`m_axis` is damaged .*tdata_bits"),
        ({"sources": ["../x.cpp"]}, "sources = '../x.cpp' leaves the project"),
        ({"interface": "dma"}, "disagree"),
    ],
)
def test_damage_is_named(first_release, change, message):
    with pytest.raises(InputError, match=f"here/design.json: .*{message}.*emit the project again"):
        parse_manifest(first_release | change, "here/design.json")


@given(st.data())
def test_no_edit_gives_a_traceback(first_release, data):
    stored = table = copy.deepcopy(first_release)
    key = data.draw(st.sampled_from(sorted(table)))
    while isinstance(table[key], dict) and table[key] and data.draw(st.booleans()):
        table = table[key]
        key = data.draw(st.sampled_from(sorted(table)))
    table[key] = data.draw(st.sampled_from([None, -1, 1.5, "x", [], [1], {}, {"a": 1}, ...]))
    if table[key] is ...:
        del table[key]
    try:
        assert parse_manifest(stored).modes[0].input_beats == first_release["s_axis"]["beats"]
    except InputError as error:
        assert "emit the project again" in str(error)
