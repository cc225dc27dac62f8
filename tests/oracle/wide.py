"""Runs the random programs about numbers with far wider ranges under small limits, and lists those that overrun them."""

import argparse
import os
import re
import resource
import subprocess
import sys
import tempfile
from pathlib import Path

from .dice import Dice
from .generate import case_of_numbers

SECONDS, MEGABYTES = 1, 100
# How far the processor time and the resident memory may go past them.
TOLERANCE = 1.5


def widened(seed: int) -> str:
    dice = Dice(seed)

    def wider(match: re.Match[str]) -> str:
        start = dice.pick((int(match[1]), int(match[1]), 2_000_000_000))
        return f"{start}..{start + dice.pick((600, 100_000, 10**9))}"

    first, *rest = case_of_numbers(seed).text(with_directives=seed % 4 == 0).split("{ ")
    return "{ ".join(
        [first, *(part if part.startswith("p(") else re.sub(r"(-?\d)\.\.\d", wider, part) for part in rest)]
    )


def overrun(command: Path, text: str) -> str | None:
    with tempfile.NamedTemporaryFile("w", suffix=".lp") as file:
        file.write(text)
        file.flush()
        flags = ["--quiet", f"--time-limit={SECONDS}", f"--memory-limit={MEGABYTES}"]
        child = subprocess.Popen([command, file.name, *flags], stdout=subprocess.DEVNULL, stderr=subprocess.PIPE)
        resource.prlimit(child.pid, resource.RLIMIT_CPU, (5 * SECONDS, 5 * SECONDS))
        messages = child.stderr.read() if child.stderr else b""
        _, child.returncode, usage = os.wait4(child.pid, 0)
    seconds, megabytes = usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024
    if b"a fault in Hunch" in messages:
        return messages.decode().strip().splitlines()[-1]
    is_within = seconds <= TOLERANCE * SECONDS and megabytes <= TOLERANCE * MEGABYTES
    return None if is_within else f"{seconds:.1f} s and {megabytes:.0f} MB"


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m tests.oracle.wide", description=__doc__)
    parser.add_argument("--hunch", type=Path, default=Path("target/release/hunch"), help="the command to measure")
    parser.add_argument("--count", type=int, default=200, help="how many programs to run")
    arguments, listed = parser.parse_args(), 0
    for seed in range(arguments.count):
        if fault := overrun(arguments.hunch, widened(seed)):
            print(f"% ---- program {seed}: {fault}\n{widened(seed)}\n", flush=True)
            listed += 1
    print(f"{listed} of {arguments.count} programs overrun {SECONDS} s or {MEGABYTES} MB.")
    return int(listed > 0)


if __name__ == "__main__":
    sys.exit(main())
