"""run: what it takes, what it shows, and what it refuses."""

import json
import math
import re
import shutil
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from common import ROOT, STUDY_FILE, TINY, assert_equals_cli, cli

import hpvmicro


def study_in(folder):
    return json.loads(Path(folder, "manifest.json").read_bytes())["study"]


def test_a_dict_is_the_study_of_the_file(stored):
    girls = {
        "vaccine": np.str_("bivalent"),
        "ages": range(9, 12),
        "coverage": {2025: 0.1 + 0.2, np.int64(2030): np.float64(0.9)},
        "top_up": np.True_,
    }
    screening = (
        {"test": "hpv", "ages": np.array([35]), "coverage": 1 / 3},
        {"test": "via", "ages": np.float32(45), "coverage": 1e-5},
    )
    scenarios = [
        {"name": "no"},
        {"name": "1e5", "vaccination": [girls]},
        {"name": 'dépistage "à 35" 💉', "screening": screening},
    ]
    study = {"country": "uganda", "agents": 2e3, "end": 2044, "scenarios": scenarios}
    results = hpvmicro.run(
        study, "-a b é", sets=np.int32(2), burn_in=30, seed=1e5, workers=2.0, start=None
    )
    assert study_in("-a b é") == study_in(stored)
    assert_equals_cli(results, stored)


@pytest.mark.parametrize("name", ["-", "--a study.yaml"])
def test_a_file_takes_options(name):
    Path(name).write_text(json.dumps(TINY))
    hpvmicro.run(Path(name), Path("out"), estimator=False, cache=False)
    results = hpvmicro.run(
        name, "out", estimator=False, sets=2, extend=True, report=True
    )
    assert set(results.by_set.param_set) == {1, 2}
    assert set(results.summary.cancers_are) == {"counted"}
    assert (results.dir / "report.html").exists()
    assert {path.name for path in Path().iterdir()} == {name, "out"}


@pytest.mark.parametrize("folder", [Path("../own land"), "~/own land"])
def test_a_countrys_folder_is_found(folder, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "configs/countries/benin", "own land")
    Path("work").mkdir()
    monkeypatch.chdir("work")
    monkeypatch.setenv("HOME", str(tmp_path))
    results = hpvmicro.run({**TINY, "country": folder}, "~/out")
    assert set(results.summary.country) == {"BEN"}
    assert results.dir == tmp_path / "out"


def test_warnings_and_cautions_are_the_programs_and_come_once(stored):
    said = json.loads(cli("summary", stored, "--json").stdout)
    with pytest.warns(hpvmicro.StudyWarning) as caught:
        results = hpvmicro.run(STUDY_FILE, "out")
    assert said["warnings"] and list(results.warnings) == said["warnings"]
    assert said["cautions"] and list(results.cautions) == said["cautions"]
    assert [str(w.message) for w in caught] == said["warnings"] + said["cautions"]
    assert {w.filename for w in caught} == {__file__}


def test_progress_is_shown_unless_quiet(capfd):
    hpvmicro.run(TINY, "quiet", quiet=True)
    assert capfd.readouterr() == ("", "")
    hpvmicro.run(TINY, "shown")
    assert "simulating Kenya: 100%" in capfd.readouterr().err


def test_bad_input_has_the_programs_message():
    Path("bad.yaml").write_text("country: kenia")
    with pytest.raises(hpvmicro.InputError) as caught:
        hpvmicro.run("bad.yaml", "out")
    said = cli("run", "bad.yaml", "--out", "out", status=2).stderr
    assert said == f"hpvmicro: {caught.value}\n"


def with_coverage(coverage):
    entry = {"vaccine": "bivalent", "ages": 9, "coverage": coverage}
    return {**TINY, "scenarios": [{"name": "a"}, {"name": "b", "vaccination": [entry]}]}


PLACE = "study > scenarios, entry 2 > vaccination, entry 1"


@pytest.mark.parametrize(
    ("study", "options", "message"),
    [
        (with_coverage(80), {}, f"{PLACE}: coverage: 80 is above 1"),
        (with_coverage(math.nan), {}, f"{PLACE} > coverage: expected a finite number"),
        (with_coverage({2025: 0.1, "2025": 0.2}), {}, 'the key "2025" is repeated'),
        (with_coverage(pd.Series({2025: 0.1})), {}, "Series; use its to_dict()"),
        (with_coverage({0.1}), {}, "cannot use a value of type set"),
        ({}, {}, 'study: the key "country" is missing'),
        ([TINY], {}, "study: expected a dict or a path, found list"),
        ("", {"country": "kenya"}, "study: the path is empty"),
        (TINY, {"seed": math.inf}, "seed: expected a finite number"),
        # These two are more than a pipe holds, and the program stops reading.
        ({"country": "x" * 300_000}, {"setz": 1}, 'did you mean "--sets"'),
        ({"country": "x" * 3_000_000}, {}, "larger than the limit of 1 MiB"),
    ],
)
def test_refusals(study, options, message):
    with pytest.raises(hpvmicro.InputError, match=re.escape(message)):
        hpvmicro.run(study, "out", **options)
    assert not Path("out").exists()


def test_a_failure_is_not_bad_input():
    hpvmicro.run(TINY, "out")
    Path("out/report.html/in the way").mkdir(parents=True)
    with pytest.raises(hpvmicro.Error, match="report.html") as caught:
        hpvmicro.run(TINY, "out", report=True)
    cli("run", "out/manifest.json", "--out", "out", "--report", status=1)
    assert type(caught.value) is hpvmicro.RunError


def test_a_crash_with_much_to_say_is_a_failure(monkeypatch):
    crash = Path("crash").absolute()
    crash.write_text("#!/bin/sh\nseq 100000\nseq 100000 >&2\nexit 2\n")
    crash.chmod(0o755)
    monkeypatch.setenv("HPVMICRO_PROGRAM", str(crash))
    with pytest.raises(hpvmicro.RunError, match="\n100000$"):
        hpvmicro.run(TINY, "out")


def test_a_missing_program_is_named(monkeypatch):
    monkeypatch.setenv("HPVMICRO_PROGRAM", "./absent")
    with pytest.raises(hpvmicro.RunError, match="cannot start ./absent"):
        hpvmicro.run(TINY, "out")


def test_a_warning_that_is_an_error_stops_the_work():
    with warnings.catch_warnings(), pytest.raises(hpvmicro.StudyWarning):
        warnings.simplefilter("error")
        hpvmicro.run(TINY, "out", replicates=5000)
    assert not json.loads(Path("out/manifest.json").read_bytes())["complete"]
