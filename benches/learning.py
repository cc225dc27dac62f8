#!/usr/bin/env python3
"""Learn directives from three small instances, and compare the first answer on a large one with a greedy algorithm."""

import argparse
import json
import tempfile
from pathlib import Path
from random import Random

from cases import ROOT
from greedy import PROBLEMS
from measure import exit_with_faults, run

# The large instance has this many times the size of the largest example.
STEP = 20
# In percent: how much more than the greedy algorithm's the first answer may cost.
MOST_EXCESS = 5
LEARNING_TIMEOUT = 70
SOLVING_TIMEOUT = 10


def first_answer(command: list[str], greedy_cost: int, folder: Path) -> tuple[str, float | None]:
    """Two cells of the table, and by how many percent the answer is dearer than the greedy one."""
    result = run([*command, "--models=1", "--outf=2", "--quiet=2,0"], SOLVING_TIMEOUT, folder)
    if result is None:
        return f"{'none':>8} {'':>7}", None
    usage, output = result
    excess = 100 * (json.loads(output)["Models"]["Costs"][0] - greedy_cost) / abs(greedy_cost)
    return f"{excess:+7.1f}% {usage.seconds:5.2f} s", excess


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", help=f"some of {', '.join(PROBLEMS)}; all if none")
    parser.add_argument("--hunch", type=Path, default=ROOT / "target" / "release" / "hunch")
    parser.add_argument("--seed", type=int, default=1, help="of the instances")
    parser.add_argument("--print", action="store_true", help="print the learned directives too")
    args = parser.parse_args()
    faults: dict[str, list[str]] = {}
    print(f"{'problem':12}{'learning':>9}{'greedy':>9}{'learned':>17}{'no directives':>17}")
    for name in args.names or PROBLEMS:
        generate, sizes = PROBLEMS[name]
        command = [str(args.hunch), str(ROOT / "benches" / "learning" / f"{name}.lp")]
        with tempfile.TemporaryDirectory() as temporary:
            folder = Path(temporary)
            instances = {folder / f"{size}.lp": generate(size, Random(args.seed + size)) for size in sizes}
            examples = [f"--learn-from={path}" for path in instances]
            large = instances[folder / "large.lp"] = generate(STEP * max(sizes), Random(args.seed))
            for path, instance in instances.items():
                path.write_text("\n".join(instance.facts))
            learned = run(command + examples, LEARNING_TIMEOUT, folder)
            if learned is None:
                faults[name] = ["learning did not end"]
                continue
            usage, directives = learned
            (folder / "learned.lp").write_text(directives)
            command.append(str(folder / "large.lp"))
            guided, excess = first_answer([*command, str(folder / "learned.lp")], large.greedy_cost, folder)
            plain, _ = first_answer(command, large.greedy_cost, folder)
        print(f"{name:12}{usage.seconds:7.1f} s{large.greedy_cost:9} {guided} {plain}", flush=True)
        if args.print:
            print(directives)
        if excess is None or excess > MOST_EXCESS:
            faults[name] = [f"the first answer is not within {MOST_EXCESS}% of the greedy one"]
    exit_with_faults(faults, f"{len(args.names or PROBLEMS)} problems")


if __name__ == "__main__":
    main()
