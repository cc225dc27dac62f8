#!/usr/bin/env python3
"""Measure how the command keeps its limits, and how its time and memory grow with its input."""

import json
import re
import subprocess
import time
from collections.abc import Callable
from pathlib import Path

HUNCH = str(Path(__file__).resolve().parent.parent / "target/release/hunch")
POOL = f"({';'.join(map(str, range(100)))})"
RUNAWAYS = {
    "`p(0). p(X+1) :- p(X).`": "p(0). p(X+1) :- p(X).",
    "`p(1..100000000000).`": "p(1..100000000000).",
    "`p(0). p(f(X)) :- p(X).`": "p(0). p(f(X)) :- p(X).",
    "five pools of 100": f"p({','.join([POOL] * 5)}).",
}
BUSY = {
    "facts": "p(0). p(X+1) :- p(X).",
    "a join that yields nothing": "d(1..3000). p :- d(X), d(Y), d(Z), X*X + Y*Y + Z*Z < 0.",
    "a directive query": "d(1..3000). { a }. #heuristic a : d(X), d(Y), d(Z), X*X + Y*Y + Z*Z < 0.",
    "search": "d(1..14). 1 { in(P,H) : d(H), H > 1 } 1 :- d(P). :- in(P,H), in(Q,H), P < Q.",
}
GROWING: dict[str, tuple[int, Callable[[int], str]]] = {
    "facts": (100_000, lambda size: "".join(f"p({n},a{n}).\n" for n in range(size))),
    "rules": (20_000, lambda size: "{ p0 }." + "".join(f"p{n + 1} :- p{n}.\n" for n in range(size))),
    "answer sets": (
        100_000,
        lambda size: f"1 {{ p(1..100) }} 1. 1 {{ q(1..100) }} 1. 1 {{ r(1..{size // 10_000}) }} 1.",
    ),
}


def run(program: str, *flags: str) -> tuple[float, float]:
    """Seconds, and peak megabytes."""
    command = ["time", "-f", "peak %M", HUNCH, "-q", *flags]
    started = time.perf_counter()
    report = subprocess.run(command, input=program, capture_output=True, text=True, check=False).stderr
    return time.perf_counter() - started, int(re.findall(r"peak (\d+)", report)[-1]) / 1024


def overrun(program: str) -> float:
    """The milliseconds by which a run outlasts a time limit. The library notices an interrupt in the same place."""
    report = subprocess.run(
        [HUNCH, "--time-limit=1", "--outf=2"], input=program, capture_output=True, text=True, check=False
    )
    return 1000 * (float(json.loads(report.stdout)["Time"]["Total"]) - 1)


def main() -> None:
    print("| under `--memory-limit=200` | peak MB |\n| --- | --- |")
    for name, program in RUNAWAYS.items():
        print(f"| {name} | {run(program, '--memory-limit=200')[1]:.0f} |")
    print("\n| time limit reached in | overrun in ms |\n| --- | --- |")
    for name, program in BUSY.items():
        print(f"| {name} | {overrun(program):.0f} |")
    print("\n| input | size | s | MB | ten times that: s | MB |\n| --- | --- | --- | --- | --- | --- |")
    for name, (size, write) in GROWING.items():
        figures = (run(write(each), "-n", "0") for each in (size, 10 * size))
        print(f"| {name} | {size:,} | {' | '.join(f'{seconds:.2f} | {peak:.0f}' for seconds, peak in figures)} |")


if __name__ == "__main__":
    main()
