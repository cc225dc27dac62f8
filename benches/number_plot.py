#!/usr/bin/env python3
"""Run Hunch and clingo on plain programs about numbers, beside clingo-dl and CP-SAT, and write a table and a figure."""

import argparse
import sys
from dataclasses import dataclass
from importlib.metadata import version
from pathlib import Path
from random import Random

from cases import ROOT
from compare import describe_machine
from generate import Fact, program_text
from matplotlib.figure import Figure
from matplotlib.ticker import NullLocator, StrMethodFormatter
from measure import Usage, WrongAnswer
from number_instances import Amounts, shop_of
from number_styles import PROBLEMS, answers, check_report, program, solve
from report import STYLES, Series, cell

TITLE = "Numbers: plain programs beside rewritten models"
SOLVERS = {
    "hunch": STYLES["hunch"],
    "clingo": STYLES["clingo"],
    "clingo-dl": ("#009e73", "^"),
    "CP-SAT": ("#cc79a7", "D"),
}
# The seconds that Python may take to start and to import a solver.
PYTHON_START = 2


@dataclass(frozen=True)
class Panel:
    title: str
    problem: str
    unit: str
    sizes: tuple[int, ...]
    solvers: tuple[str, ...] = tuple(SOLVERS)

    def facts(self, size: int, seed: int) -> list[Fact]:
        if self.unit == "scale":
            return list(shop_of(machines=6, shortest=1, longest=9)(6, Amounts(Random(seed), size)))
        return list(PROBLEMS[self.problem].family(size, Amounts(Random(seed))))


PANELS = (
    Panel("6 x 6 job shop, shortest", "makespan", "scale", (1, 3, 10, 100, 1000, 100000)),
    Panel("job shop, within a horizon", "shop", "jobs", (5, 10, 20, 40, 80)),
    Panel("job shop, shortest", "makespan", "jobs", (4, 6, 8, 10, 12)),
    Panel("ledger", "ledger", "days", (3, 10, 30, 100, 300, 1000), ("hunch", "clingo", "CP-SAT")),
)
Results = dict[Panel, dict[str, Series]]


def measure(solver: str, name: str, facts: list[Fact], hunch: Path, timeout: float) -> tuple[Usage, list[str]] | None:
    """The cost of a right answer, and its atoms of `makespan`. None after a time-out."""
    text = program(f"{name}-plain", facts)
    if solver == "hunch":
        solved = solve([str(hunch), "--quiet=1"], text, timeout)
    elif solver == "clingo":
        solved = solve([sys.executable, "-m", "clingo", "--quiet=1"], text, timeout + PYTHON_START)
    else:
        command = [sys.executable, str(ROOT / "benches" / "number_peers.py"), solver, name]
        solved = solve(command, program_text(facts), timeout + PYTHON_START)
    if solved is None:
        return None
    usage, report = solved
    check_report(PROBLEMS[name], facts, report)
    if solver != "hunch":
        usage = Usage(max(report["Time"]["Total"], 0.001), usage.megabytes)
    optimum = [atom for atom in answers(report)[-1] if atom.startswith("makespan(")]
    return (usage, optimum) if usage.seconds <= timeout else None


def run_panel(panel: Panel, hunch: Path, seed: int, timeout: float) -> dict[str, Series]:
    by_solver: dict[str, Series] = {solver: {} for solver in panel.solvers}
    for size in panel.sizes:
        facts, optima = panel.facts(size, seed), {}
        for solver, series in by_solver.items():
            if None in series.values():
                continue
            try:
                measured = measure(solver, panel.problem, facts, hunch, timeout)
            except WrongAnswer as fault:
                sys.exit(f"{solver} is wrong on {panel.title} at {panel.unit} {size}: {fault}")
            series[size] = measured[0] if measured else None
            if measured:
                optima[solver] = tuple(measured[1])
            print(f"{panel.title:28}{panel.unit:6}{size:7} {solver:10}{cell(series, size, timeout)}", flush=True)
        if len(set(optima.values())) > 1:
            sys.exit(f"The optima differ on {panel.title} at {panel.unit} {size}: {optima}")
    return by_solver


def table(results: Results, seed: int, timeout: float) -> str:
    rows = [["case", "size", *SOLVERS], ["---", *["---:"] * (len(SOLVERS) + 1)]]
    for panel, by_solver in results.items():
        for size in panel.sizes:
            cells = [cell(by_solver.get(solver, {}), size, timeout) for solver in SOLVERS]
            if any(cells):
                rows.append([panel.title, f"{panel.unit} {size:,}", *cells])
    setting = (
        f"Written by `make bench-numbers-plot` on {describe_machine()}, with clingo {version('clingo')}, clingo-dl"
        f" {version('clingo-dl')}, OR-Tools {version('ortools')} and the seed {seed}.\nEach solver has one thread and"
        " one run. Hunch's time is that of its whole process. The others run inside Python, whose start and imports"
        " are not in their time, but are part of their memory. A series ends at its first time-out."
    )
    lines = [f"# {TITLE}", "", setting, "", "![Time against size](numbers.png)", ""]
    return "\n".join(lines + [f"| {' | '.join(row)} |" for row in rows]) + "\n"


def plot(results: Results, timeout: float, path: Path) -> None:
    figure = Figure(figsize=(3.3 * len(results), 3.9), layout="constrained")
    figure.suptitle(f"{TITLE} (x: out of time after {timeout:g} s)")
    for index, (panel, by_solver) in enumerate(results.items()):
        axes = figure.add_subplot(1, len(results), index + 1)
        for rank, (solver, series) in enumerate(by_solver.items()):
            colour, marker = SOLVERS[solver]
            done = {size: usage.seconds for size, usage in series.items() if usage}
            late = [size for size in series if size not in done]
            axes.plot(list(done), list(done.values()), color=colour, marker=marker, label=solver)
            # Time-outs at one size would hide each other.
            axes.plot(late, [timeout * 1.25**rank] * len(late), "x", color=colour, markersize=8)
        axes.set(title=panel.title, xlabel=panel.unit, xscale="log", yscale="log", ylim=(0.001, 3 * timeout))
        axes.set_xticks(panel.sizes, [f"{size:,}" for size in panel.sizes])
        axes.xaxis.set_minor_locator(NullLocator())
        axes.yaxis.set_major_formatter(StrMethodFormatter("{x:g}"))
        axes.grid(alpha=0.3)
        if index == 0:
            axes.set_ylabel("seconds")
            figure.legend(handles=axes.get_legend_handles_labels()[0], loc="outside lower center", ncols=len(SOLVERS))
    figure.savefig(path, dpi=80)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--timeout", type=float, default=5, help="seconds for one run (default: 5)")
    parser.add_argument("--seed", type=int, default=1, help="for the instances (default: 1)")
    parser.add_argument("--hunch", type=Path, default=ROOT / "target/release/hunch", help="the command to measure")
    parser.add_argument("--output", type=Path, default=ROOT / "docs/plots", help="where to write (default: docs/plots)")
    arguments = parser.parse_args()
    if not arguments.hunch.is_file():
        parser.error(f"{arguments.hunch} does not exist; `make build` makes it")
    results = {panel: run_panel(panel, arguments.hunch, arguments.seed, arguments.timeout) for panel in PANELS}
    arguments.output.mkdir(parents=True, exist_ok=True)
    page = arguments.output / "numbers.md"
    page.write_text(table(results, arguments.seed, arguments.timeout))
    plot(results, arguments.timeout, page.with_suffix(".png"))
    print(f"Wrote {page} and its figure.")


if __name__ == "__main__":
    main()
