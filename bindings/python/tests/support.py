"""What the tests share."""

import unittest
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

import hunch

ROOT = Path(__file__).resolve().parents[3]
# It has no answer set, and takes far longer than any test to show it.
PIGEONS = "1 { in(P,1..15) } 1 :- P = 1..16.  :- in(P,H), in(Q,H), P < Q.  :- in(P,P+1)."
AWKWARD = 'Grüße "世界" \\n \n \0 \U0001f642'


def start(program: str | hunch.Program, **options: str | int) -> hunch.Solver:
    solver = hunch.Solver(hunch.Program(program) if isinstance(program, str) else program, **options)
    # A test that fails to stop a search then ends with the wrong error, and does not hang.
    solver.set_time_limit(120)
    return solver


def found(model: hunch.Model | None) -> hunch.Model:
    assert model is not None
    return model


def answers(models: Iterable[hunch.Model | None]) -> list[str]:
    return sorted(" ".join(map(str, sorted(found(model)))) for model in models)


class Case(unittest.TestCase):
    @contextmanager
    def fails(self, kind: hunch.ErrorKind) -> Iterator[None]:
        with self.assertRaises(hunch.Error) as caught:
            yield
        self.assertEqual(caught.exception.kind, kind, caught.exception)
