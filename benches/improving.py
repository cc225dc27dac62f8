#!/usr/bin/env python3
"""Plot the cost of the best layout against time, for a house that is too large to ground, under each strategy."""

import argparse
import json
import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path

import checks
import generate
from cases import DIRECTIVES, HOUSE, ROOT, VARIANTS
from matplotlib.figure import Figure
from matplotlib.ticker import StrMethodFormatter

COLOURS = {"auto": "#0072b2", "lns": "#009e73", "bb": "#d55e00", "usc": "#cc79a7"}


@dataclass(frozen=True)
class Run:
    """The time and the cost of each model, the lower bound at the end, and the memory then."""

    times: list[float]
    costs: list[int]
    lower: int
    megabytes: float

    def cost_at(self, seconds: float) -> str:
        costs = [cost for time, cost in zip(self.times, self.costs, strict=True) if time <= seconds]
        return f"{costs[-1]:,}" if costs else ""


def cost_of(facts: list[generate.Fact]) -> int:
    """What costs.lp says, worked out from the layout."""

    def pairs(name: str) -> dict[int, int]:
        return {arguments[0]: arguments[1] for predicate, arguments in facts if predicate == name}

    cabinet_of, room_of = pairs("in"), pairs("at")
    high = {cabinet_of[arguments[0]] for name, arguments in facts if name == "long"}
    carried = sum(cabinet_of[thing] != cabinet for thing, cabinet in pairs("was_in").items())
    pushed = sum(room_of.get(cabinet, room) != room for cabinet, room in pairs("was_at").items())
    return 10 * len(room_of) + 5 * len(high) + 20 * len(set(room_of.values())) + carried + 3 * pushed


def measure(hunch: Path, facts: list[generate.Fact], strategy: str, seconds: float) -> Run:
    """Checks the last layout and its cost."""
    with tempfile.NamedTemporaryFile("w", suffix=".lp") as instance:
        instance.write(generate.program_text(facts))
        instance.flush()
        options = [f"--opt-strategy={strategy}", f"--time-limit={seconds}", "--outf=2", "--quiet=1,0", "--stats"]
        files = (HOUSE, DIRECTIVES, VARIANTS / "costs.lp", instance.name)
        finished = subprocess.run([hunch, *map(str, files), *options], stdout=subprocess.PIPE, check=False)
    report = json.loads(finished.stdout)
    witnesses = report["Call"][0].get("Witnesses")
    if not witnesses:
        raise SystemExit(f"{strategy} has found no layout.")
    layout = [*facts, *map(checks.parse_atom, witnesses[-1]["Value"])]
    times, costs = [each["Time"] for each in witnesses], [each["Costs"][0] for each in witnesses]
    if fault := checks.first_fault(checks.house, layout):
        raise SystemExit(f"With {strategy}, it is not so that {fault}.")
    if cost_of(layout) != costs[-1]:
        raise SystemExit(f"With {strategy}, the layout costs {cost_of(layout)}, not {costs[-1]}.")
    lower = report["Bounds"]["Lower"][0] if "Bounds" in report else costs[-1]
    return Run(times, costs, lower, report["Stats"]["Core"]["Memory"] / 2**20)


def plot(runs: dict[str, Run], things: int, seconds: float, path: Path) -> None:
    figure = Figure(figsize=(8, 4.5), layout="constrained")
    axes = figure.add_subplot()
    for strategy, run in runs.items():
        times, costs = [*run.times, seconds], [*run.costs, run.costs[-1]]
        axes.step(times, costs, where="post", color=COLOURS[strategy], label=strategy)
    axes.set(title=f"Tidying a house of {things:,} things", xlabel="seconds", ylabel="cost of the best layout")
    axes.set_xlim(0, seconds)
    axes.yaxis.set_major_formatter(StrMethodFormatter("{x:,.0f}"))
    axes.grid(alpha=0.3)
    axes.legend(title="--opt-strategy")
    figure.savefig(path, dpi=80)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--things", type=int, default=800, help="the size of the house")
    parser.add_argument("--seconds", type=float, default=20, help="the time for each strategy")
    parser.add_argument("--hunch", type=Path, default=ROOT / "target/release/hunch", help="the command to measure")
    parser.add_argument("--plot", type=Path, default=ROOT / "docs/plots/improving.png", help="where the figure goes")
    options = parser.parse_args()
    facts, seconds = generate.instance(generate.house_legacy, options.things, 1), options.seconds
    runs = {strategy: measure(options.hunch, facts, strategy, seconds) for strategy in COLOURS}
    print(f"| strategy | first model | cost after {seconds / 10:g} s | after {seconds:g} s | lower bound | memory |")
    print("| --- | ---: | ---: | ---: | ---: | ---: |")
    for strategy, run in runs.items():
        first, later = f"{run.costs[0]:,} in {run.times[0]:.2f} s", f"{run.cost_at(seconds / 10)} | {run.costs[-1]:,}"
        print(f"| `{strategy}` | {first} | {later} | {run.lower:,} | {run.megabytes:.0f} MB |")
    plot(runs, options.things, seconds, options.plot)


if __name__ == "__main__":
    main()
