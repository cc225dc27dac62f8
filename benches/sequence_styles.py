#!/usr/bin/env python3
"""Run schedules and routes in several styles, and list those that are not recognised or fall behind the others."""

import argparse
from dataclasses import dataclass
from pathlib import Path
from random import Random
from typing import Any

import generate
import sequence_instances
from cases import ROOT
from measure import WrongAnswer, exit_with_faults
from number_styles import encoding, solve

ENCODINGS = ROOT / "benches" / "sequences"
# By how much a style may cost more than the best one of the same problem.
BEHIND = 0.03
GRACE = 10


@dataclass(frozen=True)
class Problem:
    family: generate.Family
    size: int
    # What `--stats` must say of every style.
    recognised: str


PROBLEMS = {
    "delivery": Problem(sequence_instances.delivery, 40, "routes (41 stops"),
    "flexible": Problem(sequence_instances.flexible, 15, "10 machines"),
    "project": Problem(sequence_instances.project, 60, "4 resources"),
    "shop": Problem(sequence_instances.shop, 15, "10 machines"),
    "tour": Problem(sequence_instances.tour, 40, "a tour (40 stops"),
}
# The styles with other rules or costs than the rest of their problem, and what `--stats` must say of them.
VARIANTS = {
    "delivery-times": "2 running totals",
    "delivery-windows": "2 running totals",
    "flexible-sides": "10 machines",
    "project-sides": "4 resources",
    "shop-flow": "one order of jobs",
    "shop-open": "25 machines",
    "shop-positions": "a tour (16 stops",
    "shop-sides": "10 machines",
    "shop-tardy": "10 machines",
    "shop-unbroken": "15 tasks",
    "tour-prizes": "39 optional ones",
    "tour-sides": "a tour (40 stops",
}


def problem_of(style: str) -> str:
    return style.partition("-")[0]


def facts_of(style: str, seed: int) -> list[generate.Fact]:
    problem = PROBLEMS[problem_of(style)]
    return list(problem.family(problem.size, Random(seed)))


def program(style: str, seed: int) -> str:
    return encoding(ENCODINGS / f"{style}.lp") + generate.program_text(facts_of(style, seed))


def optimise(hunch: Path, style: str, seed: int, seconds: int) -> dict[str, Any]:
    """The report of a run, which has the costs of every answer and the atoms of the last."""
    command = [str(hunch), "--quiet=1,0", "--stats", f"--time-limit={seconds}"]
    solved = solve(command, program(style, seed), seconds + GRACE)
    if solved is None:
        raise WrongAnswer("it has passed its time limit")
    return solved[1]


def main() -> None:
    styles = [path.stem for path in sorted(ENCODINGS.glob("*.lp"))]
    parser = argparse.ArgumentParser(description=__doc__, epilog=f"styles: {' '.join(styles)}")
    parser.add_argument("names", nargs="*", metavar="NAME", help="problems or styles to run (default: all)")
    parser.add_argument("--seconds", type=int, default=3, help="for one run (default: 3)")
    parser.add_argument("--seed", type=int, default=1, help="for the instances (default: 1)")
    parser.add_argument("--hunch", type=Path, default=ROOT / "target/release/hunch", help="the command to measure")
    parser.add_argument("--print", action="store_true", help="print the programs, and run nothing")
    arguments = parser.parse_args()
    if unknown := set(arguments.names) - set(styles) - set(PROBLEMS):
        parser.error(f"there is no problem or style {', '.join(sorted(unknown))}; --help lists them")
    styles = [style for style in styles if not arguments.names or {style, problem_of(style)} & set(arguments.names)]
    if arguments.print:
        print(*(program(style, arguments.seed) for style in styles))
        return
    listed: dict[str, list[str]] = {}
    costs = {}
    print(f"{'style':20}{'first':>14}{'last':>14}  recognised")
    for style in styles:
        try:
            report = optimise(arguments.hunch, style, arguments.seed, arguments.seconds)
        except WrongAnswer as fault:
            listed[style] = [str(fault)]
            continue
        first, last = report["Call"][-1]["Witnesses"][0]["Costs"], report["Models"]["Costs"]
        recognised = "; ".join(line.partition(" from the rule")[0] for line in report["Stats"]["Recognised"])
        print(f"{style:20}{first!s:>14}{last!s:>14}  {recognised}", flush=True)
        if VARIANTS.get(style, PROBLEMS[problem_of(style)].recognised) not in recognised:
            listed[style] = ["it is not recognised"]
        if style not in VARIANTS:
            costs[style] = last[0]
    for style, cost in costs.items():
        best = min(other for rival, other in costs.items() if problem_of(rival) == problem_of(style))
        if cost > best * (1 + BEHIND):
            listed.setdefault(style, []).append(f"it costs {cost}, and another style {best}")
    exit_with_faults(listed, f"{len(styles)} styles")


if __name__ == "__main__":
    main()
