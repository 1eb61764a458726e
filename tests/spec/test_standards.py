"""The CCSDS and 5G NR presets."""

import json
import subprocess
import sys

import pytest

import spec
from ref.__main__ import main as ref
from spec.presets import preset_rows, preset_table
from spec.standards import identify, nr, standard_code


def load_text(tmp_path, text):
    (tmp_path / "mine.toml").write_text(text)
    return spec.load(tmp_path / "mine.toml")


def test_every_fixed_link_gives_its_known_answer(link_answers):
    fixed = [each for each in link_answers if each["link"] not in ("wifi-packet", "nr-block")]
    assert len(fixed) in (5, 15)
    for answer in fixed:
        code = spec.load_code(answer["link"])
        codeword = code.encode(answer["info"])
        assert code.as_sent(codeword) == answer["sent"], answer["link"]
        assert not any(code.syndrome(codeword))


def test_the_list_gives_the_sizes_of_the_codes():
    rows = [row for row in preset_rows() if row.name.startswith(("ccsds", "nr"))]
    assert len(rows) == 3 + 9 + 1 + 2 * 51
    for row in rows:
        code = standard_code(row.name)
        assert (code.name, code.sent, code.circulants.z) == (row.name, row.n, row.z)
        if code.n < 9000:
            assert code.k == row.k


def test_the_table_has_a_line_for_each_graph_and_names_the_sizes():
    lines, notes = preset_table()
    assert [line[:3] for line in lines if line[0].startswith("nr")] == [
        ["nr-bg1-Z", "66 Z", "22 Z"],
        ["nr-bg2-Z", "50 Z", "10 Z"],
    ]
    assert " 2 3 4 " in notes[1] and " 352 384." in notes[1]


def test_listing_builds_no_matrix():
    program = (
        "from spec import presets, standards; presets.preset_table();"
        "assert not standards.standard_code.cache_info().misses"
    )
    subprocess.run([sys.executable, "-c", program], check=True)


@pytest.mark.parametrize(
    ("name", "architecture"),
    [("ccsds-tc-128", "parallel"), ("ccsds-c2", "layered"), ("nr-bg2-3", "layered")],
)
def test_a_preset_has_its_architecture_and_survives_saving(name, architecture, tmp_path):
    design = spec.load(name)
    assert (design.name, design.architecture) == (name, architecture)
    spec.save(design, tmp_path / "saved.toml")
    assert spec.load(tmp_path / "saved.toml") == design


@pytest.mark.parametrize("graph", [1, 2])
def test_fewer_parity_rows_give_the_start_of_the_same_codeword(graph):
    whole = spec.load_code(f"nr-bg{graph}-5")
    information = [k * k % 7 % 2 for k in range(whole.k)]
    for rows in (4, 5, 17, nr.base_graph(graph).rows):
        code = spec.load(whole.name, parity_rows=rows).code
        assert (code.m, code.sent) == (5 * rows, whole.k + 5 * (rows - 2))
        assert code.encode(information) == whole.encode(information)[: code.n]
    assert code.name == whole.name


def test_parity_rows_by_name_option_or_key(tmp_path):
    design = spec.load("nr-bg2-7-rows6")
    assert spec.load("nr-bg2-7", parity_rows=6) == design
    assert spec.load("nr-bg1-2", code="nr-bg2-7", parity_rows=6).code == design.code
    assert load_text(tmp_path, 'preset = "nr-bg2-7"\n[code]\nparity_rows = 6').code == design.code
    modes = ['"nr-bg2-7"\nparity_rows = 6', '"ccsds-tc-128"', '"nr-bg1-3-rows4"']
    mixed = load_text(tmp_path, "".join(f"[[modes]]\nstandard = {mode}\n" for mode in modes))
    assert [code.name for code in mixed.modes] == [design.name, "ccsds-tc-128", "nr-bg1-3-rows4"]
    assert mixed.architecture == "layered"


@pytest.mark.parametrize(
    ("name", "rows", "message"),
    [
        ("nr-bg1-96", 3, "from 4 to 46"),
        ("nr-bg2-96", 43, "from 4 to 42"),
        ("wimax", 8, "name of a 5G NR code"),
        ("nr-bg1-97", None, "did you mean nr-bg1-"),
        ("nr-bg1-96-rows3", None, "no such preset"),
    ],
)
def test_what_is_no_nr_code_is_refused(name, rows, message):
    with pytest.raises(spec.InputError, match=message):
        spec.load(name, parity_rows=rows)


def test_a_qc_file_keeps_its_punctured_columns(tmp_path, capsys):
    assert ref(["code", "nr-bg2-3-rows4", "-o", str(tmp_path / "nr.qc")]) == 0
    assert (tmp_path / "nr.qc").read_text().endswith("\n0 0" + " 1" * 12 + "\n")
    assert spec.load_code(tmp_path / "nr.qc") == spec.load_code("nr-bg2-3-rows4")
    assert not capsys.readouterr().err
    assert ref(["code", "nr-bg2-3-rows4", "-o", str(tmp_path / "nr.alist")]) == 0
    assert "which bits are sent" in capsys.readouterr().err


def test_the_facts_of_c2_tell_its_matrix_from_its_link(capsys):
    assert ref(["code", "ccsds-c2", "--json"]) == 0
    facts = json.loads(capsys.readouterr().out)
    assert [facts[key] for key in ("n", "rank", "k", "sent")] == [8176, 1020, 7136, 8160]


def test_public_files_of_ccsds_codes(shared):
    punctured = spec.load_code(shared / "codes" / "AR4JA_4096_8192.qc")
    preset = spec.load_code("ccsds-ar4ja-4096-r12")
    # This file lifts the same protograph with other shifts.
    assert (punctured.punctured, identify(punctured)) == (preset.punctured, None)
    assert identify(spec.load_code(shared / "codes" / "CCSDS_64_128.alist")) == "ccsds-tc-128"
