#!/usr/bin/env python3
"""Measure how Hunch keeps its limits, and how its time and memory grow with its input."""

import re
import subprocess
import time
from collections.abc import Callable

import generate
import hunch
from cases import GROUPS, ROOT

HUNCH = str(ROOT / "target/release/hunch")
POOL = f"({';'.join(map(str, range(100)))})"
RUNAWAYS = {
    "`p(0). p(X+1) :- p(X).`": "p(0). p(X+1) :- p(X).",
    "`p(1..100000000000).`": "p(1..100000000000).",
    "`p(0). p(f(X)) :- p(X).`": "p(0). p(f(X)) :- p(X).",
    "five pools of 100": f"p({','.join([POOL] * 5)}).",
    "1,000 statements with two such pools": "".join(f"p({n},{POOL},{POOL})." for n in range(1000)),
}
BUSY = {
    "facts": "p(0). p(X+1) :- p(X).",
    "a join that yields nothing": "d(1..3000). p :- d(X), d(Y), d(Z), X*X + Y*Y + Z*Z < 0.",
    "a directive query": "d(1..3000). { a }. #heuristic a : d(X), d(Y), d(Z), X*X + Y*Y + Z*Z < 0.",
    "search": "d(1..14). 1 { in(P,H) : d(H), H > 1 } 1 :- d(P). :- in(P,H), in(Q,H), P < Q. :- in(P,P+1).",
}
# Far from a proof under every strategy.
FEWEST_COLOURS = """
    node(1..150). edge(X,Y) :- node(X), node(Y), X < Y, (X*X*7 + Y*13 + X*Y) \\ 5 = 0.
    { paint(X,1..40) } = 1 :- node(X).  :- edge(X,Y), paint(X,C), paint(Y,C).  #minimize { C,X : paint(X,C) }."""
STRATEGIES = ("bb", "usc", "lns", "auto")
# Cases of compare.py, with their sizes.
WHOLE_RUNS = (("house", 8000), ("partner-units", 1500), ("closure", 1000), ("marriage", 60), ("hamilton", 2000))
LONGEST_RUN = 2
# From a size to a program, and how many answer sets to ask for.
GROWING: dict[str, tuple[int, Callable[[int], tuple[str, int]]]] = {
    "facts": (100_000, lambda size: ("".join(f"p({n},a{n}).\n" for n in range(size)), 1)),
    "rules": (20_000, lambda size: ("{ p0 }." + "".join(f"p{n + 1} :- p{n}.\n" for n in range(size)), 2)),
    "answer sets": (100_000, lambda size: ("1 { p(I,1..100) } 1 :- I = 1..3.", size)),
}


def run(program: str, *flags: str) -> tuple[float, float]:
    """Seconds, and peak megabytes."""
    command = ["time", "-f", "peak %M", HUNCH, "-q", *flags]
    started = time.perf_counter()
    report = subprocess.run(command, input=program, capture_output=True, text=True, check=False).stderr
    return time.perf_counter() - started, int(re.findall(r"peak (\d+)", report)[-1]) / 1024


def overruns(program: str, strategy: str | None) -> list[float]:
    """Solves in calls of one millisecond, and gives the milliseconds by which each stopped call was late.

    With a strategy it goes on to better models. The library notices an interrupt in the same places as the time limit.
    """
    late = []
    with hunch.Solver(hunch.Program(program), opt_strategy=strategy or "auto") as solver:
        solver.set_time_limit(0.001)
        end = time.perf_counter() + LONGEST_RUN
        while (started := time.perf_counter()) < end:
            try:
                if solver.solve() is None or strategy is None:
                    break
            except hunch.Stopped:
                late.append(1000 * (time.perf_counter() - started) - 1)
    return late


def case_text(name: str, size: int) -> str:
    case = next(case for group in GROUPS for case in group.cases if case.name == name)
    return case.text(with_directives=True) + generate.program_text(generate.instance(case.family, size, 1))


def main() -> None:
    print("| under `--memory-limit=200` | peak MB |\n| --- | --- |")
    for name, program in RUNAWAYS.items():
        print(f"| {name} | {run(program, '--memory-limit=200')[1]:.0f} |")
    print("\n| a time limit of 1 ms in | calls | late by ms: median | 99% | worst |\n|" + " --- |" * 5)
    programs = BUSY | {f"{name}, {size:,}": case_text(name, size) for name, size in WHOLE_RUNS}
    runs: list[tuple[str, str, str | None]] = [(name, program, None) for name, program in programs.items()]
    runs += [(f"optimising by `{strategy}`", FEWEST_COLOURS, strategy) for strategy in STRATEGIES]
    for name, program, strategy in runs:
        late = sorted(overruns(program, strategy))
        figures = (late[int(share * (len(late) - 1))] for share in (0.5, 0.99, 1))
        print(f"| {name} | {len(late):,} | {' | '.join(f'{figure:.1f}' for figure in figures)} |")
    print("\n| input | size | s | MB | ten times that: s | MB |\n| --- | --- | --- | --- | --- | --- |")
    for name, (size, write) in GROWING.items():
        inputs = (write(each) for each in (size, 10 * size))
        usages = (min(run(program, "-n", str(models)) for _ in range(3)) for program, models in inputs)
        print(f"| {name} | {size:,} | {' | '.join(f'{seconds:.2f} | {peak:.0f}' for seconds, peak in usages)} |")


if __name__ == "__main__":
    main()
