"""ROM words against the spec. The .dat files are named as in public Vitis output; it is not run."""

import re
import shutil

import pytest

import spec
from codegen.plan.lanes.plan import make_plan
from codegen.plan.lanes.tables import all_tables
from hls import rtl
from hls.project import Project
from verif import regression
from verif.architectures.lanes.roms import departures
from verif.roms.comparison import check_roms
from verif.sim.verilog import read_folder


@pytest.fixture(scope="module")
def project(emit_small):
    project = Project.open(emit_small(interface="dma", information_bits=True))
    rtl.lower(project)
    return project


@pytest.fixture(scope="module")
def design(project):
    return spec.from_dict(project.manifest["design"])


@pytest.fixture(scope="module")
def tables(design):
    return all_tables(make_plan(design))


@pytest.fixture
def check(project, design):
    return lambda folder: check_roms(project, design, read_folder(folder, project.top))


@pytest.fixture
def check_image(project, check, tmp_path):
    def load(name, content):
        (tmp_path / f"{name}.dat").write_bytes(content)
        text = f'module {project.top}; initial $readmemh("./{name}.dat", rom0); endmodule'
        (tmp_path / "top.v").write_text(text)
        return check(tmp_path)

    return load


def image(words):
    return "".join(f"{word:03X}\n" for word in words).encode()


def test_no_rom_of_the_open_flow_is_left_out(project, check):
    result = check(project.rtl)
    assert (result["failures"], result["unknown"]) == ([], [])
    memories = project.read_result("rtl")["facts"]["memories"]
    roms = {(m["name"], m["words"]) for m in memories if m["kind"] == "rom"}
    checked = {(re.sub(r"\[(\d+)\]", r"_\1", r["table"]), r["words"]) for r in result["checked"]}
    assert {words for _, words in roms} == {words for _, words in checked}
    assert len(roms) == len(checked)
    assert {"kThresholdRom", "kBeatGrains"} <= {name for name, _ in checked}


def test_the_last_word_of_each_rom_is_compared(project, check, tmp_path):
    copy = shutil.copytree(project.rtl, tmp_path / "rtl")
    places = []
    for path in copy.glob("*_rom*.v"):
        text = path.read_text()
        if words := list(re.finditer(r"(?<=\d\] = )(\d+'h)(\w+);", text)):
            last = words[-1]
            head = f"{text[: last.start()]}{last[1]}{int(last[2], 16) ^ 1:x};"
            path.write_text(head + text[last.end() :])
            places.append(f"{path}:{head.count(chr(10)) + 1}: word {len(words) - 1} of k")
    failures = "\n".join(check(copy)["failures"])
    assert len(places) > 15
    assert [place for place in places if place not in failures] == []


def test_a_word_that_no_frame_reads_fails_the_regression(project, verif, tmp_path, monkeypatch):
    monkeypatch.setattr(regression.build, "simulator", lambda *_, **__: None)
    monkeypatch.setattr(regression, "_in_parallel", lambda *_: [])
    copy = shutil.copytree(project.rtl, tmp_path / "rtl")
    (path,) = copy.glob("*_kThresholdRom_rom.v")
    path.write_text(re.sub(r" *words\[\d+\] = .*\n(?= *end\n)", "", path.read_text()))
    status, result = verif(project.folder, "--rtl", copy)
    assert status == 1
    assert re.search(r"of kThresholdRom is nothing, and the spec gives 0x", result["failures"][0])
    assert 'failures="1"' in (project.folder / result["junit"]).read_text()


@pytest.mark.parametrize(
    "name",
    [
        "top_read_p_ZN4harsL13kThresholdRomE_ROM_2P_BRAM_1R",
        "top_read_kThresholdRom_ROM_2P_BRAM_1R",
        "top_read_p_ZN4harsL13kThrebkb",
    ],
)
def test_an_image_is_known_by_its_name_or_else_its_words(check_image, tables, name):
    words = tables["threshold"]
    result = check_image(name, image(words))
    assert (result["words"], result["failures"]) == (len(words), [])
    (failure,) = check_image(name, image([*words[:5], words[5] ^ 4, *words[6:]]))["failures"]
    assert f".dat:6: word 5 of kThresholdRom is {words[5] ^ 4:#x}, and the spec gives" in failure


def test_a_bank_must_hold_its_own_row(check_image, tables):
    first, second, *_ = tables["merge_kind"]
    name = "top_p_ZN4harsL10kMergeKindE_1_ROM_1P_LUTRAM_1R"
    assert check_image(name, image(second))["failures"] == []
    assert "of kMergeKind[1] is" in check_image(name, image(first))["failures"][0]
    assert "is nothing" in check_image(name, image(second[:-1]))["failures"][0]


def test_rams_are_skipped_and_strange_roms_named(check_image):
    assert check_image("top_votes_RAM_S2P_LUTRAM_1R1W", image([0] * 8))["unknown"] == []
    (unknown,) = check_image("top_switch_ROM_AUTO_1R", image([9] * 8))["unknown"]
    assert unknown.endswith("top_switch_ROM_AUTO_1R.dat")


def test_images_read_as_a_simulator_reads_them(check_image, tables):
    first, *rest = tables["amplitude"]
    text = f"// eta\r\n@1\r\n{' '.join(f'{word:x}' for word in rest)}\r\n\r\n@0 {first:X} /* w */"
    for encoding in ("utf-8-sig", "utf-16"):
        result = check_image("kAmplitudeRom_ROM", text.encode(encoding))
        assert (result["words"], result["failures"]) == (1 + len(rest), [])
    with pytest.raises(spec.InputError, match=r"\.dat:2: '1g' is no hexadecimal word"):
        check_image("kAmplitudeRom_ROM", b"00\n1g\n")


@pytest.mark.parametrize(
    "table", ["base_weight", "weight_scale", "amplitude", "initial_threshold", "threshold"]
)
def test_the_generator_is_held_to_the_spec_too(design, tables, table):
    roms = make_plan(design).roms
    assert list(departures(design, roms, tables)) == []
    wrong = tables | {table: [tables[table][0] ^ 16, *tables[table][1:]]}
    assert "the spec's" in next(departures(design, roms, wrong))
