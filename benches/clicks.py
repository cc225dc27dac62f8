#!/usr/bin/env python3
"""Replay a configurator's clicks on Hunch and on clingo, with brave and cautious consequences after each.

Both keep one solver for the whole session, get the picks as assumptions, and must agree at every click. The clock runs
only while a library is searching: looking up atoms and turning results into Python values is not timed for either.
"""

import argparse
import os
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from random import Random
from statistics import median

import clingo
import generate
from cases import ENCODINGS, ROOT
from hunch import Program, Solver, Term

Atoms = frozenset[str]


class Contestant:
    def __init__(self) -> None:
        # Seconds for loading and for the screen before the first click, and then for each click.
        self.laps = [0.0]

    @contextmanager
    def timed(self) -> Iterator[None]:
        start = time.perf_counter()
        yield
        self.laps[-1] += time.perf_counter() - start

    def summary(self) -> str:
        first, *clicks = (lap * 1000 for lap in self.laps)
        return f"{first:.0f} | {sum(clicks):.0f} | {median(clicks):.1f} | {max(clicks):.1f}"


class Hunch(Contestant):
    def __init__(self, text: str, options: list[str]) -> None:
        super().__init__()
        # This also loads the library, which is not timed for clingo either.
        self.terms = {option: Term.parse(option) for option in options}
        with self.timed():
            self.solver = Solver(Program(text))

    def consequences(self, picks: list[str], mode: str) -> Atoms:
        atoms = [self.terms[pick] for pick in picks]
        with self.timed():
            self.solver.assume(atoms)
            model = self.solver.brave_consequences() if mode == "brave" else self.solver.cautious_consequences()
        return Atoms(model.texts() if model else ())


class Clingo(Contestant):
    def __init__(self, text: str) -> None:
        super().__init__()
        with self.timed():
            self.control = clingo.Control(["--models=0"])
            self.control.add(text)
            self.control.ground()
        self.literals = {str(atom.symbol): atom.literal for atom in self.control.symbolic_atoms.by_signature("pick", 2)}

    def consequences(self, picks: list[str], mode: str) -> Atoms:
        solving = self.control.configuration.solve
        assert isinstance(solving, clingo.Configuration)
        solving.enum_mode = mode
        assumptions = [self.literals[pick] for pick in picks]
        # Only the last model comes up to Python, and its symbols stay in a C array until the clock has stopped.
        last = []
        with self.timed():
            self.control.solve(assumptions, on_last=lambda model: last.append(model.symbols(shown=True)))
        return Atoms(str(symbol) for symbols in last for symbol in symbols)


def open_options(hunch: Hunch, peer: Clingo, picks: list[str]) -> list[str]:
    """Those that are neither forced nor ruled out."""
    found = {}
    for mode in ("brave", "cautious"):
        found[mode], expected = hunch.consequences(picks, mode), peer.consequences(picks, mode)
        if found[mode] != expected:
            sys.exit(f"With the picks {picks}, the {mode} consequences differ in {sorted(found[mode] ^ expected)}")
    return sorted(found["brave"] - found["cautious"])


def replay(hunch: Hunch, peer: Clingo, clicks: int, rng: Random) -> None:
    """A click picks an open option or, one time in five, takes back one of the earlier picks."""
    picks: list[str] = []
    choices = open_options(hunch, peer, picks)
    for _ in range(clicks):
        if picks and (not choices or rng.random() < 0.2):
            picks.remove(rng.choice(picks))
        else:
            picks.append(rng.choice(choices))
        hunch.laps.append(0)
        peer.laps.append(0)
        choices = open_options(hunch, peer, picks)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--clicks", type=int, default=100, help="(default: 100)")
    parser.add_argument("--features", type=int, default=150, help="each has eight options (default: 150)")
    parser.add_argument("--seed", type=int, default=1, help="for the product and the clicks (default: 1)")
    parser.add_argument("--library", type=Path, default=ROOT / "target/release/libhunch.so", help="what to measure")
    arguments = parser.parse_args()
    if arguments.clicks < 1 or arguments.features < 1:
        parser.error("there must be at least one click and one feature")

    facts = generate.instance(generate.catalogue, arguments.features, arguments.seed)
    options = [generate.atom_text(("pick", values)) for name, values in facts if name == "option"]
    text = (ENCODINGS / "catalogue.lp").read_text() + generate.program_text(facts)
    os.environ["HUNCH_LIBRARY"] = str(arguments.library.resolve())
    hunch, peer = Hunch(text, options), Clingo(text)
    replay(hunch, peer, arguments.clicks, Random(arguments.seed))

    print(f"{arguments.clicks} clicks on {len(options):,} options, with the same consequences from both solvers.\n")
    print("| milliseconds | start | all clicks | median click | slowest click |\n| --- | ---: | ---: | ---: | ---: |")
    print(f"| Hunch | {hunch.summary()} |\n| clingo {clingo.__version__} | {peer.summary()} |\n")
    print(f"Over all clicks, Hunch has {sum(peer.laps[1:]) / sum(hunch.laps[1:]):.2f} times the speed of clingo.")


if __name__ == "__main__":
    main()
