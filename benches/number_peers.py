#!/usr/bin/env python3
"""Solve a problem about numbers with clingo-dl or CP-SAT, on a model rewritten for it, and report as clingo does."""

import argparse
import importlib
import json
import time
from collections import defaultdict
from collections.abc import Callable
from pathlib import Path

from checks import Relations, parse_atom
from generate import Fact, fact, program_text
from number_checks import only

DIFFERENCE_LOGIC = Path(__file__).parent / "numbers" / "peers" / "shop-dl.lp"
# Takes the problem's name and the instance. Gives the answer, which is empty if there is none.
Peer = Callable[[str, Relations], list[Fact]]


def schedule(problem: str, r: Relations, starts: dict[tuple[int, ...], int]) -> list[Fact]:
    answer = [fact("start", *step, start) for step, start in starts.items()]
    if problem == "makespan" and starts:
        answer.append(fact("makespan", max(starts[job, step] + duration for job, step, _, duration in r["step"])))
    return answer


def load_clingo_dl() -> Peer:
    import clingo
    import clingo.ast

    clingodl = importlib.import_module("clingodl")

    def solve(problem: str, r: Relations) -> list[Fact]:
        theory, control = clingodl.ClingoDLTheory(), clingo.Control()
        theory.register(control)
        text = program_text([(name, row) for name, rows in r.items() for row in rows]) + DIFFERENCE_LOGIC.read_text()
        with clingo.ast.ProgramBuilder(control) as builder:
            clingo.ast.parse_string(text, lambda statement: theory.rewrite_ast(statement, builder.add))
        starts: dict[tuple[int, ...], int] = {}

        def on_model(model: clingo.Model) -> None:
            for name, value in theory.assignment(model.thread_id):
                if name.match("start", 2):
                    starts[tuple(argument.number for argument in name.arguments)] = int(value)

        control.ground([("base", [])])
        theory.prepare(control)
        while control.solve(on_model=on_model).satisfiable and problem == "makespan":
            _, (makespan,) = schedule(problem, r, starts)[-1]
            control.ground([("below", [clingo.Number(makespan)])])
            theory.prepare(control)
        return schedule(problem, r, starts)

    return solve


def load_cp_sat() -> Peer:
    from ortools.sat.python import cp_model

    def solved(model: cp_model.CpModel) -> cp_model.CpSolver | None:
        solver = cp_model.CpSolver()
        solver.parameters.num_workers = 1
        return solver if solver.solve(model) == cp_model.OPTIMAL else None

    def shop(problem: str, r: Relations) -> list[Fact]:
        model, horizon = cp_model.CpModel(), only(r["horizon"])
        starts = {(job, step): model.new_int_var(0, horizon - length, "") for job, step, _, length in r["step"]}
        last, on_machine = model.new_int_var(0, horizon, ""), defaultdict(list)
        for job, step, machine, length in r["step"]:
            on_machine[machine].append(model.new_fixed_size_interval_var(starts[job, step], length, ""))
            model.add(starts[job, step] + length <= starts.get((job, step + 1), last))
        for intervals in on_machine.values():
            model.add_no_overlap(intervals)
        if problem == "makespan":
            model.minimize(last)
        solver = solved(model)
        return schedule(problem, r, {step: solver.value(start) for step, start in starts.items()}) if solver else []

    def ledger(r: Relations) -> list[Fact]:
        model, booked, changes = cp_model.CpModel(), {}, defaultdict(list)
        for item, amount, first, last in r["item"]:
            for day in range(first, last + 1):
                booked[item, day] = model.new_bool_var("")
                changes[day].append(amount * booked[item, day])
            model.add_exactly_one(booked[item, day] for day in range(first, last + 1))
        balances = {day: model.new_int_var(0, only(r["limit"]), "") for (day,) in r["day"]}
        for day, balance in balances.items():
            model.add(balance == balances.get(day - 1, only(r["opening"])) + sum(changes[day]))
        if (solver := solved(model)) is None:
            return []
        answer = [fact("booked", *key) for key, is_booked in booked.items() if solver.value(is_booked)]
        return answer + [fact("balance", day, solver.value(balance)) for day, balance in balances.items()]

    return lambda problem, r: ledger(r) if problem == "ledger" else shop(problem, r)


# Each imports only its own library, so that a run's memory has no other in it.
PEERS = {"clingo-dl": load_clingo_dl, "CP-SAT": load_cp_sat}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("peer", choices=PEERS)
    parser.add_argument("problem", choices=("shop", "makespan", "ledger"))
    parser.add_argument("facts", type=Path)
    arguments, _ = parser.parse_known_args()
    if (arguments.peer, arguments.problem) == ("clingo-dl", "ledger"):
        parser.error("difference logic has no sums")
    solve = PEERS[arguments.peer]()
    started = time.perf_counter()
    relations: Relations = defaultdict(list)
    for name, row in (parse_atom(word.rstrip(".")) for word in arguments.facts.read_text().split()):
        relations[name].append(row)
    answer = solve(arguments.problem, relations)
    found = "OPTIMUM FOUND" if arguments.problem == "makespan" else "SATISFIABLE"
    report = {
        "Result": found if answer else "UNSATISFIABLE",
        "Time": {"Total": time.perf_counter() - started},
        "Call": [{"Witnesses": [{"Value": [word.rstrip(".") for word in program_text(answer).split()]}]}],
    }
    print(json.dumps(report))


if __name__ == "__main__":
    main()
