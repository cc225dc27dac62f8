#!/usr/bin/env python3
"""Measure changes to a live solver against a new solver, and the incremental mode against clingo.

All times are processor time, on one thread. A new solver's time runs from its making to its first answer.
Loading the program is not part of it.
"""

import argparse
import json
import os
import resource
import subprocess
import sys
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from random import Random
from statistics import median

import clingo
import generate
from cases import ENCODINGS, ROOT
from hunch import Program, Solver, Term

EXAMPLES = ROOT / "examples-c/encodings"
REPEATS = 5


def clock() -> float:
    children = resource.getrusage(resource.RUSAGE_CHILDREN)
    return time.process_time() + children.ru_utime + children.ru_stime


def seconds(work: Callable[[], object]) -> float:
    start = clock()
    work()
    return clock() - start


def solved(solver: Solver) -> Solver:
    if solver.solve() is None:
        sys.exit("there is no answer set")
    return solver


def after(change: Callable[[list[Term]], None], solver: Solver, *facts: Term) -> float:
    return seconds(lambda: change(list(facts))) + seconds(lambda: solved(solver))


def row(name: str, times: list[float], new: float) -> None:
    print(f"| {name} | {median(times) * 1000:.1f} | {new * 1000:.0f} | 1/{new / median(times):.1f} |", flush=True)


def shopping(parts: int) -> Program:
    program, rng = Program((ENCODINGS / "shopping.lp").read_text()), Random(1)
    shops = ((part, shop) for part in range(parts) for shop in rng.sample(range(1000), 20))
    program.add_rows("offer", ((part, shop, rng.randint(100, 199)) for part, shop in shops))
    program.add_rows("wanted", range(10))
    return program


def million_facts() -> None:
    program, solvers = shopping(50_000), list[Solver]()
    new, *later = (seconds(lambda: solvers.append(solved(Solver(program)))) for _ in range(1 + REPEATS))
    row("A million facts: a second solver", later, new)
    live = solvers[0]
    times = [after(live.add_facts, live, Term("wanted", 10 + number)) for number in range(REPEATS)]
    row("A million facts: one more of a small predicate", times, new)
    times = [after(live.add_facts, live, Term("offer", number, 1000, 99)) for number in range(REPEATS)]
    row("A million facts: the first change to the large predicate", times[:1], new)
    row("A million facts: one more of the large predicate", times, new)
    times = [after(live.remove_facts, live, Term("offer", number, 1000, 99)) for number in range(REPEATS)]
    row("A million facts: one fewer of the large predicate", times, new)


def house() -> None:
    text = "".join((EXAMPLES / name).read_text() for name in ("house.lp", "house-directives.lp"))
    program, solvers = Program(text + generate.program_text(generate.instance(generate.house, 800, 1))), list[Solver]()
    new = seconds(lambda: solvers.append(solved(Solver(program))))
    things = ((Term("thing", thing), Term("owner", thing, 1)) for thing in range(801, 801 + REPEATS))
    row("A house of 800: one more thing", [after(solvers[0].add_facts, solvers[0], *facts) for facts in things], new)


def workshop() -> None:
    rules = """
        { start(J,0..100000) } = 1 :- job(J,_,_).
        :- job(A,M,D), job(B,M,_), A != B, start(A,S), start(B,T), S <= T, T < S+D."""
    program, solvers = Program(rules), list[Solver]()
    program.add_rows("job", ((job, job % 20, 10 + job % 7) for job in range(600)))
    new = seconds(lambda: solvers.append(solved(Solver(program))))
    live, times = solvers[0], []
    for job in range(REPEATS):
        wish = partial(live.add_group, str(job), f":- start({job},S), start({job + 1},T), T < S.")
        times.append(seconds(wish) + seconds(partial(solved, live)))
    row("600 jobs with start times: one more order", times, new)


def timetable() -> None:
    rules = """
        { at(E,R,1..20) : room(R) } = 1 :- event(E).  time(E,T) :- at(E,_,T).
        :- room(R), T = 1..20, #count { E : at(E,R,T) } > 1.
        :- takes(S,A), takes(S,B), A < B, time(A,T), time(B,T).  #show at/3."""
    program, solvers, rng = Program(rules), list[Solver](), Random(1)
    program.add_rows("event", range(120))
    program.add_rows("room", range(10))
    program.add_rows("takes", ((pupil, pupil % 12 * 10 + rng.randrange(10)) for pupil in [*range(2000)] * 4))
    new = seconds(lambda: solvers.append(solved(Solver(program))))
    times = [after(solvers[0].add_facts, solvers[0], Term("event", 120 + number)) for number in range(REPEATS)]
    row("A timetable: one more event, which old rules count", times, new)


def resident_megabytes() -> float:
    return int(Path("/proc/self/statm").read_text().split()[1]) * resource.getpagesize() / 2**20


def memory() -> None:
    solver, sizes = solved(Solver(shopping(500))), []
    for number in range(10_001):
        if number in (100, 1000, 10_000):
            sizes.append(f"{resident_megabytes():.1f} MB after {number:,}")
        part = 10 + number // 4 % 20
        match number % 4:
            case 0:
                solver.add_facts([Term("wanted", part)])
            case 1:
                solver.add_group("rule", f":- buy({part},S), buy(0,S), S < 0.")
            case 2:
                solver.remove_facts([Term("wanted", part)])
            case 3:
                solver.remove_group("rule")
        solved(solver)
    print(f"Resident memory over changes that undo each other, each with a search: {', '.join(sizes)}.\n", flush=True)


