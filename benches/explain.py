#!/usr/bin/env python3
"""Time explanations and repairs beside the refutations that they explain, and consequences over free externals."""

import argparse
import time
from collections.abc import Callable, Iterator
from random import Random
from statistics import median

import generate
from cases import ENCODINGS, EXAMPLES
from hunch import Program, Solver
from hunch._native import c, make
from hunch._reasons import read_reasons
from hunch._solver import _copied

# A name, a program, and picks that leave it no answer set.
Clash = tuple[str, str, list[str]]
RUNS = 5
HOUSE = (EXAMPLES / "house.lp").read_text() + (EXAMPLES / "house-directives.lp").read_text()
COLOURING = "1 { colour(N,1..4) } 1 :- node(N). :- edge(N,M), colour(N,C), colour(M,C)."


def facts(family: generate.Family, size: int) -> str:
    return generate.program_text(generate.instance(family, size, 1))


def first_clash(text: str, options: list[str]) -> list[str]:
    """Picks options until they clash, as a customer would who does not look at what is ruled out."""
    solver, count = Solver(Program(text)), 0
    while solver.solve():
        count += 1
        solver.assume(options[:count])
    return options[:count]


def clashes() -> Iterator[Clash]:
    yield "camper van", (EXAMPLES / "camper.lp").read_text(), ["pick(shower,yes)", "pick(beds,5)"]
    for size in (50, 800, 8000):
        yield (
            f"house of {size}, a shared room",
            HOUSE + facts(generate.house, size),
            ["in(1,1)", "in(50,2)", "at(1,1)", "at(2,1)"],
        )
    for size in (150, 1500):
        text, rng = (ENCODINGS / "catalogue.lp").read_text() + facts(generate.catalogue, size), Random(1)
        options = [str(atom) for atom in Solver(Program(text)).possible_atoms("pick", 2)]
        yield f"catalogue of {size} features", text, first_clash(text, rng.sample(options, 100))
    ring = "node(1..5000). edge(N,N\\5000+1) :- node(N). edge(N,M) :- N = 71..75, M = N+1..75."
    yield "a clique among 5,000 nodes", COLOURING + ring, []
    yield "a million facts", "price(1..1000000,7). { buy(1..9) }. :- buy(X), price(X,P), P > 5.", ["buy(3)"]
    for size in (100, 1000):
        chain = f"{{ on(0..{size}) }}. :- on(X), X < {size}, not on(X+1). :- on({size})."
        yield f"a chain of {size} constraints", chain, ["on(0)"]
    yield "8 pigeons in 7 holes", "1 { in(P,1..7) } :- P = 1..8. :- in(P,H), in(Q,H), P < Q.", []


def milliseconds(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return 1000 * (time.perf_counter() - start)


def measure(text: str, picks: list[str]) -> tuple[float, float, float, float, int]:
    """The times to refute, to explain, to make Python objects of that and to repair once, and the number of members."""
    program, solvers, handles, members = Program(text), [], [], []

    def refute() -> None:
        solvers.append(Solver(program))
        solvers[0].assume(picks)
        if solvers[0].solve():
            raise SystemExit("The picks do not clash.")

    refuting = milliseconds(refute)
    # These are the two halves of `Solver.explain`.
    explaining = milliseconds(
        lambda: handles.append(make(c.hunch_reasons_free, solvers[0]._search, c.hunch_solver_explain))
    )
    reading = milliseconds(lambda: members.extend(_copied(read_reasons, handles[0])))
    return refuting, explaining, reading, milliseconds(solvers[0].next_repair), len(members)


def clicks(size: int) -> list[float]:
    """The time for both kinds of consequences after each click on a house whose things are free externals."""
    things = f"#external thing(1..{size}). [free] owner(T,T/7) :- T = 1..{size}. cabinet(1..{size}). room(1..{size})."
    solver, times = Solver(Program(HOUSE.replace("#show", "%") + things + "#show thing/1.")), []
    picks = [(f"thing({thing})", thing % 2 == 0) for thing in Random(1).sample(range(1, size + 1), 20)]
    for count in range(len(picks)):
        solver.assume(picks[: count + 1])
        times.append(milliseconds(solver.brave_consequences) + milliseconds(solver.cautious_consequences))
    return times


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("words", nargs="*", help="run only the cases whose name has one of these")
    words = parser.parse_args().words
    print("| clash | members | no answer, ms | explanation, ms | ratio | into Python, ms | first repair, ms |")
    print("| --- | ---: | ---: | ---: | ---: | ---: | ---: |")
    for name, text, picks in clashes():
        if not words or any(word in name for word in words):
            runs = [measure(text, picks) for _ in range(RUNS)]
            refuting, explaining, reading, repairing, members = map(median, zip(*runs, strict=True))
            times = f"{refuting:.1f} | {explaining:.1f} | {explaining / refuting:.1f} | {reading:.1f} | {repairing:.1f}"
            print(f"| {name} | {members} | {times} |", flush=True)
    if not words:
        print("\n| free externals | median click, ms | slowest click, ms |\n| ---: | ---: | ---: |")
        for size in (800, 8000):
            laps = clicks(size)
            print(f"| {size:,} | {median(laps):.0f} | {max(laps):.0f} |")


if __name__ == "__main__":
    main()
