"""The inputs of ../shared/user-files and ../shared/more-user-files, through the commands."""

import hashlib
import json
import re

import pytest

import spec
from ref.__main__ import main as ref
from reports.__main__ import main as reports


def sha256(text):
    return hashlib.sha256(text.encode()).hexdigest()


def check_report(path, case, capsys):
    assert reports([path, "--json"]) == 0
    [report] = json.loads(capsys.readouterr().out)["vendor"]
    for key in case.keys() & {"resources", "clock"}:
        assert report[key].items() >= case[key].items()
    assert report["violations"] == case.get("violations", report["violations"])


def refusal(status, case, capsys):
    """The message, if the file was refused. It must be one that the case allows."""
    if not status:
        assert not case["want"].startswith("refuse")
        return None
    message = capsys.readouterr().err
    assert status == 2 and case["want"] != "read", message
    # The file's own name must not be what matches.
    assert re.search(case["names"], re.sub(r"\S*user-files/\S*", "", message)), message
    return message


def check_code(path, case, capsys):
    given = {key: case[key] for key in ("z", "variable") if case.get(key)}
    status = ref(["code", path, *(f"--{key}={value}" for key, value in given.items())])
    message = refusal(status, case, capsys)
    options = re.findall(r"--format ([\w-]+)", message) if message else [None]
    if "sha256" in case and options:
        codes = [spec.load_code(path, format=option, **given) for option in options]
        [code] = [code for code in codes if (code.n, code.m) == (case["n"], case["m"])]
        assert sha256(json.dumps(sorted(map(list, code.checks)))) == case["sha256"]
    else:
        assert message


def check_frames(path, case, capsys):
    status = ref(["encode" if case["type"] == "bits" else "decode", case["design"], path])
    if not refusal(status, case, capsys):
        assert sha256("".join(capsys.readouterr().out.split())) == case["sha256"]


@pytest.mark.parametrize(("name", "count"), [("user-files", 50), ("more-user-files", 21)])
def test_every_file_gives_its_recorded_answer(shared, name, count, capsys, subtests):
    expected = json.loads((shared / name / "expected.json").read_text())
    assert len(expected) >= count
    for file, case in expected.items():
        check = {"report": check_report, "code": check_code}.get(case["type"], check_frames)
        # tests/ref/framefiles looks more closely at the first folder's samples.
        if (name, case["type"]) != ("user-files", "samples"):
            capsys.readouterr()
            with subtests.test(file):
                check(str(shared / name / file), case, capsys)
