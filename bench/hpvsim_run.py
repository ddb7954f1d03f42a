"""Times one run of HPVsim 2 or 3, or one comparison in version 2, and prints the result as JSON. peer.py runs this
inside HPVsim's own virtual environment."""

import argparse
import csv
import importlib.util
import json
import math
import sys
import time
from pathlib import Path
from typing import Any

import sciris as sc

START = 2025
AGES = range(101)
YEARS = range(START - 5, START + 155)
BURN_IN = 50  # years, in a comparison


def death_rates(table: Path, sex: str) -> list[float]:
    """By single age. Our table starts at 10, so children get the rate of 10-14."""
    lines = [
        line for line in table.read_text().splitlines() if not line.startswith("#")
    ]
    by_band = {int(row["age"]): float(row[sex]) for row in csv.DictReader(lines)}
    return [by_band[max(10, age - age % 5)] for age in AGES]


def write_demography(mortality: Path) -> None:
    """Writes the files that HPVsim would otherwise download, for the stationary
    population of our life table. Its number of living agents then stays level, as ours does."""
    package = importlib.util.find_spec("hpvsim")
    if package is None or package.origin is None:
        sys.exit("HPVsim is not installed")
    folder = Path(package.origin).parent / "data" / "files"
    ours = folder / "from-hpvmicro"
    if folder.exists() and not ours.exists():
        sys.exit(
            f"{folder} holds other data; use a virtual environment of the benchmark's own"
        )
    folder.mkdir(exist_ok=True)
    ours.touch()

    births = 1000.0  # thousands of each sex
    rates = {sex: death_rates(mortality, sex.lower()) for sex in ("Female", "Male")}
    alive = {
        sex: [births * math.exp(-sum(mx[:age]) - mx[age] / 2) for age in AGES]
        for sex, mx in rates.items()
    }
    women, men = alive["Female"], alive["Male"]
    cells = [{"Time": year, "AgeGrpStart": age} for year in YEARS for age in AGES]
    tables: dict[str, list[dict[str, Any]]] = {
        "populations": [
            {**c, "PopTotal": women[c["AgeGrpStart"]] + men[c["AgeGrpStart"]]}
            for c in cells
        ],
        "populations_by_sex": [
            {
                **c,
                "PopMale": men[c["AgeGrpStart"]],
                "PopFemale": women[c["AgeGrpStart"]],
            }
            for c in cells
        ],
        "mx": [
            {**c, "Sex": sex, "mx": rates[sex][c["AgeGrpStart"]]}
            for sex in rates
            for c in cells
        ],
        "birth_rates": [
            {"Time": year, "CBR": 1000 * 2 * births / sum(women + men)}
            for year in YEARS
        ],
    }
    for name, rows in tables.items():
        sc.save(folder / f"{name}.obj", {"Nigeria": sc.dataframe(rows)})
    (folder / "metadata.json").write_text(json.dumps({"version": "1.4"}))


def simulate(agents: int, years: int, steps: int, seed: int) -> dict[str, float]:
    """HPVsim's defaults, with the three genotype groups that are version 2's default."""
    hpv = importlib.import_module(
        "hpvsim"
    )  # only now: without its data it starts a download
    second = hpv.__version__.startswith("2.")
    living: list[int] = []

    def count(sim: Any) -> None:
        living.append(int(sim.people.alive.sum()))

    sim = hpv.Sim(
        location="nigeria",
        genotypes=[16, 18, "hi5"],
        n_agents=agents,
        start=START,
        dt=1 / steps,
        rand_seed=seed,
        verbose=0,
        analyzers=[count],
        **{"end" if second else "stop": START + years},
    )
    # Making the population is left out, since it would weigh more in these short runs than in real ones.
    if second:
        sim.initialize()
    else:
        sim.init()
    began = time.process_time()
    sim.run()
    cpu = time.process_time() - began
    infected = (
        sim.results["n_infected"] if second else sim.results["all_hpv"]["n_infected"]
    )
    if not infected[-1] > 0:
        sys.exit("HPV died out in HPVsim, so this is no fair measure of its work")
    return {
        "cpu": cpu,
        "agent_years": sum(living) / steps,
        "living": sum(living) / len(living),
    }


def compare(agents: int, years: int, steps: int, seed: int) -> dict[str, float]:
    """Some years after a burn-in, without a vaccine and with one for 80% of girls of 9, on one seed.
    Multiscale agents are on, at their default of ten for each woman who may get cancer."""
    hpv = importlib.import_module("hpvsim")
    first, last = START + BURN_IN, START + BURN_IN + years - 1
    girls = hpv.routine_vx(
        product="bivalent", age_range=[9, 10], prob=0.8, start_year=first
    )
    began, result = time.process_time(), {}
    totals: list[float] = []

    def clock(sim: Any) -> None:
        if sim.yearvec[sim.t] < first + 10 and not totals:
            result["cpu_of_ten_years"] = time.process_time() - began

    for programmes in ([], [girls]):
        sim = hpv.Sim(
            location="nigeria",
            genotypes=[16, 18, "hi5"],
            n_agents=agents,
            ms_agent_ratio=10,
            start=START,
            end=last,
            dt=1 / steps,
            rand_seed=seed,
            verbose=0,
            interventions=programmes,
            analyzers=[clock],
        )
        sim.run()
        cancers = sim.results["cancers"].values[BURN_IN:]
        result.setdefault("ten_years", float(cancers[:10].sum()))
        totals.append(float(cancers.sum()))
    return result | {
        "averted": totals[0] - totals[1],
        "cpu": time.process_time() - began,
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("mortality", type=Path)
    for name in ("agents", "years", "steps", "seed"):
        parser.add_argument(name, type=int)
    parser.add_argument("--compare", action="store_true")
    args = parser.parse_args()
    write_demography(args.mortality)
    simulate(2000, 2, 4, args.seed)  # compiles its Numba functions, off the clock
    work = compare if args.compare else simulate
    print(json.dumps(work(args.agents, args.years, args.steps, args.seed)))


if __name__ == "__main__":
    main()
