"""Runs one solver on one instance as a whole process, and checks its answer."""

import json
import os
import signal
import subprocess
import sys
import tempfile
import threading
import time
import timeit
from dataclasses import dataclass
from pathlib import Path

import checks
import generate
from cases import Case


@dataclass(frozen=True)
class Solver:
    command: tuple[str, ...]
    reads_directives: bool = True
    # Time that is not the solver's own, and is taken off each run.
    overhead: float = 0


def solvers(hunch: Path) -> dict[str, Solver]:
    python_starts = timeit.repeat(lambda: subprocess.run([sys.executable, "-c", "import clingo"], check=True), number=1)
    return {
        "hunch": Solver((str(hunch),)),
        "hunch -t 2": Solver((str(hunch), "-t", "2")),
        "clingo": Solver((sys.executable, "-m", "clingo"), reads_directives=False, overhead=min(python_starts)),
    }


@dataclass(frozen=True)
class Usage:
    seconds: float
    megabytes: float


class WrongAnswer(Exception):
    """The solver failed, or gave an answer that does not pass the check."""


def run(command: list[str], timeout: float, folder: Path) -> tuple[Usage, str] | None:
    """What a process used and printed, or None if it ran out of time."""
    # A child of this script would start with the script's own peak memory. GNU time is small, so its child does not.
    peak = folder / "peak"
    timed = ["time", "--quiet", "--format=%M", f"--output={peak}", *command]
    with (folder / "out").open("w+") as out:
        start = time.perf_counter()
        child = subprocess.Popen(timed, stdin=subprocess.DEVNULL, stdout=out, start_new_session=True)
        # `wait` with a time-out polls, which would blur the short runs.
        timer = threading.Timer(timeout, os.killpg, (child.pid, signal.SIGKILL))
        timer.start()
        try:
            status = child.wait()
        except KeyboardInterrupt:
            os.killpg(child.pid, signal.SIGKILL)
            raise
        finally:
            timer.cancel()
        seconds = time.perf_counter() - start
        if status == -signal.SIGKILL:
            return None
        out.seek(0)
        return Usage(seconds, int(peak.read_text()) / 1024), out.read()


def check_output(case: Case, facts: list[generate.Fact], output: str) -> None:
    try:
        report = json.loads(output)
    except ValueError:
        raise WrongAnswer("the output is not JSON") from None
    expected = "UNSATISFIABLE" if case.check is None else "SATISFIABLE"
    if report["Result"] != expected:
        raise WrongAnswer(f"the result is {report['Result']}, not {expected}")
    if case.check is not None:
        answer = report["Call"][-1]["Witnesses"][0]["Value"]
        if fault := checks.first_fault(case.check, [*facts, *map(checks.parse_atom, answer)]):
            raise WrongAnswer(f"it is not so that {fault}")


def measure(solver: Solver, case: Case, size: int, seed: int, timeout: float) -> Usage | None:
    """The cost of a right answer, or None after a time-out. Raises WrongAnswer for anything else."""
    facts = generate.instance(case.family, size, seed)
    with tempfile.TemporaryDirectory() as folder:
        program = Path(folder) / f"{case.name}.lp"
        program.write_text(case.text(solver.reads_directives) + generate.program_text(facts))
        command = [*solver.command, str(program), "--outf=2", f"--seed={seed}"]
        finished = run(command, timeout + solver.overhead, Path(folder))
    if finished is None:
        return None
    usage, output = finished
    check_output(case, facts, output)
    return Usage(max(usage.seconds - solver.overhead, 0.001), usage.megabytes)


def exit_with_faults(listed: dict[str, list[str]], among: str) -> None:
    """Ends a guard: with its findings, and with a failure if it has any."""
    print(f"\n{len(listed)} of {among} are listed.")
    for name, faults in listed.items():
        print(f"{name:22}{'; '.join(faults)}")
    sys.exit(1 if listed else 0)
