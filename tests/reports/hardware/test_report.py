import json
import os
import shutil
import subprocess
import sys
from dataclasses import asdict
from pathlib import Path

import pytest

from hls import Project
from reports import summarize_files, summarize_project
from reports.__main__ import main
from reports.hardware import quoted

SAMPLES = Path(__file__).parents[1] / "vendor" / "samples"
TOY = Path(__file__).parents[2] / "hls" / "toy"
YOSYS = {"lut": 26920, "ff": 900, "bram36": 1.5, "dsp": 3}


def batch(*values):
    keys = ("frames", "iterations", "clocks", "mean_latency", "worst_latency")
    return dict(zip(keys, values, strict=True))


@pytest.fixture
def project(tmp_path, monkeypatch):
    """A project with made-up results, shaped like the paper's core."""
    monkeypatch.setenv("COLUMNS", "80")
    monkeypatch.chdir(tmp_path)
    folder = Path(shutil.copytree(TOY, "core"))
    manifest = json.loads((folder / "design.json").read_text())
    manifest["code"]["n"], manifest["hardware"]["groups"] = 1056, 8
    manifest |= {"paper_decoder": True, "notes": ["[bold]a|b *c*"]}
    (folder / "design.json").write_text(json.dumps(manifest))
    project = Project.open(folder)
    project.rtl.mkdir()
    (project.rtl / "toy.v").write_text("module toy; endmodule")

    def write(step, files, **details):
        inputs = project.hashes(files)
        project.write_result(
            step, command=f"run {step}", tool=f"{step} 1.0", passed=True, inputs=inputs, **details
        )

    write("rtl", project.design_files)
    write(
        "synth",
        project.design_files,
        resources=YOSYS,
        lut_kinds={"logic": 26000, "lut_ram": 920},
        blocks={"lanes": YOSYS},
        longest_path={"delay_ns": 3.25, "from": "a::x", "to": "b::y"},
    )
    batches = [batch(100, 2000, 17000, 600, 900), batch(300, 6000, 47000, 1200, 3000)]
    points = [{"ebn0_db": ebn0, "batches": batches} for ebn0 in (4.0, 1.0)]
    write("verif", [project.rtl / "toy.v"], rtl="rtl", seed=1, points=points)
    return project


def add_vitis_reports(project, *, routed=False):
    solution = project.folder / "work" / "vitis" / "project" / "solution"
    places = {"csynth.xml": "syn/report", "export_impl.xml": "impl/report/verilog"}
    for name in [*places][: 1 + routed]:
        (solution / places[name]).mkdir(parents=True, exist_ok=True)
        shutil.copy(SAMPLES / name, solution / places[name])
    return solution / "syn" / "report" / "csynth.xml"


def words(capsys):
    return " ".join(capsys.readouterr().out.split())


def test_throughput_pools_the_batches(project):
    other, point = summarize_project(project.folder)["throughput"]["points"]
    assert (point["mean_iterations"], point["clocks_per_frame"]) == (20, 160)
    assert (point["mbps"], point["occupancy"]) == (1056 * 60 / 160, 1.0)
    assert (point["mean_latency_us"], point["worst_latency_us"]) == (1050 / 60, 50)
    assert (point["paper"]["mbps"], other["paper"]) == (361.9, None)


def test_the_papers_occupancy_follows_from_its_table():
    occupancies = [round(quoted.throughput_at(ebn0)["occupancy"], 3) for ebn0 in (4, 2.5)]
    assert occupancies == [0.923, 0.990]


def test_the_terminal_report_fits_80_columns_and_names_its_sources(project, capsys):
    add_vitis_reports(project, routed=True)
    assert main(["core"]) == 0
    out = capsys.readouterr().out
    assert max(map(len, out.splitlines())) <= 80
    text = " ".join(out.split())
    assert "4.00 this core 20.0 160.0 825.0 8.4 24.0 100.0% paper 20.2 175.1 361.9 11.4 -" in text
    assert "LUTs 26,920 3,000 1,346 1.0% 66,585" in text
    for phrase in ("before routing", "after routing", "3.25 ns", "from a::x to b::y", "[bold]a|b"):
        assert phrase in text
    assert "STALE" not in text


