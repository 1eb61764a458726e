import subprocess
import sys
import threading

import pytest

from spec.support.locks import locked, working_on

HOLD = """
import sys
from spec.support.locks import locked, working_on
with {}:
    print("held", flush=True)
    sys.stdin.read()
"""


@pytest.fixture
def start(tmp_path):
    started = []

    def start(lock):
        script = tmp_path / f"holder{len(started)}.py"
        script.write_text(HOLD.format(lock.replace("DIR", repr(str(tmp_path / "core")))))
        pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
        started.append(subprocess.Popen([sys.executable, script], text=True, **pipes))
        return started[-1]

    yield start
    for process in started:
        process.kill()
        process.communicate()


@pytest.mark.parametrize("second", ["working_on(DIR, 'prove')", "locked(DIR)"])
def test_a_command_waits_says_for_what_and_outlives_a_killed_holder(start, second):
    first = start("working_on(DIR, 'prove')")
    assert first.stdout.readline() == "held\n"
    waiting = start(second)
    message = waiting.stderr.readline()
    assert "core" in message and f"`holder0.py` (process {first.pid})" in message
    first.kill()
    assert waiting.stdout.readline() == "held\n"


def test_different_steps_run_side_by_side(start):
    for step in ("prove", "soak"):
        assert start(f"working_on(DIR, {step!r})").stdout.readline() == "held\n"


def test_a_thread_may_nest_its_locks_and_other_threads_wait(tmp_path):
    order = []

    def other():
        with locked(tmp_path):
            order.append("other")

    thread = threading.Thread(target=other)
    with working_on(tmp_path, "rtl"), working_on(tmp_path, "rtl"):
        with locked(tmp_path), working_on(tmp_path, "synth"):
            order.append("emitted")
        thread.start()
        thread.join(0.15)
        order.append("done")
    thread.join()
    assert order == ["emitted", "done", "other"]
