"""Compares Hunch with clingo on random programs, and prints each disagreement as a small program."""

import argparse
import re
import sys
import time
from collections import Counter, deque
from collections.abc import Callable, Iterator
from functools import partial
from itertools import count
from pathlib import Path

from .case import Agreed, Case, Disagreed, Skipped, Verdict
from .generate import case_of_additions, case_of_costs, case_of_numbers, case_of_sequences, case_of_symmetries, generate
from .generate_live import FAMILIES as LIVE_FAMILIES
from .live_numbers import case_of_live_numbers
from .sandbox import Sandbox
from .shrink import Shrinker

# The processor time after which a case counts as hanging. An ordinary one takes a few milliseconds.
SECONDS = 5.0
SECONDS_WHILE_SHRINKING = 0.25
# How many cases are judged side by side.
SANDBOXES = 2
FAMILIES: dict[str, Callable[[int], Case]] = LIVE_FAMILIES | {
    "additions": case_of_additions,
    "costs": case_of_costs,
    "relaxation": partial(case_of_costs, forced="lp"),
    "jump": partial(case_of_costs, forced="auto"),
    "numbers": case_of_numbers,
    "live-numbers": case_of_live_numbers,
    "sequences": case_of_sequences,
    "symmetries": case_of_symmetries,
}


def arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="python -m tests.oracle", description=__doc__)
    parser.add_argument("--library", type=Path, default=Path("target/release/libhunch.so"), help="the library to test")
    parser.add_argument("--count", type=int, default=1000, help="how many programs to compare")
    parser.add_argument("--seed", type=int, default=0, help="the number of the first program; the others follow it")
    parser.add_argument("--family", choices=FAMILIES, help="the kind of case; `live` takes several in turn")
    parser.add_argument("--most", type=int, default=5, help="stop after this many different disagreements")
    parser.add_argument("--without", metavar="REGEX", help="leave out the programs whose text or mode matches")
    parser.add_argument("--show", action="store_true", help="print the first program, and solve nothing")
    return parser.parse_args()


def describe(case: Case, disagreement: Disagreed) -> str:
    """A program that can be run as it is, with everything else in comments."""
    settings = case.settings(disagreement.run)
    flags = " ".join(f"--{name}" if value == "true" else f"--{name}={value}" for name, value in settings)
    notes = [f"the last {case.added} statements are added one by one"] if case.added else []
    notes += [*(f"call: {call}" for call in case.calls), *disagreement.detail.splitlines()]
    return "\n".join([f"% hunch -n 0 {flags}", case.text(with_directives=True), *(f"% {note}" for note in notes)])


def fingerprint(case: Case, disagreement: Disagreed) -> tuple[object, ...]:
    """Small cases with the same symptom and the same constructs most likely show the same fault."""
    if disagreement.kind.startswith("error"):
        return (disagreement.kind,)
    constructs = re.findall(r"#\w+|not not|not|[{|]|:~", case.text(with_directives=True))
    return (disagreement.kind, case.mode, disagreement.run.settings[0], frozenset(constructs))


def verdicts(
    library: Path, make: Callable[[int], Case], first: int, without: str | None
) -> Iterator[tuple[Case, Verdict]]:
    """The cases in the order of their seeds."""
    idle = [Sandbox(library) for _ in range(SANDBOXES)]
    waiting: deque[tuple[Case, Sandbox | None]] = deque()
    for case in map(make, count(first)):
        is_left_out = without and re.search(without, f"{case.mode}\n{case.text(with_directives=True)}")
        while not idle:
            oldest, sandbox = waiting.popleft()
            yield oldest, sandbox.collect(oldest) if sandbox else Skipped("left out")
            idle += [sandbox] if sandbox else []
        sandbox = None if is_left_out else idle.pop()
        if sandbox:
            sandbox.submit(case, SECONDS)
        waiting.append((case, sandbox))


def main() -> int:
    options = arguments()
    make = FAMILIES.get(options.family, generate)
    if options.show:
        print(make(options.seed).text(with_directives=True))
        return 0
    library = options.library.resolve(strict=True)
    # This one is for shrinking.
    sandbox = Sandbox(library)
    judged = verdicts(library, make, options.seed, options.without)
    started = time.monotonic()
    agreed = disagreed = answer_sets = several = 0
    skipped: Counter[str] = Counter()
    reported: set[tuple[object, ...]] = set()

    for seed in count(options.seed):
        # Far more disagreements than reports mean that the same few faults come up again and again.
        if agreed + disagreed >= options.count or len(reported) >= options.most or disagreed >= 10 * options.most:
            break
        case, verdict = next(judged)
        match verdict:
            case Agreed(number):
                agreed += 1
                answer_sets += number
                several += number > 1
                if agreed % 10_000 == 0:
                    print(f"{agreed} programs agree, {time.monotonic() - started:.0f} s", file=sys.stderr)
            case Skipped(reason, suspect):
                skipped[reason] += 1
                if suspect:
                    print(f"program {seed}: {reason}", file=sys.stderr)
            case Disagreed() as found:
                disagreed += 1
                small = Shrinker(case, found, lambda case: sandbox.judge(case, SECONDS_WHILE_SHRINKING)).run()
                if fingerprint(*small) not in reported:
                    reported.add(fingerprint(*small))
                    print(f"% ---- program {seed}: {found.kind}\n{describe(*small)}\n", flush=True)

    print(
        f"{agreed} programs agree and {disagreed} disagree, from seed {options.seed} up to {seed}, "
        f"in {time.monotonic() - started:.0f} s. They have {answer_sets} answer sets, and {several} have several."
    )
    for reason, number in skipped.most_common():
        print(f"{number} more were not compared: {reason}")
    return 1 if disagreed else 0


if __name__ == "__main__":
    sys.exit(main())
