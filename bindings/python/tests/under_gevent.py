"""Signals strike a search and a load in a greenlet. test_stopping.py runs this, since gevent patches a whole process."""

from gevent import monkey, spawn

monkey.patch_all()

import signal

import hunch
from support import PIGEONS, answers, start


class Alarm(Exception):
    pass


def ring(*_: object) -> None:
    raise Alarm


def main() -> None:
    signal.signal(signal.SIGINT, signal.default_int_handler)
    signal.signal(signal.SIGALRM, ring)
    solver, program, text = start(PIGEONS), hunch.Program("a."), "p(1,2,3)." * 5_000_000
    for call in (solver.solve, lambda: program.add_text(text)):
        try:
            signal.setitimer(signal.ITIMER_REAL, 0.1)
            call()
        except Alarm:
            print("heard")
    print(answers(start(program)))


spawn(main).get()