def test_another_decoder_is_not_set_beside_the_paper(project, capsys):
    path = project.folder / "design.json"
    path.write_text(json.dumps(project.manifest | {"paper_decoder": False}))
    main(["core"])
    assert "paper" not in words(capsys).lower()


def test_json_and_markdown(project, capsys):
    main(["core", "--json"])
    assert json.loads(capsys.readouterr().out)["resources"] == YOSYS
    main([str(SAMPLES / "csynth.xml"), str(SAMPLES / "export_impl.xml"), "--json"])
    assert json.loads(capsys.readouterr().out)["resources"]["lut"] == 1346
    main(["core", "--markdown"])
    out = capsys.readouterr().out
    assert "| LUTs | 26,920 | 20.0% | 66,585 |" in out
    assert r"\[bold\]a\|b \*c\*" in out


def test_a_change_in_the_cpp_makes_even_the_regression_stale(project, capsys):
    project.sources[0].write_text("// changed")
    steps = summarize_project(project.folder)["steps"]
    assert [step["changed"] for step in steps.values()] == [["src/toy.cpp"]] * 3
    main(["core"])
    text = words(capsys)
    assert "Throughput at 60 MHz (STALE)" in text
    assert "src/toy.cpp changed. Run again: run synth" in text


def test_touching_a_file_makes_nothing_stale(project):
    os.utime(project.sources[0], (4e9, 4e9))
    assert not any(step["stale"] for step in summarize_project(project.folder)["steps"].values())


def test_the_achieved_clock_sets_the_throughput_while_it_holds(project):
    def clock():
        return summarize_project(project.folder)["throughput"]["clock_mhz"]

    csynth = add_vitis_reports(project)
    assert clock() == 100
    add_vitis_reports(project, routed=True)
    assert clock() == 125
    csynth.write_text(csynth.read_text().replace("1</PipelineInit", "2</PipelineInit"))
    assert clock() == 60

    add_vitis_reports(project, routed=True)
    os.utime(project.sources[0], (4e9, 4e9))
    summary = summarize_project(project.folder)
    assert [entry["stale"] for entry in summary["vendor"]] == [True, True]
    assert (clock(), summary["resources"]) == (60, YOSYS)


def test_a_project_without_results_says_what_to_run(project, capsys):
    shutil.rmtree(project.folder / "results")
    assert main(["core"]) == 0
    text = words(capsys)
    assert "python -m verif core" in text
    assert "python -m hls synth core" in text


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"version": 1', '"version": 2', "a newer hars wrote it"),
        ("hars-verif", "other", "not a hars-verif file"),
        ('"clocks"', '"cycles"', "missing or impossible value"),
        ('"inputs"', '"other"', "lacks `inputs`"),
        ("}\n}", "", "damaged or cut off"),
    ],
)
def test_a_damaged_result_gets_one_message(project, capsys, old, new, message):
    path = project.folder / "results" / "verif.json"
    path.write_text(path.read_text().replace(old, new))
    assert main(["core"]) == 2
    assert message in capsys.readouterr().err


@pytest.mark.parametrize(
    ("path", "message"),
    [("nothing", "no such file"), ("core/src", "neither design.json"), ("core/rtl/toy.v", "not a")],
)
def test_a_wrong_path_gets_one_message(project, capsys, path, message):
    assert main([path]) == 2
    assert message in capsys.readouterr().err


def test_the_estimate_stands_in_until_yosys_has_run(project, capsys):
    estimate = {"lut": 31000, "ff": 20000, "bram36": 36.5, "dsp": 22}
    manifest = project.manifest | {"estimate": estimate, "generator": "hars 1"}
    (project.folder / "design.json").write_text(json.dumps(manifest))
    summary = summarize_project(project.folder)
    assert (summary["resources"], summary["resources_origin"]["stage"]) == (estimate, "plan")
    main([str(project.folder)])
    assert "Not measured: estimated from the core's structure" in words(capsys)

    synth = project.read_result("synth") | {"inputs": project.hashes(project.design_files)}
    (project.folder / "results" / "synth.json").write_text(json.dumps(synth))
    assert summarize_project(project.folder)["resources"] == YOSYS
    main([str(project.folder)])
    assert "Estimate" not in words(capsys)


