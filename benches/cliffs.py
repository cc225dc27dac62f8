#!/usr/bin/env python3
"""List the small programs on which Hunch's default is far behind clingo or an option, or grows too fast."""

import argparse
import json
import re
import tempfile
from dataclasses import dataclass
from pathlib import Path

from cases import ROOT
from measure import Solver, exit_with_faults, run, solvers

PROGRAMS = ROOT / "benches" / "cliffs"
# The larger size is this many times the smaller.
STEP = 10
# How many times slower than clingo or an option, or than the job's growth predicts, the default may be.
BEHIND = 2
OUTGROWN = 2
# In seconds: differences that do not count, times too short to divide by, and clingo's limit.
NOISE = 0.1
RESOLUTION = 0.01
CLINGO_TIMEOUT = 30
MEGABYTES = 2000
OPTIONS = ("--grounding=eager", "--grounding=lazy", "--integers=on", "--integers=off", "--memory-limit=16000")
STRATEGIES = ("--opt-strategy=bb", "--opt-strategy=usc", "--opt-strategy=lns", "--opt-strategy=lp")


@dataclass(frozen=True)
class Program:
    path: Path
    size: int
    options: tuple[str, ...]

    @staticmethod
    def read(path: Path) -> "Program":
        text = path.read_text()
        (size,) = re.findall(r"(?m)^#const n = (\d+)\.", text)
        return Program(path, int(size), tuple(" ".join(re.findall(r"(?m)^% options:(.*)", text)).split()))


@dataclass(frozen=True)
class Run:
    seconds: float
    # None if the run was cut off or ended with an error.
    result: str | None

    def __str__(self) -> str:
        return f"{'' if self.result else '>'}{self.seconds:.2f}"


@dataclass(frozen=True)
class Race:
    size: int
    default: Run
    options: dict[str, Run]
    clingo: Run


def result_of(output: str) -> str | None:
    """What all solvers have to agree on. The number of models on the way to an optimum or a consequence is not."""
    try:
        report = json.loads(output)
    except ValueError:
        return None
    if report["Result"] == "UNKNOWN":
        return None
    models = report["Models"]
    key = next(key for key in ("Costs", "Consequences", "Number") if key in models)
    return f"{report['Result']} ({key}: {models[key]})"


def attempt(solver: Solver, program: Program, size: int, timeout: float, *flags: str) -> Run:
    command = [*solver.command, str(program.path), "-c", f"n={size}", *program.options, *flags]
    with tempfile.TemporaryDirectory() as folder:
        finished = run([*command, "--outf=2", "--quiet", "--warn=none"], timeout + solver.overhead, Path(folder))
    if finished is None:
        return Run(timeout, None)
    usage, output = finished
    result = result_of(output)
    # The start of Python varies by more than clingo takes at the smaller size, so there its own clock counts.
    seconds = json.loads(output)["Time"]["Total"] if result and solver.overhead else usage.seconds
    return Run(max(seconds, RESOLUTION), result)


def typical(solver: Solver, program: Program, size: int, timeout: float, *flags: str) -> Run:
    """The median of three runs, since a single short one can take twice its usual time."""
    return sorted((attempt(solver, program, size, timeout, *flags) for _ in range(3)), key=lambda each: each.seconds)[1]


def race(available: dict[str, Solver], program: Program, size: int) -> Race:
    hunch, limit = available["hunch"], f"--memory-limit={MEGABYTES}"
    clingo = typical(available["clingo"], program, size, CLINGO_TIMEOUT)
    default = typical(hunch, program, size, (BEHIND + 1) * clingo.seconds + 2 * NOISE, limit)
    has_costs = "Costs" in (clingo.result or "")
    options = {}
    # An option is of interest only as long as it is far ahead.
    for option in OPTIONS + (STRATEGIES if has_costs else ()) if default.seconds > NOISE else ():
        flags = [option] if option.startswith("--memory-limit") else [limit, option]
        options[option] = typical(hunch, program, size, default.seconds / BEHIND, *flags)
    return Race(size, default, options, clingo)


def best_option(race: Race) -> str:
    finished = [each for each in race.options.values() if each.result]
    return str(min(finished, key=lambda each: each.seconds)) if finished else "-"


def exceeds(seconds: float, factor: float, reference: float) -> bool:
    return seconds > factor * reference and seconds - reference >= NOISE


def faults_of(race: Race) -> list[str]:
    if race.clingo.result is None:
        return ["clingo gives no result"]
    faults = [
        f"{name} gives {each.result}, and clingo {race.clingo.result}"
        for name, each in (("the default", race.default), *race.options.items())
        if each.result not in (None, race.clingo.result)
    ]
    if race.default.result is None:
        return [*faults, "cut off or failed"]
    return faults + [
        f"{race.default.seconds / peer.seconds:.1f} times behind {name}"
        for name, peer in (("clingo", race.clingo), *race.options.items())
        if peer.result and exceeds(race.default.seconds, BEHIND, peer.seconds)
    ]


def faults_of_growth(small: Race, large: Race) -> list[str]:
    """The job is taken to grow as clingo's time does, and at least as the size does."""
    if not all(each.default.result and each.clingo.result for each in (small, large)):
        return []
    job = max(STEP, large.clingo.seconds / small.clingo.seconds)
    if not exceeds(large.default.seconds, OUTGROWN, job * small.default.seconds):
        return []
    return [f"grows {large.default.seconds / small.default.seconds:.0f} times, and the job {job:.0f} times"]


def parse_arguments(names: list[str]) -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__, epilog=f"cases: {' '.join(names)}")
    parser.add_argument("names", nargs="*", metavar="NAME", help="cases to run (default: all)")
    parser.add_argument("--hunch", type=Path, default=ROOT / "target/release/hunch", help="the command to measure")
    arguments = parser.parse_args()
    if unknown := set(arguments.names) - set(names):
        parser.error(f"there is no case {', '.join(sorted(unknown))}; --help lists them")
    if not arguments.hunch.is_file():
        parser.error(f"{arguments.hunch} does not exist; `make build` makes it")
    return arguments


def main() -> None:
    programs = {path.stem: Program.read(path) for path in sorted(PROGRAMS.glob("*.lp"))}
    arguments = parse_arguments(list(programs))
    available = solvers(arguments.hunch)
    names = arguments.names or list(programs)
    listed = {}
    print(f"{'seconds':16}" + 2 * f"{'n':>10}{'default':>8}{'option':>8}{'clingo':>8}")
    for name in names:
        program = programs[name]
        races = [race(available, program, size) for size in (program.size, STEP * program.size)]
        cells = (f"{each.size:10}{each.default!s:>8}{best_option(each):>8}{each.clingo!s:>8}" for each in races)
        print(f"{name:16}{''.join(cells)}", flush=True)
        faults = [f"n={each.size}: {fault}" for each in races for fault in faults_of(each)] + faults_of_growth(*races)
        if faults:
            listed[name] = faults
    exit_with_faults(listed, f"{len(names)} cases")


if __name__ == "__main__":
    main()
