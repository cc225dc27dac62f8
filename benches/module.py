#!/usr/bin/env python3
"""Measure `hunch.clingo` beside clingo's own module, and build a house of 800 things through clorm.

Each run is a process of its own, since clingo never frees a symbol. A figure is the least processor time of three runs.
"""

import argparse
import importlib
import subprocess
import sys
import time
from collections import defaultdict
from collections.abc import Callable
from typing import Any

import checks
import generate
from cases import ROOT

SYMBOLS = 100_000
SOLVES = 10_000
THINGS = 800
SMALL = "1 { colour(N,red;N,green;N,blue) } 1 :- N = 1..4.  :- colour(N,C), colour(N+1,C)."

# Prepares a task for a module, and gives the work that is timed.
Task = Callable[[Any], Callable[[], object]]


def grounded(clingo: Any, text: str, *arguments: str) -> Any:
    control = clingo.Control(list(arguments))
    control.add(text)
    control.ground([("base", [])])
    return control


def facts() -> str:
    return "".join(f'item({number},shelf{number % 100},"label {number}").\n' for number in range(SYMBOLS))


def loading(clingo: Any) -> Callable[[], object]:
    text = facts()
    return lambda: grounded(clingo, text).solve()


def backend(clingo: Any) -> Callable[[], object]:
    def work() -> None:
        control = clingo.Control()
        with control.backend() as writer:
            for number in range(SYMBOLS):
                arguments = [clingo.Number(number), clingo.Function(f"shelf{number % 100}"), clingo.String("label")]
                writer.add_rule([writer.add_atom(clingo.Function("item", arguments))])
        control.solve()

    return work


def grounding(clingo: Any) -> Callable[[], object]:
    return lambda: grounded(clingo, f"n(1..{SYMBOLS // 2}). {{ p(X) }} :- n(X). :- p(X), p(X+1).").solve()


def reading(take: Callable[[Any], object]) -> Task:
    def task(clingo: Any) -> Callable[[], object]:
        control = grounded(clingo, facts())
        control.solve()
        return lambda: control.solve(on_model=lambda model: [take(symbol) for symbol in model.symbols(atoms=True)])

    return task


def parts(symbol: Any) -> object:
    number, shelf, label = symbol.arguments
    return symbol.name, number.number, shelf.name, label.string


def symbolic_atoms(clingo: Any) -> Callable[[], object]:
    control = grounded(clingo, facts())
    control.solve()
    return lambda: [atom.symbol for atom in control.symbolic_atoms if atom.is_fact]


def read(model: Any) -> None:
    list(map(str, model.symbols(shown=True)))


def assuming(clingo: Any) -> Callable[[], object]:
    control = grounded(clingo, SMALL)
    picks = [clingo.parse_term(f"colour({node},{colour})") for node in range(1, 5) for colour in ("red", "blue")]
    return lambda: [control.solve([(picks[turn % len(picks)], True)], read) for turn in range(SOLVES)]


def new_controls(clingo: Any) -> Callable[[], object]:
    return lambda: [grounded(clingo, SMALL).solve(on_model=read) for _ in range(SOLVES)]


def enumerating(clingo: Any) -> Callable[[], object]:
    return lambda: grounded(clingo, "{ p(1..20) }.", str(SOLVES)).solve(on_model=read)


TASKS: dict[str, tuple[str, Task]] = {
    "loading": ("100,000 facts from a text, up to the model", loading),
    "backend": ("100,000 facts through the backend, up to the model", backend),
    "grounding": ("100,000 atoms from rules, up to the model", grounding),
    "texts": ("100,000 symbols of a model, as texts", reading(str)),
    "parts": ("100,000 symbols of a model, with their arguments", reading(parts)),
    "atoms": ("100,000 symbolic atoms", symbolic_atoms),
    "assuming": ("10,000 solves under assumptions", assuming),
    "controls": ("10,000 solves, each with a new `Control`", new_controls),
    "models": ("10,000 models", enumerating),
}


def house() -> None:
    importlib.import_module("hunch.clingo").install()
    # It has to be imported after that.
    clorm, wrapper = importlib.import_module("clorm"), importlib.import_module("clorm.clingo")
    instance = generate.instance(generate.house, THINGS, seed=1)
    arities = {name: len(arguments) for name, arguments in instance} | {"in": 2, "at": 2, "high": 1}
    predicates = {name: clorm.simple_predicate(name, arity) for name, arity in arities.items()}
    start = time.process_time()
    control = wrapper.Control(unifier=list(predicates.values()))
    for file in ("house.lp", "house-directives.lp"):
        control.load(str(ROOT / "examples-c/encodings" / file))
    control.add_facts(predicates[name](*(clorm.Raw(wrapper.Number(n)) for n in row)) for name, row in instance)
    control.ground([("base", [])])
    relations: checks.Relations = defaultdict(list)
    with control.solve(yield_=True) as models:
        for fact in next(iter(models)).facts(atoms=True):
            relations[fact.meta.name].append(tuple(field.symbol.number for field in fact))
    seconds = time.process_time() - start
    if broken := [rule for rule, holds in checks.house(relations) if not holds]:
        sys.exit(f"the house is wrong: {broken}")
    print(
        f"\nThrough clorm, {len(relations['in'])} things are in {len(relations['at'])} cabinets after {seconds:.2f} s."
    )


def seconds_of(task: str, module: str) -> float:
    command = [sys.executable, __file__, task, "--module", module]
    return min(float(subprocess.run(command, capture_output=True, check=True).stdout) for _ in range(3))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tasks", nargs="*", metavar="TASK", help=f"{', '.join(TASKS)} or house; all by default")
    parser.add_argument("--module", help="run one task once under this module, and print its seconds")
    options = parser.parse_args()
    names = options.tasks or [*TASKS, "house"]
    if options.module:
        work, start = TASKS[names[0]][1](importlib.import_module(options.module)), time.process_time()
        work()
        print(time.process_time() - start)
        return
    print("| seconds | Hunch | clingo |\n| --- | ---: | ---: |")
    for name in filter(TASKS.__contains__, names):
        ours, theirs = seconds_of(name, "hunch.clingo"), seconds_of(name, "clingo")
        print(f"| {TASKS[name][0]} | {ours:.2f} | {theirs:.2f} |", flush=True)
    if "house" in names:
        house()


if __name__ == "__main__":
    main()