def rounds() -> None:
    text = "{ a(0..20) } = 5. :~ a(X). [X]  { x(1..100000) } = 1. :- a(3), x(X), X > 900."
    questions: dict[str, Callable[[Solver], object]] = {
        "solve": Solver.solve,
        "improve": Solver.improve,
        "range": lambda solver: solver.range("x(0)", 0),
    }
    print("| a round of `assume` and | after 100 rounds | after 10,000 |\n| --- | ---: | ---: |")
    for name, ask in questions.items():
        solver, cells, times = Solver(Program(text)), [], []
        for number in range(10_100):
            start = time.process_time()
            solver.assume([(Term("a", number % 21), True), (Term("x", number + 1), False)])
            ask(solver)
            times.append(time.process_time() - start)
            if len(times) in (200, 10_100):
                cells.append(f"{median(times[-100:]) * 1000:.3f} ms, {resident_megabytes():.1f} MB")
        print(f"| `{name}` | {' | '.join(cells)} |", flush=True)
    print("\n| up to the next answer | among 100 rules | among 10,000 |\n| --- | ---: | ---: |")
    integer = "{ x(1..100000) } = 1. :- q(3), x(X), X > 900."
    cases: dict[str, tuple[Callable[[Solver, int], None], str]] = {
        "`add_facts`": (add_fact, ""),
        "`add_facts`, beside an integer": (add_fact, integer),
        "`add_facts`, which a constraint counts": (add_fact, ":- #count { X : taken(X) } > 3."),
        "`add_group`": (add_group, ""),
        "`add_group`, beside an integer": (add_group, integer),
    }
    for name, (change, more) in cases.items():
        print(f"| {name} | {' | '.join(among_rules(change, more, rules) for rules in (100, 10_000))} |", flush=True)
    print()


def add_fact(solver: Solver, number: int) -> None:
    solver.add_facts([Term("given", 100 + number)])


def add_group(solver: Solver, number: int) -> None:
    solver.add_group(f"g{number}", f"r({number}) :- q(1).")


def among_rules(change: Callable[[Solver, int], None], more: str, rules: int) -> str:
    text = "{ q(1..5) }. #show q/1. { taken(X) } :- given(X)." + "".join(f"given({number})." for number in range(10))
    text += more + "".join(f"p{number}(X) :- q(X)." for number in range(rules))
    solver = solved(Solver(Program(text)))
    times = [seconds(partial(change, solver, number)) + seconds(partial(solved, solver)) for number in range(REPEATS)]
    return f"{median(times) * 1000:.2f} ms"


def clingo_calls(file: Path) -> int:
    """clingo's incremental mode, which its Python package lacks."""
    control, step = clingo.Control(["--warn=none"]), 0
    control.add(file.read_text().replace("#include <incmode>.", "") + "#program check(t). #external query(t).")
    while True:
        number = [clingo.Number(step)]
        control.ground([("check", number), ("step", number) if step else ("base", [])])
        control.assign_external(clingo.Function("query", number), True)
        if control.solve().satisfiable:
            return step + 1
        control.release_external(clingo.Function("query", number))
        step += 1


def planners(command: Path) -> None:
    print(f"| planner | steps | Hunch, s | clingo {clingo.__version__}, s |\n| --- | ---: | ---: | ---: |")
    for name in ("towers", "tiles"):
        file, start = ENCODINGS / f"{name}.lp", clock()
        report = json.loads(subprocess.run([command, file, "--outf=2"], capture_output=True, check=False).stdout)
        middle = clock()
        calls, end = clingo_calls(file), clock()
        if (report["Result"], report["Calls"]) != ("SATISFIABLE", calls):
            sys.exit(f"{name}: Hunch ends with {report['Result']} after {report['Calls']} calls, clingo after {calls}")
        print(f"| {name} | {calls - 1} | {middle - start:.2f} | {end - middle:.2f} |", flush=True)


def changes() -> None:
    print("| case | milliseconds | a new solver | share |\n| --- | ---: | ---: | ---: |")
    million_facts()
    house()
    workshop()
    timetable()
    print()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("groups", nargs="*", help="memory, rounds, changes or planners (default: all)")
    parser.add_argument("--library", type=Path, default=ROOT / "target/release/libhunch.so", help="what to measure")
    arguments = parser.parse_args()
    os.environ["HUNCH_LIBRARY"] = str(arguments.library.resolve())
    # Memory comes first, since it could grow unnoticed into what the others have freed.
    groups: dict[str, Callable[[], None]] = {
        "memory": memory,
        "rounds": rounds,
        "changes": changes,
        "planners": lambda: planners(arguments.library.with_name("hunch")),
    }
    if unknown := set(arguments.groups).difference(groups):
        parser.error(f"there is no group {unknown.pop()}")
    for name, measure in groups.items():
        if name in (arguments.groups or groups):
            measure()


if __name__ == "__main__":
    main()
