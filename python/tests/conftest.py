"""The program under test, and one small study that many tests read."""

import subprocess

import pytest
from common import ROOT, STUDY_FILE, cli


@pytest.fixture(scope="session", autouse=True)
def program(tmp_path_factory):
    folder = tmp_path_factory.mktemp("bin")
    build = ["go", "build", "-ldflags=-s -w", "-o", folder, "./cmd/hpvmicro"]
    subprocess.run(build, cwd=ROOT, check=True)
    (path,) = folder.iterdir()
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("HPVMICRO_PROGRAM", str(path))
        patch.setenv("HPVMICRO_CACHE", "off")
        patch.setenv("PYTHONPATH", str(ROOT / "python"))
        yield path


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture(scope="session")
def stored(program, tmp_path_factory):
    """The command line's run of the study, which no test may change."""
    folder = tmp_path_factory.mktemp("stored") / "results"
    cli("run", STUDY_FILE, "--out", folder)
    return folder
