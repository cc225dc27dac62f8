"""Judges cases in a child process, so that a crash or a hang is a verdict like any other."""

import ctypes
import multiprocessing
import os
import resource
import signal
from multiprocessing.connection import Connection
from pathlib import Path

from .case import Case, Disagreed, Skipped, Verdict
from .compare import IN_CLINGO
from .compare_live import judge

MEMORY = 4 << 30
# A deadlock uses no processor time, so only the clock can tell it.
DEADLOCK_SECONDS = 120


def serve(path: Path, connection: Connection, running: ctypes.c_int) -> None:
    resource.setrlimit(resource.RLIMIT_AS, (MEMORY, MEMORY))
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    os.environ["HUNCH_LIBRARY"] = str(path)

    def announce(index: int) -> None:
        running.value = index
        # The timer counts processor time, so a busy machine makes no false alarm. Its signal ends the process.
        signal.setitimer(signal.ITIMER_PROF, seconds)

    while (request := connection.recv()) is not None:
        case, seconds = request
        connection.send(judge(case, announce))


class Sandbox:
    def __init__(self, library: Path) -> None:
        self.library = library
        self.running = multiprocessing.RawValue(ctypes.c_int, IN_CLINGO)
        self.start()

    def start(self) -> None:
        self.connection, other_end = multiprocessing.Pipe()
        arguments = (self.library, other_end, self.running)
        self.child = multiprocessing.get_context("fork").Process(target=serve, args=arguments, daemon=True)
        self.child.start()
        other_end.close()

    def judge(self, case: Case, seconds: float) -> Verdict:
        self.submit(case, seconds)
        return self.collect(case)

    def submit(self, case: Case, seconds: float) -> None:
        self.connection.send((case, seconds))

    def collect(self, case: Case) -> Verdict:
        hung = not self.connection.poll(DEADLOCK_SECONDS)
        if hung:
            self.child.kill()
        try:
            verdict: Verdict = self.connection.recv()
        except (EOFError, ConnectionError):
            return self.autopsy(case, hung)
        return verdict

    def autopsy(self, case: Case, hung: bool) -> Verdict:
        self.child.join()
        status, running = self.child.exitcode or 0, self.running.value
        if status >= 0:
            raise RuntimeError(f"the oracle itself failed on:\n{case.text(with_directives=True)}")
        self.connection.close()
        self.start()
        kind = "hang" if hung or status == -signal.SIGPROF else "crash"
        if running == IN_CLINGO:
            return Skipped(f"{kind} in clingo", suspect=True)
        return Disagreed(case.runs[running], kind, f"ended by {signal.Signals(-status).name}")
