"""CPU-seconds to a standard error of 1%: the squared relative error of a study, times what it cost.

Each program has its own defaults, and no burn-in is reused. Girls get the bivalent vaccine at 9 (80%), and women two
HPV tests (70%), in one study with a comparator. Each error has 40 degrees of freedom, so a ratio of two costs is
unsure by a third. What is left is mostly chance in transmission, which the estimator cannot remove: in the first set,
three quarters of the variance of cancers averted is in the infections averted. That set mixes very strongly within
activity levels, and is noisier than most.
"""

import json
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import timing
from timing import Study

RELEASE_1 = "e49ecac"
SCREENS = "screening: [{test: hpv, ages: [35, 45], coverage: 0.7}]"


def girls(vaccine: str = "bivalent", coverage: float = 0.8) -> str:
    entry = f"vaccine: {vaccine}, ages: 9, coverage: {coverage}, doses: 2"
    return f"vaccination: [{{{entry}}}]"


@dataclass(frozen=True)
class Answer:
    """A study's summary, as JSON gives it, and the CPU time of the whole command."""

    summary: Any
    cpu: float

    def mean(self, scenario: int, measure: str) -> float:
        return float(self.summary["scenarios"][scenario]["outcomes"][measure]["mean"])

    def error(self, scenario: int, measure: str) -> float:
        """The Monte Carlo error, as a share of the mean."""
        noise = self.summary["scenarios"][scenario]["uncertainty"][measure]
        return float(noise["monte_carlo_se"]) / abs(self.mean(scenario, measure))

    def seconds(self, scenario: int, measure: str) -> float:
        return (self.error(scenario, measure) / 0.01) ** 2 * self.cpu


def summary(binary: Path, results: Path, *flags: str) -> Any:
    command = [str(binary), "summary", str(results), "--json", *flags]
    return json.loads(subprocess.run(command, capture_output=True, check=True).stdout)


def answers(sides: Sequence[tuple[Path, Study]], turn: float = 1) -> list[Answer]:
    """Runs each study once. They take turns, so that a change in the machine's speed falls on all."""
    with tempfile.TemporaryDirectory() as scratch:
        folders = [Path(scratch) / str(i) for i in range(len(sides))]
        playing = {}
        for i, (binary, study) in enumerate(sides):
            folders[i].mkdir()
            playing[i] = timing.once(binary, study, folders[i], turn)
        used = {}
        while playing:
            for i, side in list(playing.items()):
                if usage := next(side):
                    used[i] = usage.cpu
                    del playing[i]
        return [
            Answer(summary(binary, folders[i] / "results"), used[i])
            for i, (binary, _) in enumerate(sides)
        ]


def release_1(tools: Path) -> Path:
    """Builds that program from the repository's history, once."""
    binary = tools / f"hpvmicro-{RELEASE_1}"
    if not binary.exists():
        print(f"Building release 1 as {binary}", file=sys.stderr)
        archive = ["git", "-C", str(timing.ROOT), "archive", RELEASE_1]
        source = subprocess.run(archive, stdout=subprocess.PIPE, check=True).stdout
        with tempfile.TemporaryDirectory() as folder:
            subprocess.run(["tar", "-x", "-C", folder], input=source, check=True)
            build = ["go", "build", "-o", str(binary), "./cmd/hpvmicro"]
            subprocess.run(build, cwd=folder, check=True)
    return binary
