import argparse
import json

import pytest

import spec
from ref.__main__ import main
from spec.arguments import add_file_arguments


def test_facts_of_a_matrix_with_dependent_checks(tmp_path, capsys):
    path = tmp_path / "[red]h.txt"
    path.write_text("1 1 0 0 0\n0 0 1 1 1\n1 1 1 1 1\n")
    assert main(["code", str(path), "--json"]) == 0
    facts = json.loads(capsys.readouterr().out)
    assert [facts[key] for key in ("n", "m", "k", "edges", "z")] == [5, 3, 3, 10, None]
    assert facts["information_positions"] == [0, 2, 3]
    assert main(["code", str(path)]) == 0
    text = capsys.readouterr().out
    for words in ("[red]h", "1 dependent", "0, 2-3", "parallel needs no circulants"):
        assert words in text


def test_a_mirrored_standard_code_is_recognized(tmp_path, capsys):
    path = tmp_path / "left.toml"
    path.write_text('code = { standard = "wifi-648-r12", shift_direction = "left" }')
    assert main(["code", str(path), "--json"]) == 0
    standard = json.loads(capsys.readouterr().out)["standard"]
    assert standard == {"name": "wifi-648-r12", "shift_direction": "left"}


def test_a_missing_file_is_one_message(capsys):
    assert main(["code", "gone.alist"]) == 2
    assert "gone.alist: no such preset or file" in capsys.readouterr().err


@pytest.mark.parametrize("name", ["h.alist", "h.qc"])
def test_a_code_is_written_and_read_back(tmp_path, capsys, name):
    path = tmp_path / name
    assert main(["code", "wifi-648-r56", "-o", str(path)]) == 0
    assert spec.load_code(path).base == spec.load_code("wifi-648-r56").base
    assert path.read_text().startswith("24 4 27\n" if name == "h.qc" else "648 108\n4 22\n")
    assert main(["code", "wimax", "-o", str(path)]) == 2
    assert "add --force" in capsys.readouterr().err


def test_a_code_without_circulants_has_no_qc_file(tmp_path, capsys):
    (tmp_path / "h").write_text("1 1 0\n0 1 1\n")
    assert main(["code", str(tmp_path / "h"), "-o", str(tmp_path / "h.qc")]) == 2
    assert "write an .alist" in capsys.readouterr().err
    assert not (tmp_path / "h.qc").exists()


def test_commands_say_what_a_file_was_taken_for(tmp_path, capsys):
    path = tmp_path / "h.txt"
    path.write_text("[1 3 5 2 4 0; 0 0 1 5 1 2]")
    assert main(["code", str(path), "--z", "7"]) == 0
    assert "read as a base matrix (42 bits, 14 checks" in capsys.readouterr().out
    assert main(["encode", str(path), "--z", "7", "--random", "1"]) == 0
    assert "read as a base matrix (42 bits, 14 checks" in capsys.readouterr().err
    assert main(["encode", str(path), "--z", "7", "--format", "base", "--random", "1"]) == 0
    assert "read as" not in capsys.readouterr().err


def test_one_format_option_serves_code_and_samples():
    parser = argparse.ArgumentParser()
    add_file_arguments(parser, sample_formats=["int8"])
    found = parser.parse_args(["--format", "int8", "--format", "full"])
    assert (found.code_format, found.sample_format) == ("full", "int8")
