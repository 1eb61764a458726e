import csv
import json
import os
import signal
import subprocess
import sys
import time
from dataclasses import replace
from itertools import count

import pytest

import ref
import spec
from ref.__main__ import main
from ref.commands.ber import ebn0_values
from ref.runs.point import Progress
from ref.runs.store import Store

WIMAX = spec.load("wimax")
COUNTS = ("ebn0_db", "frames", "bit_errors", "frame_errors", "mean_iterations")
LONG_RUN = ("--ebn0", "4", "--frames", "500000", "--json")


@pytest.fixture(autouse=True)
def in_scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def ber(capsys):
    def run(words, design="wimax"):
        assert main(["ber", design, "--json", *words.split()]) == 0
        return json.loads(capsys.readouterr().out)["points"]

    return run


@pytest.fixture(scope="module")
def long_counts():
    counts = ref.simulate(WIMAX, 4.0, 500_000)
    return [[4.0, counts.frames, counts.bit_errors, counts.frame_errors, counts.mean_iterations]]


@pytest.fixture
def start(pytestconfig):
    """Starts `python -m ...`, and ends whatever is left of it after the test."""
    processes = []

    def run(*words):
        environment = os.environ | {"PYTHONPATH": str(pytestconfig.rootpath)}
        process = subprocess.Popen(
            [sys.executable, "-m", *words],
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env=environment,
            preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
        )
        processes.append(process)
        return process

    yield run
    for process in processes:
        process.kill()
        process.wait()
        process.stdout.close()


def counts_in(points):
    return [[point[key] for key in COUNTS] for point in points]


def wait_for(condition):
    deadline = time.monotonic() + 180
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def stored_frames(folder):
    files = (folder / "build" / "progress").glob("*.json")
    return sum(json.loads(path.read_text())["counts"]["frames"] for path in files)


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("2.5:3:0.25", [2.5, 2.75, 3]),
        ("0:0.3:0.1", [0, 0.1, 0.2, 0.3]),
        ("4:3:-1,3, -1", [4, 3, -1]),
    ],
)
def test_ebn0_ranges(text, values):
    assert ebn0_values(text) == values


def test_a_point_ends_at_the_frame_of_its_last_error(ber):
    (point,) = ber("--ebn0 3 --errors 20")
    assert (point["frame_errors"], point["stopped_by"]) == (20, "errors")
    assert ref.simulate(WIMAX, 3.0, point["frames"]).bit_errors == point["bit_errors"]
    assert ref.simulate(WIMAX, 3.0, point["frames"] - 1).frame_errors == 19
    assert point["ber_interval"][0] < point["ber"] < point["ber_interval"][1]


def test_frames_and_time_end_a_point_too(ber):
    (point,) = ber("--ebn0 1 --frames 150")
    assert (point["frames"], point["stopped_by"]) == (150, "frames")
    assert ber("--ebn0 9 --seconds 0.05")[0]["stopped_by"] == "time"


def test_jobs_never_change_a_count(ber):
    runs = [ber(f"--ebn0 2.5,3.5 --errors 30 --fresh --jobs {jobs}") for jobs in (1, 2, 5)]
    assert counts_in(runs[0]) == counts_in(runs[1]) == counts_in(runs[2])
    assert counts_in(ber("--ebn0 2.5,3.5 --errors 30 --seed 1")) != counts_in(runs[0])


def test_stored_progress_never_changes_a_count(ber):
    limits = ["--errors 10", "--frames 1500", "--errors 10", "--frames 99", "--errors 60"]
    for words in [*limits, "--errors 60 --all-zero", "--errors 60 --frac-bits 4"]:
        resumed = ber(f"--ebn0 3 {words}")
        assert counts_in(resumed) == counts_in(ber(f"--ebn0 3 {words} --fresh --state other"))


def test_an_error_limit_that_a_longer_run_just_reached_is_rerun(ber):
    (first,) = ber("--ebn0 3.5 --errors 2 --state other")
    assert ber(f"--ebn0 3.5 --frames {first['frames'] + 1}")[0]["frame_errors"] == 2
    assert counts_in(ber("--ebn0 3.5 --errors 2")) == counts_in([first])


def test_damaged_unwritable_and_newer_progress(ber, tmp_path, capsys):
    expected = counts_in(ber("--ebn0 3 --frames 99"))
    (path,) = (tmp_path / "build" / "progress").iterdir()
    path.write_text("{")
    assert counts_in(ber("--ebn0 3 --frames 99")) == expected
    assert counts_in(ber(f"--ebn0 3 --frames 99 --state {path}")) == expected
    path.write_text('{"format": "hars-progress", "version": 2}')
    assert main(["ber", "wimax", "--ebn0", "3", "--frames", "99"]) == 2
    assert "a newer hars" in capsys.readouterr().err


