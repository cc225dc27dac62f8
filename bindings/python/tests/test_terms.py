"""Terms, and how models give them."""

import pickle
from enum import IntEnum
from typing import Any

import hunch
from hunch import INFIMUM, SUPREMUM, ErrorKind, Program, Term
from support import AWKWARD, Case, found, start

# In the order of `<` in a program.
ORDERED: list[tuple[Any, str]] = [
    (INFIMUM, "#inf"),
    (-(2**63), "-9223372036854775808"),
    (2**63 - 1, "9223372036854775807"),
    ((), "()"),
    (Term("a"), "a"),
    (Term("-a"), "-a"),
    ("", '""'),
    ('a"\n', '"a\\"\\n"'),
    ((1,), "(1,)"),
    (Term("f", (1, Term("g", "x"), ()), 0), 'f((1,g("x"),()),0)'),
    (SUPREMUM, "#sup"),
]


class Terms(Case):
    def test_values_print_parse_and_pickle(self) -> None:
        for value, text in ORDERED:
            term = Term.of(value)
            self.assertEqual(str(term), text)
            self.assertEqual(Term.parse(text).value, value)
            self.assertEqual({term, Term.parse(text), pickle.loads(pickle.dumps(term))}, {term})

    def test_terms_sort_as_in_a_program(self) -> None:
        terms = [Term.of(value) for value, _ in ORDERED]
        self.assertEqual(sorted(terms[1::2] + terms[::2]), terms)

    def test_values_come_back_from_a_model(self) -> None:
        values = [value for value, _ in ORDERED] + [AWKWARD]
        program = Program("#show p/1. #show X : p(X).")
        program.add_rows("p", [(value,) for value in values])
        model = found(start(program).solve())
        self.assertCountEqual(model.rows("p", 1), [(value,) for value in values])
        self.assertCountEqual(model, [*map(Term.of, values), *(Term("p", value) for value in values)])
        self.assertEqual(model.texts(), [str(Term.of(pickle.loads(pickle.dumps(term)))) for term in model])

    def test_arguments_have_one_form(self) -> None:
        size = IntEnum("size", ["SMALL"])
        arguments = Term("p", Term.of(3), Term("", 1, "x"), size.SMALL).arguments
        self.assertEqual(arguments, (3, (1, "x"), 1))
        self.assertIs(type(arguments[2]), int)
        self.assertNotEqual(Term("a"), Term.of("a"))

    def test_what_is_no_term_is_refused(self) -> None:
        wrong: Any
        for wrong in (True, 1.5, None, b"x", [1], (1, None)):
            self.assertRaises(TypeError, Term, "p", wrong)
        self.assertRaises(OverflowError, Term, "p", 2**63)
        for name in ("Upper", "a b", "not", "a\0b", "#inf"):
            self.assertRaises(ValueError, Term, name)
        with self.fails(ErrorKind.SYNTAX):
            Term.parse("p(X")

    def test_deep_terms_cross_both_ways(self) -> None:
        deep = Term("z")
        for _ in range(20_000):
            deep = Term("s", deep)
        program = Program()
        program.add_fact(deep)
        (atom,) = found(start(program).solve())
        self.assertEqual(atom, deep)
        self.assertEqual(atom.arguments[0], deep.arguments[0])


class Models(Case):
    def test_a_model_is_a_collection_that_outlives_its_solver(self) -> None:
        with start("in(1,2). in(3,4). -on. hidden. #show in/2. #show -on/0.") as solver:
            model = found(solver.solve())
        self.assertEqual(len(model), 3)
        self.assertCountEqual(str(model).split(), ["in(1,2)", "in(3,4)", "-on"])
        self.assertEqual([atom in model for atom in ("in(1, 2)", Term("-on"), "hidden", 1)], [True, True, False, False])
        self.assertCountEqual(model.atoms("in", 2), [Term("in", 1, 2), Term("in", 3, 4)])
        self.assertCountEqual(model.rows("in", 2), [(1, 2), (3, 4)])
        self.assertEqual((model.rows("-on", 0), model.rows("in", 3), model.costs), ([()], [], ()))

    def test_an_empty_model_is_true(self) -> None:
        (model,) = hunch.solve("")
        self.assertTrue(model)
        self.assertEqual((list(model), model.texts()), ([], []))
