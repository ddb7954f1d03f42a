"""open, on every kind of folder."""

import pickle
import shutil
import zipfile
from pathlib import Path

import pyarrow.dataset as ds
import pytest
from common import ROOT, TINY, assert_as_exported, assert_equals_cli

import hpvmicro


def assert_raw(results, table):
    frame = results.dataset(table).to_table().to_pandas()
    assert_as_exported(frame, table, results.dir)


def test_the_options_are_the_flags(stored):
    Path("prices.yaml").write_text("costs: {delivery: 0.1}")
    flags = ["--comparator=1e5", "--discount=0.05", "--discount-health=0", "--counted"]
    flags += ["--economics=prices.yaml", "--standard=segi"]
    for economics in ({"costs": {"delivery": 0.1}}, Path("prices.yaml")):
        results = hpvmicro.open(
            stored,
            comparator="1e5",
            discount=0.05,
            discount_health=0,
            economics=economics,
            standard="segi",
            counted=True,
        )
        assert_equals_cli(results, stored, *flags)


def test_prices_in_a_dict_are_spoken_of_without_a_path(stored):
    with pytest.raises(hpvmicro.InputError, match="^economics: delivery: "):
        hpvmicro.open(stored, economics={"costs": {"delivery": -1}})
    unused = {"vaccines": {"nonavalent": {"price": 1}}}
    results = hpvmicro.open(stored, economics=unused)
    (said,) = (text for text in results.warnings if "nonavalent" in text)
    assert "hpvmicro-" not in said
    assert results.cautions == hpvmicro.open(stored).cautions


def test_nothing_is_written(stored, monkeypatch):
    shutil.copytree(stored, "-kept")
    paths = [Path("-kept"), *Path("-kept").rglob("*")]
    for path in paths:
        path.chmod(0o555)
    before = [path.stat().st_mtime_ns for path in paths]
    results = hpvmicro.open("-kept", economics={})
    with monkeypatch.context() as elsewhere:
        elsewhere.chdir(stored.parent)
        assert_raw(pickle.loads(pickle.dumps(results)), "population")
    assert [path.stat().st_mtime_ns for path in paths] == before


def test_an_unfinished_folder_gives_its_complete_runs(stored):
    shutil.copytree(stored, "cut")
    Path("cut/runs/set-0001-rep-0001.json").unlink()
    with pytest.warns(hpvmicro.StudyWarning) as caught:
        results = hpvmicro.open("cut")
    assert any("1 of 2 runs are missing" in str(w.message) for w in caught)
    assert set(results.by_set.param_set) == {2}
    assert_raw(results, "programme")


def test_several_countries_that_keep_outcomes():
    results = hpvmicro.run(TINY, "two", countries=["uganda", "kenya"], keep="outcomes")
    assert set(results.summary.country) == {"total", "KEN", "UGA"}
    assert_equals_cli(results, "two")
    assert_raw(results, "ages")
    ages = results.dataset("ages")
    assert ages.count_rows(filter=ds.field("country") == "UGA") * 2 == ages.count_rows()
    with pytest.raises(hpvmicro.InputError, match="no table 'population' .*ages"):
        results.dataset("population")


@pytest.mark.parametrize("folder", ["finished", "unfinished"])
def test_release_1(folder):
    with zipfile.ZipFile(ROOT / "cmd/hpvmicro/testdata/release1/stored.zip") as archive:
        archive.extractall(members=[n for n in archive.namelist() if "finished/" in n])
    results = hpvmicro.open(folder)
    assert_equals_cli(results, folder)
    assert_raw(results, "population")


def test_a_folder_without_results_is_refused():
    with pytest.raises(hpvmicro.InputError, match="has no manifest.json"):
        hpvmicro.open(".")