@pytest.mark.parametrize("how", [signal.SIGINT, signal.SIGKILL])
def test_a_stopped_run_resumes(how, start, ber, tmp_path):
    process = start(
        "ref", "ber", "wimax", "--ebn0", "4", "--frames", "1e9", "--jobs", "1", "--json"
    )
    wait_for(lambda: stored_frames(tmp_path) > 1000)
    process.send_signal(how)
    output, _ = process.communicate()
    reached = stored_frames(tmp_path)
    if how == signal.SIGINT:
        document = json.loads(output)
        assert (process.returncode, document["complete"]) == (130, False)
        assert document["points"][0]["frames"] == reached
    expected = ref.simulate(WIMAX, 4.0, reached + 500)
    with pytest.MonkeyPatch.context() as patch:
        firsts, simulate = [], ref.runs.point.Point.simulate
        patch.setattr(
            ref.runs.point.Point, "simulate", lambda p, *a: firsts.append(a[0]) or simulate(p, *a)
        )
        (point,) = ber(f"--ebn0 4 --frames {reached + 500}")
    assert min(firsts) == reached
    assert (point["ber"], point["mean_iterations"]) == (expected.ber, expected.mean_iterations)


@pytest.mark.parametrize("done", [False, True], ids=["before", "after"])
@pytest.mark.parametrize(
    ("owner", "step", "call"),
    [(Store, "save", 1), (Progress, "extended", 2), (Progress, "fraction", 2)],
)
def test_an_interrupted_run_prints_what_it_stored(
    owner, step, call, done, monkeypatch, capsys, tmp_path
):
    original, calls = getattr(owner, step), count(1)

    def interrupted(*arguments):
        if next(calls) != call:
            return original(*arguments)
        if done:
            original(*arguments)
        raise KeyboardInterrupt

    monkeypatch.setattr(owner, step, interrupted)
    assert main(["ber", "wimax", "--ebn0", "4", "--frames", "1e9", "--json"]) == 130
    points = json.loads(capsys.readouterr().out)["points"]
    assert sum(point["frames"] for point in points) == stored_frames(tmp_path) > 0


def test_a_cluster_that_loses_a_worker_gives_the_same_counts(start, long_counts, tmp_path):
    distributed = pytest.importorskip("distributed")
    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "processes": True}
    with distributed.LocalCluster(n_workers=0, scheduler_port=0, **options) as cluster:
        address, scheduler = cluster.scheduler_address, cluster.scheduler
        worker = ("distributed.cli.dask_worker", address, "--host=127.0.0.1", "--nthreads=1")
        quiet = ("--no-nanny", "--no-dashboard", "--dashboard-address=127.0.0.1:0")
        doomed = start(*worker, *quiet, "--name=doomed")
        start(*worker, *quiet)
        wait_for(lambda: len(scheduler.workers) == 2)
        state = scheduler.workers[scheduler.aliases["doomed"]]
        run = start("ref", "ber", "wimax", *LONG_RUN, "--scheduler", address)
        wait_for(lambda: stored_frames(tmp_path) and len(state.processing) > 1)
        doomed.kill()
        assert stored_frames(tmp_path) < 500_000
        output, _ = run.communicate(timeout=300)
        assert len(scheduler.workers) == 1
    assert run.returncode == 0
    assert counts_in(json.loads(output)["points"]) == long_counts


def test_outputs_record_the_command_and_settings(ber, tmp_path):
    pytest.importorskip("matplotlib")
    words = (
        "--ebn0 2,9 --frames 64 --seed 7 --decoder hars --decoder min-sum:scale=0.7,iterations=4"
    )
    words += " -o a$b$.json -o out/a.csv -o a.png -o a.svg"
    ber(words)
    points = ber(words)
    document = json.loads((tmp_path / "a$b$.json").read_text())
    assert document["points"] == points
    assert spec.from_dict(document["design"]) == WIMAX
    assert points[1]["settings"] == {"iterations": 4, "scale": 0.7}
    rows = list(csv.DictReader((tmp_path / "out" / "a.csv").read_text().splitlines()))
    assert [float(row["ber"]) for row in rows] == [point["ber"] for point in points]
    assert {(row["seed"], row["command"]) for row in rows} == {("7", document["command"])}
    assert (tmp_path / "a.png").read_bytes().startswith(b"\x89PNG")
    for image in ("a.png", "a.svg"):
        assert b"--seed 7" in (tmp_path / image).read_bytes()


