#!/usr/bin/env python3
"""Run problems about numbers in several styles, at two scales, and list the styles that are wrong or slow."""

import argparse
import json
import re
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path
from random import Random
from typing import Any

import checks
import number_checks
import number_instances
from cases import ROOT
from generate import Fact, program_text
from measure import Usage, WrongAnswer, exit_with_faults, run
from number_instances import Amounts, Family

ENCODINGS = ROOT / "benches" / "numbers"
SCALE = 1000
# How many times the time and the memory may grow with the scale, and the differences that do not count.
GROWTH = 2
NOISE = Usage(seconds=0.1, megabytes=5)
MEGABYTES = 2000
TINY_SEEDS = 2
TINY_TIMEOUT = 30


@dataclass(frozen=True)
class Problem:
    family: Family
    check: checks.Check
    size: int
    # At this size, all answer sets can be listed.
    tiny_size: int
    has_costs: bool = False


SHOP = number_instances.shop_of(machines=10, shortest=60, longest=3600)
PROBLEMS = {
    "catalogue": Problem(number_instances.catalogue, number_checks.catalogue, 1000, 9, has_costs=True),
    "ledger": Problem(number_instances.ledger, number_checks.ledger, 100, 3),
    "makespan": Problem(SHOP, number_checks.makespan, 8, 3, has_costs=True),
    "orders": Problem(number_instances.orders, number_checks.orders, 40, 4),
    "racks": Problem(number_instances.racks, number_checks.racks, 50, 2),
    "seats": Problem(number_instances.seats, number_checks.seats, 2000, 4),
    "shop": Problem(SHOP, number_checks.shop, 20, 3),
    "trucks": Problem(number_instances.trucks, number_checks.trucks, 1000, 8),
}


def problem_of(style: str) -> Problem:
    return PROBLEMS[style.partition("-")[0]]


def encoding(path: Path) -> str:
    """The text of a file, with its includes written out."""
    return re.sub(r'#include "(.*)"\.\n', lambda found: encoding(path.parent / found[1]), path.read_text())


def program(style: str, facts: list[Fact]) -> str:
    return encoding(ENCODINGS / f"{style}.lp") + program_text(facts)


