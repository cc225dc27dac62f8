"""Threads and signals."""

import faulthandler
import signal
import subprocess
import sys
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path

import hunch
from hunch import ErrorKind, Program
from support import PIGEONS, Case, answers, start


def is_busy(probe: Callable[[], object]) -> bool:
    try:
        probe()
    except hunch.Error as error:
        return error.kind is ErrorKind.BUSY
    return False


@contextmanager
def during(started: Callable[[], bool], action: Callable[[], object]) -> Iterator[None]:
    """Acts from another thread, which could not run if the call in the block held the interpreter's lock."""
    over = threading.Event()

    def wait_and_act() -> None:
        while not over.wait(0.01):
            if started():
                action()
                return

    thread = threading.Thread(target=wait_and_act)
    thread.start()
    try:
        yield
    finally:
        over.set()
        thread.join()


def insist(call: Callable[[], object]) -> None:
    """Repeats a call that has collided with a probe."""
    while True:
        try:
            call()
            return
        except hunch.Error as error:
            if error.kind is not ErrorKind.BUSY:
                raise


def ctrl_c() -> None:
    signal.raise_signal(signal.SIGINT)


class Stopping(Case):
    def setUp(self) -> None:
        # A call that nothing stops has to fail the test before the time limit ends it, and lets the signal through.
        faulthandler.dump_traceback_later(100, exit=True)
        self.addCleanup(faulthandler.cancel_dump_traceback_later)
        # A process that a shell starts in the background ignores this signal.
        self.addCleanup(signal.signal, signal.SIGINT, signal.signal(signal.SIGINT, signal.default_int_handler))

    def stop(self, solver: hunch.Solver, action: Callable[[], object], expected: type[BaseException]) -> BaseException:
        with self.assertRaises(expected) as caught, during(lambda: is_busy(solver.model), action):
            insist(solver.solve)
        return caught.exception

    def assert_goes_on(self, solver: hunch.Solver) -> None:
        solver.set_conflict_limit(10)
        with self.fails(ErrorKind.CONFLICT_LIMIT):
            solver.solve()

    def test_another_thread_interrupts_and_closes(self) -> None:
        solver = start(PIGEONS)
        self.stop(solver, solver.interrupt, hunch.Stopped)
        self.stop(solver, solver.close, hunch.Stopped)
        with self.fails(ErrorKind.INVALID_STATE):
            solver.solve()

    def test_ctrl_c_stops_a_search(self) -> None:
        hook = sys.unraisablehook
        for threads in (1, 2):
            solver = start(PIGEONS, threads=threads)
            self.stop(solver, ctrl_c, KeyboardInterrupt)
            solver.on_progress(repr)
            self.stop(solver, ctrl_c, KeyboardInterrupt)
            solver.on_progress(None)
            self.stop(solver, ctrl_c, KeyboardInterrupt)
            self.assert_goes_on(solver)
        self.assertIs(sys.unraisablehook, hook)

    def test_any_handler_may_raise(self) -> None:
        self.addCleanup(signal.signal, signal.SIGTERM, signal.signal(signal.SIGTERM, lambda *_: sys.exit(3)))
        stopped = self.stop(start(PIGEONS), lambda: signal.raise_signal(signal.SIGTERM), SystemExit)
        self.assertEqual(stopped.args, (3,))

    def test_ctrl_c_is_never_lost_among_host_functions(self) -> None:
        program = Program("p(0). p(@next(X)) :- p(X).")
        program.define_function("next", lambda number: number + 1)
        for _ in range(20):
            solver = start(program)
            self.stop(solver, ctrl_c, KeyboardInterrupt)
            # Had a result gone missing, the chain would end and there would be a model.
            solver.set_time_limit(0.01)
            self.assertRaises(hunch.Error, solver.solve)

    def test_ctrl_c_is_never_lost_among_models(self) -> None:
        for _ in range(20):
            solver = start("{ p(1..60) }.")
            with self.assertRaises(KeyboardInterrupt), during(lambda: True, ctrl_c):
                while True:
                    solver.solve()

    def test_ctrl_c_stops_a_load(self) -> None:
        program, text = Program("a."), "p(1,2,3)." * 3_000_000
        with self.assertRaises(KeyboardInterrupt), during(lambda: is_busy(program.copy), ctrl_c):
            insist(lambda: program.add_text(text))
        self.assertEqual(answers(start(program)), ["a"])

    def test_signals_are_heard_in_a_greenlet(self) -> None:
        script = Path(__file__).with_name("under_gevent.py")
        self.assertEqual(subprocess.check_output([sys.executable, script], text=True), "heard\nheard\n['a']\n")

    def test_threads_share_a_program(self) -> None:
        program = Program("{ p(1..@size()) }.")
        program.define_function("size", lambda: 6)
        with ThreadPoolExecutor(4) as pool:
            self.assertEqual(list(pool.map(lambda _: len(list(start(program))), range(8))), [64] * 8)