def test_the_table_fits_80_columns(capsys, monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")
    assert main(["ber", "wimax", "--ebn0", "3,9", "--frames", "1000"]) == 0
    rows = [line.split() for line in capsys.readouterr().out.splitlines() if "1,000" in line]
    assert [len(row) for row in rows] == [10, 10]
    assert rows[1][4:6] == ["0", "<4.8e-3"]


def test_saved_frames_fail_again_in_the_same_way(ber, tmp_path, capsys):
    decoders = ("hars", "hars-f3", "hars-float", "sm-ngdbf", "min-sum")
    words = "".join(f" --decoder {name}" for name in decoders)
    points = ber(f"--ebn0 2.5 --errors 3 --save-failed failed.jsonl{words}")
    design, frames = ref.read_saved(tmp_path / "failed.jsonl")
    first = next(frames)
    frames.close()
    assert design == WIMAX
    assert spec.decode(design, first.samples).bits != first.sent
    assert main(["decode", "wimax", "failed.jsonl", "--json"]) == 0
    results = json.loads(capsys.readouterr().out)["results"]
    for point in points:
        errors = [row["bit_errors"] for row in results if row["decoder"] == point["decoder"]]
        assert (len(errors), sum(errors)) == (3, point["bit_errors"])
    assert main(["decode", "wimax-576-r12", "failed.jsonl"]) == 2
    assert "saved for the code wimax-1056-r12" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ('"version": 1, "command"', '"version": 2, "command"', "upgrade"),
        ("hars-frames", "other", "not a file of saved frames"),
        ('"samples":[', '"samples":[1,', "line 2: 'samples'"),
        ('"real":null}', '"real":', "line 2: cut short"),
    ],
)
def test_damaged_saved_frames_are_named(old, new, words, ber, tmp_path):
    ber("--ebn0 1 --errors 1 --save-failed f.jsonl")
    path = tmp_path / "f.jsonl"
    path.write_text(path.read_text().replace(old, new))
    with pytest.raises(spec.InputError, match=words):
        list(ref.read_saved(path)[1])


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("--ebn0 4:3:1", "FIRST:LAST:STEP"),
        ("--ebn0 1:2:0", "FIRST:LAST:STEP"),
        ("--ebn0 nan", "cannot read 'nan'"),
        ("--ebn0 0:9:1e-300", "more than 1000 points"),
        ("--ebn0 3,400", "from -100 to 100"),
        ("--decoder spa", "unknown decoder"),
        ("-o curve.eps", ".json, .csv, .png, .svg, .pdf"),
        ("-o mine.csv", "add --force"),
        ("-o mine.csv/a.csv", "cannot write"),
        ("-o a.png", "hars-ldpc[plot]"),
        ("--scheduler tcp://127.0.0.1:1", "hars-ldpc[cluster]"),
    ],
)
def test_bad_input_is_refused_before_any_work(words, message, tmp_path, capsys, monkeypatch):
    (tmp_path / "mine.csv").write_text("notes")
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    monkeypatch.setitem(sys.modules, "distributed", None)
    assert main(["ber", "wimax", *words.split()]) == 2
    assert message in capsys.readouterr().err
    assert [path.read_text() for path in tmp_path.iterdir()] == ["notes"]


def test_a_code_without_information_bits_is_refused():
    with pytest.raises(spec.InputError, match="no information bits"):
        ref.simulate(replace(WIMAX, code=spec.Code(2, ((0,), (1,)))), 3.0, 1)


def test_progress_of_the_first_release_resumes(ber, tmp_path):
    """The name and the counts are those that release cd8894b wrote."""
    (point,) = ber("--ebn0 3 --frames 200 --seed 4")
    assert (point["bit_errors"], point["mean_iterations"]) == (140, 12986 / 200)
    assert (tmp_path / "build/progress/10afe3edccb207fa8603df98.json").exists()


def test_each_link_keeps_its_own_progress_and_replays(ber, capsys):
    links = {
        "": ref.Link(),
        "--channel Rayleigh --level 1.5": ref.Link("rayleigh", level=1.5),
        "--channel rayleigh": ref.Link("rayleigh"),
        "--modulation 16qam": ref.Link(modulation="16qam"),
    }
    for words, link in links.items():
        (point,) = ber(f"--ebn0 4.5 --frames 64 --save-failed f.jsonl {words}")
        assert point["bit_errors"] == ref.simulate(WIMAX, 4.5, 64, link=link).bit_errors
    assert main(["decode", "wimax", "f.jsonl", "--json"]) == 0
    replayed = json.loads(capsys.readouterr().out)["results"]
    assert sum(row["bit_errors"] for row in replayed) == point["bit_errors"] > 0
    assert main(["ber", "wimax", "--ebn0", "4.5", "--frames", "64", *words.split()]) == 0
    assert "16qam over awgn, LLR level 1" in " ".join(capsys.readouterr().out.split())
