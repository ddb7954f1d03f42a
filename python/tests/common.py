"""The command line's own answers, to compare with."""

import os
import re
import subprocess
import tempfile
from pathlib import Path

import pandas as pd

ROOT = Path(__file__).parents[2]
# The R package's tests use it too.
STUDY_FILE = ROOT / "r/tests/testthat/study.yaml"
TINY = {"country": "kenya", "agents": 1000, "sets": 1, "burn_in": 5, "end": 2034}


def cli(*arguments, status=0):
    command = [os.environ["HPVMICRO_PROGRAM"], *map(str, arguments)]
    done = subprocess.run(command, capture_output=True, encoding="utf-8", check=False)
    assert done.returncode == status, done.stderr
    return done


def assert_as_exported(frame, table, folder, *flags):
    """CSV has the shortest digits that give a number's bits, and shares no reader with Arrow."""
    with tempfile.TemporaryDirectory() as out:
        cli("export", "--out", out, "--tables", table, *flags, "--", folder)
        numeric = frame.select_dtypes("number")
        expected = pd.read_csv(
            Path(out, f"{table}.csv"),
            dtype=frame.dtypes.to_dict(),
            keep_default_na=False,
            na_values={name: [""] for name in numeric},
        )
    assert len(expected) > 0
    pd.testing.assert_frame_equal(frame, expected, check_exact=True)


def assert_equals_cli(results, folder, *flags):
    for table in ("summary", "series", "by_set"):
        assert_as_exported(getattr(results, table), table, folder, *flags)


def manual_code():
    page = (ROOT / "docs/python-and-r.md").read_text(encoding="utf-8")
    blocks = re.findall(r"^```(\w*)\n(.*?)^```", page, re.DOTALL | re.MULTILINE)
    assert {language for language, _ in blocks} == {"python", "r"}, "an untested block"
    return "".join(code for language, code in blocks if language == "python")
