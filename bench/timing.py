"""Runs the built hpvmicro, and measures it from outside. Linux and macOS only."""

import csv
import os
import platform
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
START = 2025
BURN_IN = 100


@dataclass(frozen=True)
class Study:
    """Nigeria's first parameter set, with all 18 genotypes and output on."""

    agents: int
    years: int = 100
    replicates: int = 1
    workers: int = 1
    coverages: tuple[
        float, ...
    ] = ()  # a scenario for each, after one with no programme

    def yaml(self) -> str:
        lines = [
            "country: nigeria",
            f"start: {START}",
            f"end: {START + self.years - 1}",
            f"burn_in: {BURN_IN}",
            f"agents: {self.agents}",
            "sets: 1",
            f"replicates: {self.replicates}",
            "scenarios:",
            "  - name: none",
        ]
        for coverage in self.coverages:
            lines += [
                f"  - name: girls-{coverage:.0%}",
                "    vaccination:",
                "      - {vaccine: nonavalent, sex: female, ages: 9, doses: 2,"
                + f" from: {START}, coverage: {coverage}}}",
            ]
        return "\n".join(lines) + "\n"


@dataclass(frozen=True)
class Usage:
    """What one whole command took, its start-up and summary included."""

    cpu: float  # seconds, user and system
    wall: float  # seconds
    peak: int  # bytes resident


def measure(command: Sequence[str | Path], env: Mapping[str, str]) -> Usage:
    with tempfile.TemporaryFile("w+") as log:
        began = time.perf_counter()
        child = subprocess.Popen(
            command, stdout=log, stderr=log, env=os.environ | dict(env)
        )
        _, status, used = os.wait4(child.pid, 0)
        wall = time.perf_counter() - began
        child.returncode = os.waitstatus_to_exitcode(status)
        if child.returncode != 0:
            log.seek(0)
            sys.exit(
                f"{command[0]} ended with status {child.returncode}:\n{log.read()}"
            )
    unit = 1 if sys.platform == "darwin" else 1024
    return Usage(used.ru_utime + used.ru_stime, wall, used.ru_maxrss * unit)


def run(binary: Path, study: Study, folder: Path, env: Mapping[str, str]) -> Usage:
    """Runs a study into folder/results."""
    (folder / "study.yaml").write_text(study.yaml())
    flags = ["--quiet", "--workers", str(study.workers)]
    return measure(
        [binary, "run", folder / "study.yaml", "--out", folder / "results", *flags], env
    )


def living_person_years(binary: Path, study: Study, folder: Path) -> float:
    """Those of a finished one-scenario run. The burn-in, which is not recorded,
    counts at the recorded years' mean: the population is stationary."""
    measure([binary, "export", folder / "results", "--out", folder / "csv"], {})
    with open(folder / "csv" / "population.csv", encoding="utf-8-sig") as table:
        recorded = sum(float(row["person_years"]) for row in csv.DictReader(table))
    return recorded * (BURN_IN + study.years) / study.years


def machine() -> str:
    name = platform.processor() or platform.machine()
    if (info := Path("/proc/cpuinfo")).exists():
        models = (
            line
            for line in info.read_text().splitlines()
            if line.startswith("model name")
        )
        name = next(models, name).split(":")[-1].strip()
    return f"{name}, {os.cpu_count()} CPUs, {platform.system()}, load {os.getloadavg()[0]:.1f}"


def print_table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    print()
    for cells in [header, ["---"] * len(header), *rows]:
        print("|", " | ".join(cells), "|")