def solve(command: list[str], text: str, timeout: float) -> tuple[Usage, dict[str, Any]] | None:
    """What a solver used and reported, or None if it ran out of time. Raises WrongAnswer if it failed."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "program.lp"
        path.write_text(text)
        finished = run([*command, str(path), "--outf=2", "--warn=none"], timeout, Path(folder))
    if finished is None:
        return None
    usage, output = finished
    try:
        report = json.loads(output)
    except ValueError:
        raise WrongAnswer("the output is not JSON") from None
    if report["Result"] == "UNKNOWN":
        raise WrongAnswer("it ended without a result")
    return usage, report


def answers(report: dict[str, Any]) -> list[list[str]]:
    return [witness["Value"] for witness in report["Call"][-1].get("Witnesses", [])]


def check_report(problem: Problem, facts: list[Fact], report: dict[str, Any]) -> None:
    expected = "OPTIMUM FOUND" if problem.has_costs else "SATISFIABLE"
    if report["Result"] != expected:
        raise WrongAnswer(f"the result is {report['Result']}, not {expected}")
    if fault := checks.first_fault(problem.check, [*facts, *map(checks.parse_atom, answers(report)[-1])]):
        raise WrongAnswer(f"it is not so that {fault}")


def disagreements(hunch: Path, style: str, seed: int) -> list[str]:
    """Compares all answer sets of a tiny instance, and its optimum, with those of clingo."""
    problem = problem_of(style)
    text = program(style, list(problem.family(problem.tiny_size, Amounts(Random(seed), is_tiny=True))))

    def outcome(*command: str) -> object:
        try:
            every = solve([*command, "--opt-mode=ignore", "0"], text, TINY_TIMEOUT)
            best = solve([*command, "--quiet"], text, TINY_TIMEOUT) if problem.has_costs else every
        except WrongAnswer:
            return None
        return every and best and (sorted(map(sorted, answers(every[1]))), best[1]["Models"].get("Costs"))

    expected = outcome(sys.executable, "-m", "clingo")
    if expected is None:
        return [f"clingo gives no result on the tiny instance of seed {seed}"]
    return [
        f"{option} differs from clingo on the tiny instance of seed {seed}"
        for option in ("--integers=on", "--integers=auto")
        if outcome(str(hunch), option) != expected
    ]


def solve_typically(command: list[str], text: str, timeout: float) -> tuple[Usage, dict[str, Any]] | None:
    """The median of three runs, since a single short one can take twice its usual time."""
    runs = [solved for _ in range(3) if (solved := solve(command, text, timeout))]
    return sorted(runs, key=lambda solved: solved[0].seconds)[1] if len(runs) > 1 else None


def outgrows(small: float, large: float, noise: float) -> bool:
    return large > GROWTH * small and large - small >= noise


def measure_style(hunch: Path, style: str, seed: int, timeout: float) -> tuple[list[Usage | None], list[str]]:
    """What the style took at each scale, and its faults."""
    problem = problem_of(style)
    command = [str(hunch), "--quiet=1", f"--memory-limit={MEGABYTES}"]
    usages: list[Usage | None] = []
    faults, optima = [], set()
    for scale in (1, SCALE):
        facts = list(problem.family(problem.size, Amounts(Random(seed), scale)))
        usage = None
        try:
            if solved := solve_typically(command, program(style, facts), timeout):
                check_report(problem, facts, solved[1])
                usage = solved[0]
                optima.add(tuple(cost * SCALE // scale for cost in solved[1]["Models"].get("Costs", [])))
            else:
                faults.append(f"scale {scale}: cut off")
        except WrongAnswer as fault:
            faults.append(f"scale {scale}: {fault}")
        usages.append(usage)
    if len(optima) > 1:
        faults.append("the optimum does not grow as the scale does")
    small, large = usages
    if small and large and outgrows(small.seconds, large.seconds, NOISE.seconds):
        faults.append(f"the time grows {large.seconds / small.seconds:.1f} times")
    if small and large and outgrows(small.megabytes, large.megabytes, NOISE.megabytes):
        faults.append(f"the memory grows {large.megabytes / small.megabytes:.1f} times")
    return usages, faults


def parse_arguments(styles: list[str]) -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__, epilog=f"styles: {' '.join(styles)}")
    parser.add_argument("names", nargs="*", metavar="NAME", help="problems or styles to run (default: all)")
    parser.add_argument("--timeout", type=float, default=5, help="seconds for one run (default: 5)")
    parser.add_argument("--seed", type=int, default=1, help="for the instances (default: 1)")
    parser.add_argument("--hunch", type=Path, default=ROOT / "target/release/hunch", help="the command to measure")
    parser.add_argument("--print", type=int, metavar="SCALE", help="print the program of one style, and run nothing")
    arguments = parser.parse_args()
    if unknown := set(arguments.names) - set(styles) - set(PROBLEMS):
        parser.error(f"there is no problem or style {', '.join(sorted(unknown))}; --help lists them")
    if arguments.print is None and not arguments.hunch.is_file():
        parser.error(f"{arguments.hunch} does not exist; `make build` makes it")
    if arguments.print is not None and (len(arguments.names) != 1 or arguments.names[0] not in styles):
        parser.error("--print takes one style")
    return arguments


def main() -> None:
    styles = [path.stem for path in sorted(ENCODINGS.glob("*.lp"))]
    arguments = parse_arguments(styles)
    if arguments.names:
        styles = [style for style in styles if {style, style.partition("-")[0]} & set(arguments.names)]
    if arguments.print is not None:
        problem = problem_of(styles[0])
        print(program(styles[0], list(problem.family(problem.size, Amounts(Random(arguments.seed), arguments.print)))))
        return
    listed = {}
    print(f"{'style':22}{'size':>6}{'scale 1':>20}{f'scale {SCALE}':>20}")
    for style in styles:
        usages, faults = measure_style(arguments.hunch, style, arguments.seed, arguments.timeout)
        for seed in range(arguments.seed, arguments.seed + TINY_SEEDS):
            faults += disagreements(arguments.hunch, style, seed)
        cells = (f"{usage.seconds:.2f} s, {usage.megabytes:.0f} MB" if usage else "no result" for usage in usages)
        print(f"{style:22}{problem_of(style).size:6}{''.join(f'{cell:>20}' for cell in cells)}", flush=True)
        if faults:
            listed[style] = faults
    exit_with_faults(listed, f"{len(styles)} styles")


if __name__ == "__main__":
    main()
