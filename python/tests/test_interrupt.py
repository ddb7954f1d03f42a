"""However Python is stopped, the program tidies up and ends."""

import json
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest
from common import TINY

import hpvmicro

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="needs signals")

CALLER = f"""
import os, signal, hpvmicro
signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job ignores it
try:
    hpvmicro.run({TINY}, "out", replicates=20_000, workers=1)
except KeyboardInterrupt:
    try:
        os.waitpid(-1, os.WNOHANG)
    except ChildProcessError:
        print("interrupted, with no child left")
"""


def wait_for(condition):
    deadline = time.monotonic() + 300  # only so that a fault does not hang the tests
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def recorded():
    return len(list(Path("out/runs").glob("set-*.json")))


def listed():
    """Only a program that tidies up brings the manifest up to date."""
    return len(json.loads(Path("out/manifest.json").read_bytes())["runs"])


@pytest.fixture
def caller():
    command = [sys.executable, "-c", CALLER]
    with subprocess.Popen(command, stdout=subprocess.PIPE, start_new_session=True) as p:
        try:
            wait_for(lambda: recorded() or p.poll() is not None)
            yield p
        finally:
            p.kill()


@pytest.mark.parametrize("send", ["killpg", "kill"], ids=["terminal", "notebook"])
def test_an_interrupt(caller, send):
    getattr(os, send)(caller.pid, signal.SIGINT)
    assert caller.communicate()[0] == b"interrupted, with no child left\n"
    kept = listed()
    assert 0 < kept == recorded() < 20_000
    hpvmicro.run(TINY, "out", replicates=20_000, slice="20000/20000")
    assert listed() == kept + 1


def test_a_kill(caller):
    caller.kill()
    wait_for(listed)
    assert listed() == recorded() < 20_000
