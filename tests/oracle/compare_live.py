"""Holds Hunch to clingo on the cases of `generate_live`."""

import json
import os
import re
import subprocess
import tempfile
from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

import clingo
import hunch
from hunch import Program, Solver

from . import compare, expect
from .careful import CONTEXT, rewritten
from .case import Agreed, Answer, Case, Disagreed, Run, Skipped, Verdict
from .compare import IN_CLINGO, on_common_levels
from .compare_module import check_rounds, in_rounds
from .expect import MismatchError, expect_among, expect_same, listed, remaining
from .reference import CAREFUL_FLAGS, NoReferenceError, TooManyError, answer_of, consult, ground, parse_term

MOST_ANSWER_SETS = 1000
# The answer sets of each search.
Expected = list[list[Answer]]


def solved(control: clingo.Control, careful: bool) -> list[Answer]:
    answers: list[Answer] = []
    if not control.solve(on_model=lambda model: answers.append(answer_of(model))).exhausted:
        raise TooManyError("too many answer sets")
    return list(set(answers)) if careful else answers


def multi_shot(case: Case, careful: bool, extra: str = "") -> clingo.Control:
    flags = [str(MOST_ANSWER_SETS), "--warn=none", *(CAREFUL_FLAGS if careful else [])]
    control, text = clingo.Control(flags, logger=lambda _code, _text: None), case.text(with_directives=False)
    control.add((rewritten(text, keeps_externals=True) if careful else text) + extra)
    return control


def command(case: Case, run: Run, *flags: str, prefix: str = "") -> str:
    program = Path(os.environ["HUNCH_LIBRARY"]).with_name("hunch")
    options = [f"--{name}" if value == "true" else f"--{name}={value}" for name, value in run.settings]
    text = prefix + case.text(run.with_directives)
    done = subprocess.run(
        [program, *options, *flags], input=text, text=True, capture_output=True, check=False, timeout=60
    )
    if done.returncode not in (0, 10, 20, 30):
        message = next((line for line in done.stderr.splitlines() if "error" in line), done.stderr)
        if "is not supported" in message:
            raise NoReferenceError("refused by Hunch: " + re.split(r"error: |: it ", message)[1])
        raise MismatchError("error: " + re.sub(r"`[^`]*`|\d+", "_", message), done.stderr)
    return done.stdout


def solver_for(case: Case, run: Run) -> Solver:
    return Solver(Program(case.text(run.with_directives)), **dict(case.settings(run)))


def after_changes(case: Case, careful: bool) -> Expected:
    expected, present = [], set[str]()
    for call in case.calls:
        if call.name in ("fact", "group"):
            present ^= {f"{call.literals[0][0]}{'. % a fact' if call.name == 'fact' else ''}"}
        else:
            whole = replace(case, mode="all", statements=(*case.statements, *sorted(present)), calls=())
            expected.append(consult(whole, careful).answers)
    return expected


def after_parts(case: Case, careful: bool) -> Expected:
    control, expected = multi_shot(case, careful), []
    control.ground([("base", [])], context=CONTEXT)
    for call in case.calls:
        if call.name == "solve":
            expected.append(solved(control, careful))
            continue
        term = parse_term(call.literals[0][0])
        if call.name == "part":
            control.ground([(term.name, term.arguments)], context=CONTEXT)
        elif call.name == "release":
            control.release_external(term)
        else:
            control.assign_external(term, call.literals[0][1])
    return expected


def check_calls(case: Case, run: Run, expected: Expected) -> None:
    searches, present = iter(expected), set[object]()
    with solver_for(case, run) as solver:
        for call in case.calls:
            text, value = call.literals[0] if call.literals else ("", None)
            present ^= {call}
            match call.name, call in present:
                case "fact", is_new:
                    (solver.add_facts if is_new else solver.remove_facts)([text])
                case "group", True:
                    solver.add_group(text, text)
                case "group", False:
                    solver.remove_group(text)
                case "part", _:
                    solver.add_part(parse_term(text).name, parse_term(text).arguments[0].number)
                case "external", _:
                    solver.set_external(text, value)
                case "release", _:
                    solver.release_external(text)
                case "solve-one", _:
                    model, answers = solver.solve(), next(searches)
                    expect_among([expect.answer_of(model)], answers) if model else expect_same([], answers)
                    solver.assume([])
                case _:
                    expect_same(remaining(solver), next(searches))
                    solver.assume([])


def in_steps(case: Case, careful: bool) -> Expected:
    """What clingo's command does for `#include <incmode>.`, which its Python package lacks."""
    control, expected = multi_shot(case, careful, "\n#program check(t). #external query(t)."), Expected()
    fewest, most, stop = (control.get_const(name) for name in ("imin", "imax", "istop"))
    if fewest is None or most is None or stop is None:
        raise NoReferenceError("no bounds on the steps")
    for step in range(most.number):
        if step > 0 and step >= fewest.number and stop.string == ("SAT" if expected[-1] else "UNSAT"):
            break
        number = [clingo.Number(step)]
        control.release_external(parse_term(f"query({step - 1})"))
        control.ground([("check", number), ("step", number) if step else ("base", [])], context=CONTEXT)
        control.assign_external(parse_term(f"query({step})"), True)
        expected.append(solved(control, careful))
    return expected


def check_steps(case: Case, run: Run, expected: Expected) -> None:
    calls = json.loads(command(case, run, "0", "--outf=2", prefix="#include <incmode>. "))["Call"]
    for call, answers in zip(calls, expected, strict=False):
        expect_same([Answer(frozenset(witness["Value"])) for witness in call.get("Witnesses", ())], answers)
    if len(calls) != len(expected):
        raise MismatchError("steps", f"Hunch takes {len(calls)} steps, and clingo {len(expected)}")


