"""Holds the package to hunch.h, and to its page in the manual."""

import doctest
import re
from dataclasses import fields
from operator import attrgetter
from typing import get_args

import hunch
from hunch import _solver, _terms
from hunch._native import c, header
from support import ROOT, Case


def constants(prefix: str) -> dict[str, int]:
    return {name.removeprefix(prefix): value for name, value in header().constants.items() if name.startswith(prefix)}


class Header(Case):
    def test_every_declaration_is_understood(self) -> None:
        text = (ROOT / "include/hunch.h").read_text(encoding="utf-8")
        prototypes = re.findall(r"(?m)^\w.*\b(hunch_\w+)\(([^)]*)\);", text)
        self.assertGreater(len(prototypes), 90)
        for name, parameters in prototypes:
            self.assertTrue(callable(getattr(c, name)), name)
            count = 0 if parameters == "void" else parameters.count(",") + 1
            self.assertEqual(len(header().signature(name)), 1 + count, name)

    def test_replacements_are_public(self) -> None:
        for row in re.findall(r"(?m)^hunch_.*", (ROOT / "bindings/in-host.txt").read_text(encoding="utf-8")):
            if (member := row.split()[4]) != "-":
                self.assertIn(member.split(".")[0], hunch.__all__)
                self.assertIsNotNone(attrgetter(member)(hunch))

    def test_enums_have_the_values_of_the_header(self) -> None:
        for prefix, enum in {
            "ERROR_": hunch.ErrorKind,
            "VALUE_": hunch.Value,
            "STEP_": hunch.StepKind,
            "LIST_": hunch.Listing,
            "OBSTACLE_": hunch.ObstacleKind,
            "REASON_": hunch.ReasonKind,
            "REGIME_": hunch.Regime,
            "WARNING_": hunch.WarningKind,
        }.items():
            self.assertEqual({member.name: member.value for member in enum}, constants(prefix))
        self.assertEqual({mode.upper(): n for n, mode in enumerate(get_args(_solver.EnumMode))}, constants("ENUM_"))
        self.assertEqual({name: getattr(_terms, f"_{name}") for name in constants("TERM_")}, constants("TERM_"))

    def test_records_have_the_fields_of_the_header(self) -> None:
        for name, record in {
            "location": hunch.Location,
            "cause": hunch.Cause,
            "step": hunch.Step,
            "obstacle": hunch.Obstacle,
            "statistics": hunch.Statistics,
            "directive_row": hunch.DirectiveRow,
            "rule_row": hunch.RuleRow,
            "warning": hunch.ProgramWarning,
        }.items():
            self.assertEqual([field.name for field in fields(record)], list(dict(header().fields(f"hunch_{name}"))))

    def test_the_version_is_that_of_the_header(self) -> None:
        self.assertEqual(hunch.version(), "{MAJOR}.{MINOR}.{PATCH}".format(**constants("VERSION_")))

    def test_the_examples_in_the_manual_run(self) -> None:
        pages = [str(ROOT / "docs" / page) for page in ("python.md", "explaining.md")]
        manual = [doctest.testfile(page, module_relative=False, encoding="utf-8") for page in pages]
        for results in (*manual, doctest.testmod(hunch)):
            self.assertEqual(results.failed, 0)
            self.assertGreater(results.attempted, 0)
