"""`hunch.clingo` beside clingo's own module."""

import doctest
import json
import subprocess
import sys
import unittest
from pathlib import Path

from hunch import clingo

SCRIPTS = Path(__file__).with_name("clingo_scripts")


def outputs(prelude: str) -> dict[str, str]:
    code = prelude + "\n" + (SCRIPTS / "run.txt").read_text(encoding="utf-8")
    files = [SCRIPTS / f"{topic}.txt" for topic in ("symbols", "grounding", "solving")]
    done = subprocess.run([sys.executable, "-c", code, *files], stdout=subprocess.PIPE, check=True, timeout=120)
    return dict(json.loads(done.stdout))


class ClingoTest(unittest.TestCase):
    maxDiff = None

    def test_scripts_print_the_same_under_both_modules(self) -> None:
        expected, found = outputs(""), outputs("import hunch.clingo; hunch.clingo.install()")
        self.assertGreaterEqual(len(expected), 40)
        for name, output in expected.items():
            with self.subTest(name):
                self.assertTrue(output)
                self.assertEqual(found[name], output)

    def test_what_is_missing_is_named(self) -> None:
        class Renamer(clingo.ast.Transformer):  # type: ignore[misc]
            pass

        for name, use in {
            "Transformer": Renamer,
            "ast.Rule": clingo.ast.Rule,
            "BinaryOperator": lambda: clingo.ast.BinaryOperator.Plus,
            "Aggregate": lambda: clingo.ast.parse_string("{ a }.", lambda node: getattr(node, "head", node).child_keys),
            "register_propagator": lambda: clingo.Control().register_propagator(clingo.Propagator()),
            "register_observer": lambda: clingo.Control().register_observer(clingo.Observer()),
            "Theory": clingo.theory.Theory,
            "clingo_main": lambda: clingo.clingo_main(clingo.Application()),
        }.items():
            self.assertRaisesRegex(NotImplementedError, name, use)

    def test_a_model_that_was_left_gives_its_own_atoms_or_none(self) -> None:
        def models(text: str) -> list[clingo.Model]:
            control = clingo.Control(["0"])
            control.add(text)
            control.ground()
            return list(control.solve(yield_=True))

        self.assertEqual(sorted(str(model.symbols(atoms=True)) for model in models("{ a }.")), ["[]", "[a]"])
        self.assertRaisesRegex(RuntimeError, "has left", models("{ a }. #show.")[0].symbols, atoms=True)

    def test_a_script_does_not_run_until_python_is_enabled(self) -> None:
        script = "#script (python)\nraise SystemExit\n#end."
        self.assertRaisesRegex(RuntimeError, "python support not available", clingo.Control().add, script)

    def test_grounding_stays_lazy_and_follows_directives(self) -> None:
        control = clingo.Control()
        control.add("""
            n(1..20000).  { link(X,Y) } :- n(X), n(Y).  :- link(X,X).
            #heuristic link(X,X+1) : n(X), X < 4. [1]  #heuristic -link(X,Y) : n(X), n(Y).""")
        control.ground()
        with control.solve(yield_=True) as handle:
            links = [str(atom) for atom in next(iter(handle)).symbols(atoms=True) if atom.name == "link"]
        self.assertEqual(sorted(links), ["link(1,2)", "link(2,3)", "link(3,4)"])
        self.assertLess(control.statistics["problem"]["generator"]["vars"], 1000)

    def test_the_examples_run(self) -> None:
        page = str(Path(__file__).parents[3] / "docs/coming-from-clingo.md")
        for results in (doctest.testmod(clingo), doctest.testfile(page, module_relative=False, encoding="utf-8")):
            self.assertEqual((results.failed, results.attempted > 0), (0, True))
