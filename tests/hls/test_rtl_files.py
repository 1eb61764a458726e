import pytest

from hls import InputError, rtl
from hls.__main__ import main


def test_earlier_verilog_is_replaced_and_the_users_files_stay(toy):
    rtl.store(toy, {"same.v": "same\n", "old.v": "old\n", "edited.v": "one\n", "top.v": "one\n"})
    (toy.rtl / "mine.v").write_text("mine")
    with (toy.rtl / "edited.v").open("a") as file:
        file.write("my edit\n")
    before = (toy.rtl / "same.v").stat().st_ino

    rtl.store(toy, {"same.v": "same\n", "top.v": "two\n"})
    assert {path.name for path in toy.rtl.iterdir()} == {"same.v", "top.v", "mine.v", "edited.v"}
    assert (toy.rtl / "top.v").read_text().endswith("\ntwo\n")
    assert (toy.rtl / "same.v").stat().st_ino == before


def test_an_edited_file_is_never_overwritten(toy):
    rtl.store(toy, {"a.v": "one\n", "top.v": "one\n"})
    edited = (toy.rtl / "top.v").read_text().replace("\none", "\nmine")
    (toy.rtl / "top.v").write_text(edited)
    with pytest.raises(InputError, match=r"top\.v: edited"):
        rtl.store(toy, {"a.v": "two\n", "top.v": "two\n"})
    assert (toy.rtl / "top.v").read_text() == edited
    assert (toy.rtl / "a.v").read_text().endswith("\none\n")


def test_the_flow_runs_again_only_when_the_verilog_is_missing_or_stale(toy, monkeypatch):
    assert main(["rtl", str(toy.folder)]) == 0
    runs = []
    monkeypatch.setattr(rtl, "lower", runs.append)
    assert rtl.ensure(toy) == toy.read_result("rtl")
    (toy.rtl / "toy.v").rename(toy.folder / "away.v")
    rtl.ensure(toy)
    (toy.folder / "away.v").rename(toy.rtl / "toy.v")
    rtl.ensure(toy)
    assert len(runs) == 1
    (toy.folder / "src" / "added.h").touch()
    rtl.ensure(toy)
    assert len(runs) == 2


def test_cpp_outside_the_subset_gets_one_message(toy, capsys):
    source = toy.sources[0]
    source.write_text(source.read_text().replace("HLS INLINE", "HLS INLAIN"))
    assert main(["rtl", str(toy.folder)]) == 2
    assert "toy.cpp:4:" in capsys.readouterr().err