def test_every_result_is_shown_with_failures_first(project, capsys):
    def write(step, *failures):
        inputs = project.hashes([])
        details = {"command": "c", "tool": "t", "inputs": inputs, "failures": failures}
        project.write_result(step, passed=not failures, **details)

    write("prove", "count is false at clock 9")
    write("soak", *(f"episode-{n} hangs\n  replay: it" for n in range(5)))
    for step in ("soak-replay", "coverage", "of-a-later-release"):
        write(step)
    (project.folder / "results" / "mine.json").write_text("[1, 2]")
    assert list(summarize_project(project.folder)["steps"]) == [
        *("prove", "soak", "rtl", "synth", "verif", "coverage", "soak-replay", "of-a-later-release")
    ]
    main(["core"])
    text = words(capsys)
    assert "proof FAILED t soak FAILED t open flow passed" in text
    assert "FAILED, proof: count is false at clock 9 FAILED, soak: episode-0 hangs" in text
    assert "soak: and 2 more" in text


def test_the_test_systems_results_are_shown_too(project, capsys):
    tester = {"folder": "tester", "top": "t", "frames": 1, "fingerprint": "01234567"}
    (project.folder / "design.json").write_text(json.dumps(project.manifest | {"tester": tester}))
    inner = Project.open(shutil.copytree(TOY, project.folder / "tester"))
    inner.write_result("csim", command="c", tool="t", passed=False, inputs=inner.hashes([]))
    main(["core"])
    assert "test system's C simulation FAILED" in words(capsys)


def test_batches_run_alone_give_the_throughput(project):
    whole = project.read_result("verif")
    part = whole | {"format": "hars-replay", "points": whole["points"][:1]}
    (project.folder / "results" / "replay.json").write_text(json.dumps(part))
    assert len(summarize_project(project.folder)["throughput"]["points"]) == 2
    stale = whole | {"inputs": {"design.json": "other"}}
    (project.folder / "results" / "verif.json").write_text(json.dumps(stale))
    assert len(summarize_project(project.folder)["throughput"]["points"]) == 1
    (project.folder / "results" / "verif.json").unlink()
    assert summarize_project(project.folder)["throughput"]["points"][0]["mbps"] == 1056 * 60 / 160


def test_a_core_of_two_stages_has_no_occupancy(project, capsys):
    staged = project.manifest["m_axis"] | {"tuser": {"stage": {"lsb": 0, "bits": 1}}}
    manifest = project.manifest | {"m_axis": staged, "paper_decoder": False}
    (project.folder / "design.json").write_text(json.dumps(manifest))
    points = summarize_project(project.folder)["throughput"]["points"]
    assert [point["occupancy"] for point in points] == [None, None]
    main(["core"])
    assert "Occupancy is" not in words(capsys)


def test_each_mode_has_its_own_throughput(project, capsys):
    first = asdict(project.info.modes[0])
    second = first | {"name": "short", "n": 600, "samples": 480, "iteration_clocks": 4}
    manifest = project.manifest | {"modes": [first, second], "paper_decoder": False}
    (project.folder / "design.json").write_text(json.dumps(manifest))
    result = project.read_result("verif")
    result["points"][1]["mode"] = 1
    (project.folder / "results" / "verif.json").write_text(json.dumps(result))
    points = summarize_project(project.folder)["throughput"]["points"]
    assert [(p["mode_name"], p["mbps"], p["occupancy"]) for p in points] == [
        ("toy", 1056 * 60 / 160, 1.0),
        ("short", 480 * 60 / 160, 0.5),
    ]
    main(["core"])
    text = words(capsys)
    assert "1 short 600 8 4 480 1,056 4" in text and "1.00 mode 1 20.0 160.0 180.0" in text


def test_the_reports_of_a_running_tool_are_left_alone(project):
    add_vitis_reports(project).write_text("<profile><half")
    command = [sys.executable, "-m", "reports", "core"]
    with project.busy("vitis"):
        done = subprocess.run(command, capture_output=True, text=True, check=True)
    assert "Still running: Vitis HLS." in done.stdout


def test_one_file_need_not_be_in_a_list():
    assert summarize_files(str(SAMPLES / "csynth.xml")) == summarize_files([SAMPLES / "csynth.xml"])
