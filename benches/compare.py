#!/usr/bin/env python3
"""Run Hunch beside clingo over growing sizes, check every answer, and write a table and a figure for each group."""

import argparse
import os
import platform
import re
import sys
from pathlib import Path
from statistics import geometric_mean

import clingo
import report
from cases import GROUPS, ROOT, Case
from measure import Solver, Usage, WrongAnswer, measure, solvers


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        description=__doc__,
        epilog="\n".join(f"{group.name}: {' '.join(case.name for case in group.cases)}" for group in GROUPS),
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("names", nargs="*", metavar="NAME", help="groups or cases to run (default: all)")
    parser.add_argument("--timeout", type=float, default=3, help="seconds for one run (default: 3)")
    parser.add_argument("--seed", type=int, default=1, help="for the instances and the solvers (default: 1)")
    parser.add_argument("--hunch", type=Path, default=ROOT / "target/release/hunch", help="the command to measure")
    parser.add_argument(
        "--output", type=Path, default=ROOT / "docs/plots", help="where whole groups are written (default: docs/plots)"
    )
    arguments = parser.parse_args()
    known = {group.name for group in GROUPS} | {case.name for group in GROUPS for case in group.cases}
    if unknown := set(arguments.names) - known:
        parser.error(f"there is no group or case {', '.join(sorted(unknown))}; --help lists them")
    if not arguments.hunch.is_file():
        parser.error(f"{arguments.hunch} does not exist; `make build` makes it")
    return arguments


def describe_machine() -> str:
    info = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.*)", info.read_text()) if info.exists() else None
    return f"{os.cpu_count()} cores of {model[1] if model else platform.machine()}"


def describe_setting(seeds: range) -> str:
    runs = f"the seed {seeds[0]}" if len(seeds) == 1 else f"the geometric mean over the seeds {seeds[0]} to {seeds[-1]}"
    return (
        f"Written by `make bench` on {describe_machine()}, with clingo {clingo.__version__} and"
        f" {runs}.\nA run is one whole process that finds one answer set. clingo runs inside Python, whose start is"
        " taken off its time, but is part of its memory."
    )


def mean(usages: list[Usage | None], timeout: float) -> Usage | None:
    """A run that is out of time counts with the time that it had, unless all are."""
    finished = [usage for usage in usages if usage]
    seconds = geometric_mean(usage.seconds if usage else timeout for usage in usages)
    return Usage(seconds, geometric_mean(usage.megabytes for usage in finished)) if finished else None


def run_series(name: str, solver: Solver, case: Case, seeds: range, timeout: float) -> report.Series:
    series: report.Series = {}
    for size in case.sizes:
        try:
            series[size] = mean([measure(solver, case, size, seed, timeout) for seed in seeds], timeout)
        except WrongAnswer as fault:
            sys.exit(f"{name} is wrong on {case.name} with {size} {case.unit}: {fault}")
        print(f"{case.name:20}{size:8} {case.unit:10}{name:12}{report.cell(series, size, timeout)}", flush=True)
        if series[size] is None:
            break
    return series


def main() -> None:
    arguments = parse_arguments()
    available = solvers(arguments.hunch)
    for group in GROUPS:
        is_wanted = not arguments.names or group.name in arguments.names
        seeds = range(arguments.seed, arguments.seed + group.seeds)
        results = {
            case: {name: run_series(name, available[name], case, seeds, arguments.timeout) for name in group.solvers}
            for case in group.cases
            if is_wanted or case.name in arguments.names
        }
        if len(results) == len(group.cases):
            arguments.output.mkdir(parents=True, exist_ok=True)
            page = arguments.output / f"{group.name}.md"
            page.write_text(report.table(group, results, arguments.timeout, describe_setting(seeds)))
            report.plot(group, results, arguments.timeout, page.with_suffix(".png"))
            print(f"Wrote {page} and its figure.")


if __name__ == "__main__":
    main()