def with_costs(case: Case, careful: bool) -> Expected:
    return [consult(replace(case, mode="opt"), careful).answers]


def check_text(case: Case, run: Run, expected: Expected) -> None:
    text = command(case, run, "--text")
    try:
        found = with_costs(replace(case, statements=(text,)), careful=False)[0]
        try:
            expect_same(*on_common_levels(found, expected[0]))
        except MismatchError:
            expect_same(*on_common_levels(with_costs(replace(case, statements=(text,)), careful=True)[0], expected[0]))
    except NoReferenceError as error:
        raise MismatchError("ground text", f"{error}:\n{text}") from error


def check_aspif(case: Case, run: Run, expected: Expected) -> None:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "ground.aspif")
        grounder = clingo.Control(["--warn=none"])
        grounder.register_backend(clingo.BackendType.Aspif, str(path), replace=True)
        grounder.add(case.text(with_directives=False))
        grounder.ground(context=CONTEXT)
        grounder.solve()
        del grounder
        ground_case = replace(case, statements=(path.read_text(encoding="utf-8"),))
    call = json.loads(command(ground_case, run, "0", "--outf=2", "--opt-mode=enum"))["Call"][0]
    found = [Answer(frozenset(each["Value"]), tuple(each.get("Costs", ()))) for each in call.get("Witnesses", ())]
    expect_same(*on_common_levels(found, expected[0]))


def under_flags(case: Case, careful: bool) -> Expected:
    """All answer sets, and those that clingo finds under the flags."""
    flags = " ".join(f"--{name}={value}" for name, value in case.flags)
    return [consult(case, careful).answers, solved(ground(case, f"{flags} --heuristic=Domain", careful), careful=False)]


def check_projection(case: Case, run: Run, expected: Expected) -> None:
    with solver_for(case, run) as solver:
        found = remaining(solver)
    expect_among(found, expected[0])
    if len(found) != len(expected[1]):
        raise MismatchError("projection", f"Hunch finds {listed(found)}\nclingo finds {listed(expected[1])}")


def check_preferred(case: Case, run: Run, expected: Expected) -> None:
    """Any answer set may stand for those that agree with it on the modified atoms."""
    with solver_for(case, run) as solver:
        found = remaining(solver)
    expect_among(found, expected[0])
    text, flags = case.text(with_directives=False), dict(case.flags)
    names = "|".join(re.findall(r"#heuristic (-?\w+)", text)) if "dom-mod" not in flags else ""
    domain = {atom[2:-1] for answer in expected[0] for atom in answer.atoms if atom.startswith("d(")}

    def is_modified(atom: str) -> bool:
        named = not names or re.fullmatch(rf"({names})(\(.*)?", atom)
        return bool(named and (not names or all(str(term) in domain for term in parse_term(atom).arguments)))

    ours, theirs = (
        [Answer(frozenset(filter(is_modified, each.atoms))) for each in side] for side in (found, expected[1])
    )
    # If the modified atoms are fixed from the start, all answer sets come. The solvers differ in what they see as fixed.
    if "record" not in flags.values() and len(set(theirs)) == 1:
        ours, theirs = list(set(ours)), list(set(theirs))
    expect_same(ours, theirs)


MODES: dict[str, tuple[Callable[[Case, bool], Expected], Callable[[Case, Run, Expected], None]]] = {
    "changes": (after_changes, check_calls),
    "parts": (after_parts, check_calls),
    "incmode": (in_steps, check_steps),
    "text": (with_costs, check_text),
    "aspif": (with_costs, check_aspif),
    "rounds": (in_rounds, check_rounds),
    "domRec": (under_flags, check_preferred),
    "project-mode": (under_flags, check_projection),
}


def attempt(case: Case, announce: Callable[[int], None], careful: bool) -> tuple[Verdict, list[Counter[Answer]]]:
    ask, check = MODES[case.mode]
    announce(IN_CLINGO)
    try:
        expected = ask(case, careful)
    except NoReferenceError as error:
        return Skipped(str(error)), []
    except RuntimeError:
        return Skipped("refused by clingo"), []
    counted = [Counter(answers) for answers in expected]
    for index, run in enumerate(case.runs):
        announce(index)
        try:
            check(case, run, expected)
        except NoReferenceError as error:
            return Skipped(str(error)), counted
        except MismatchError as mismatch:
            return Disagreed(run, mismatch.kind, mismatch.detail), counted
        except hunch.Error as error:
            return Disagreed(run, "error: " + re.sub(r"`[^`]*`|\d+", "_", error.message), error.message), counted
    return Agreed(len(expected[-1]) if expected else 0), counted


def judge(case: Case, announce: Callable[[int], None]) -> Verdict:
    """Like `compare.judge`, for a case of any mode."""
    if case.mode not in MODES:
        return compare.judge(case, announce)
    judged = partial(attempt, case, announce)
    verdict, expected = judged(careful=False)
    if isinstance(verdict, Disagreed):
        second, other = judged(careful=True)
        if isinstance(second, Skipped) and second.reason.startswith("too many"):
            return Skipped("clingo finds too many answer sets once its known faults are avoided", suspect=True)
        if other != expected and isinstance(second, Agreed):
            return Skipped("clingo answers as Hunch does once its known faults are avoided", suspect=True)
    return verdict
