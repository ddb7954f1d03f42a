"""Runs the built hpvmicro, and measures it from outside. Linux and macOS only."""

import contextlib
import csv
import os
import platform
import signal
import statistics
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Generator, Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Self

ROOT = Path(__file__).resolve().parent.parent
START = 2025
BURN_IN = 100
DAY = 86_400.0  # seconds
NO_CACHE = {"HPVMICRO_CACHE": "off"}
TOOLS = (
    Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "hpvmicro-bench"
)


@dataclass(frozen=True)
class Study:
    """A country's first parameter sets, with all 18 genotypes and output on."""

    agents: int
    years: int = 100
    sets: int = 1
    replicates: int = 1
    workers: int = 1
    country: str = "nigeria"
    hiv: bool = True
    coverages: tuple[
        float, ...
    ] = ()  # a scenario for each, after one with no programme
    algorithms: tuple[int, ...] = ()  # likewise: the WHO's, at its usual intervals
    programmes: tuple[str, ...] = ()  # likewise, as the keys of a scenario
    seed: int = 1
    # None leaves a key out, and so gives the program's default.
    estimator: bool | None = False
    burn_in: int | None = BURN_IN
    edition: int | None = None

    def yaml(self) -> str:
        optional = {
            "estimator": self.estimator,
            "burn_in": self.burn_in,
            "edition": self.edition,
        }
        lines = [
            f"country: {self.country}",
            *([] if self.hiv else ["hiv: off"]),
            f"start: {START}",
            f"end: {START + self.years - 1}",
            *(
                f"{key}: {value}"
                for key, value in optional.items()
                if value is not None
            ),
            f"seed: {self.seed}",
            f"agents: {self.agents}",
            f"sets: {self.sets}",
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
        for number in self.algorithms:
            lines += [
                f"  - name: who-{number}",
                "    screening:",
                f"      - {{algorithm: who-{number}, ages: 30-49,"
                + f" every: {3 if number in (1, 3) else 5}, coverage: 0.7}}",
            ]
        lines += [
            f"  - {{name: s{i}, {keys}}}" for i, keys in enumerate(self.programmes)
        ]
        return "\n".join(lines) + "\n"


@dataclass(frozen=True)
class Usage:
    """What one whole command took, its start-up and summary included."""

    cpu: float  # seconds, user and system
    wall: float  # seconds
    peak: int  # bytes resident


Turns = Generator[Usage | None, None, None]


class Process:
    """A command that runs only while it has a turn."""

    def __init__(self, command: Sequence[str | Path], env: Mapping[str, str]) -> None:
        self.command, self.env = command, os.environ | NO_CACHE | dict(env)
        self.child: subprocess.Popen[bytes] | None = None
        self.log = tempfile.TemporaryFile("w+")  # noqa: SIM115 (closed by __exit__)
        self.wall = 0.0

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if self.child and self.child.returncode is None:
            self.child.kill()
            self.child.wait()
        self.log.close()

    def turn(self, seconds: float) -> Usage | None:
        """Lets it run for so long, and returns its usage if it has ended."""
        began = time.perf_counter()
        if self.child:
            os.kill(self.child.pid, signal.SIGCONT)
        else:
            self.child = subprocess.Popen(
                self.command, stdout=self.log, stderr=self.log, env=self.env
            )
        timer = threading.Timer(seconds, pause, [self.child.pid])
        timer.daemon = True
        timer.start()
        _, status, used = os.wait4(self.child.pid, os.WUNTRACED)
        self.wall += time.perf_counter() - began
        timer.cancel()
        if os.WIFSTOPPED(status):
            return None
        self.child.returncode = os.waitstatus_to_exitcode(status)
        if code := self.child.returncode:
            self.log.seek(0)
            sys.exit(f"{self.command[0]} ended with status {code}:\n{self.log.read()}")
        unit = 1 if sys.platform == "darwin" else 1024
        return Usage(used.ru_utime + used.ru_stime, self.wall, used.ru_maxrss * unit)


def pause(pid: int) -> None:
    with contextlib.suppress(ProcessLookupError):  # it ended at that moment
        os.kill(pid, signal.SIGSTOP)


def measure(command: Sequence[str | Path], env: Mapping[str, str]) -> Usage:
    with Process(command, env) as process:
        while not (usage := process.turn(DAY)):
            pass
        return usage


def run_command(binary: Path, study: Study, folder: Path) -> list[str | Path]:
    """The command that runs a study into folder/results."""
    (folder / "study.yaml").write_text(study.yaml())
    flags = ["--quiet", "--workers", str(study.workers)]
    return [binary, "run", folder / "study.yaml", "--out", folder / "results", *flags]


def once(binary: Path, study: Study, folder: Path, seconds: float) -> Turns:
    """Runs a study a turn at a time, and yields its usage when it ends."""
    with Process(run_command(binary, study, folder), {}) as process:
        while not (usage := process.turn(seconds)):
            yield None
    yield usage


def turns(binary: Path, study: Study, seconds: float) -> Turns:
    """The same, again and again."""
    while True:
        with tempfile.TemporaryDirectory() as folder:
            yield from once(binary, study, Path(folder), seconds)


def in_turns(sides: Sequence[Turns], seconds: float) -> list[Usage]:
    """The mean times and highest peak of each side's runs.

    The sides take turns, so that a change in the machine's speed falls on all of them. They
    start no more runs once each has finished some that add up to `seconds`.
    """
    runs: list[list[Usage]] = [[] for _ in sides]
    playing = dict(enumerate(sides))
    while playing:
        for i, side in list(playing.items()):
            if usage := next(side):
                runs[i].append(usage)
                if all(done and sum(u.wall for u in done) >= seconds for done in runs):
                    del playing[i]
    return [mean(done) for done in runs]


def mean(runs: Sequence[Usage]) -> Usage:
    return Usage(
        statistics.mean(r.cpu for r in runs),
        statistics.mean(r.wall for r in runs),
        max(r.peak for r in runs),
    )


def living_person_years(binary: Path, study: Study, folder: Path) -> float:
    """Those of a finished one-scenario study. The burn-in, which is not recorded,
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
