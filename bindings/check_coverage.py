"""Checks that each binding calls every function of hunch.h, or else has a member that in-host.txt names for it."""

import re
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
# In the order of the table's columns: the sources, and what precedes a use of a function, as against its declaration.
BINDINGS = {
    "C++": ("include/*.hpp", r"\b"),
    "Java": ("bindings/java/src/main/**/*.java", r"\bC(?:\.|::)"),
    ".NET": ("bindings/dotnet/Hunch/**/*.cs", r"\bC\."),
    "Python": ("bindings/python/src/**/*.py", r"\b(?:c|library)\."),
}


def code(pattern: str) -> str:
    """The text of some files without their comments."""
    comment = r'"""(?s:.*?)"""|#\s.*' if pattern.endswith(".py") else r"/\*(?s:.*?)\*/|//.*"
    return "\n".join(re.sub(comment, "", path.read_text(encoding="utf-8")) for path in ROOT.glob(pattern))


def main() -> int:
    functions = set(re.findall(r"\b(hunch_\w+)\(", code("include/hunch.h")))
    table = [row.split() for row in re.findall(r"(?m)^hunch_.*", (ROOT / "bindings/in-host.txt").read_text())]
    faults = [f"in-host.txt lists {row[0]}, which hunch.h lacks" for row in table if row[0] not in functions]
    for column, (binding, (pattern, prefix)) in enumerate(BINDINGS.items(), 1):
        source = code(pattern)
        called = functions.intersection(re.findall(prefix + r"(hunch_\w+)", source))
        replaced = {row[0]: row[column] for row in table if row[column] != "-"}
        faults += [f"{binding} lacks {name}" for name in sorted(functions.difference(called, replaced))]
        for name, member in replaced.items():
            if name in called:
                faults.append(f"{binding} calls {name}, so in-host.txt should have `-` for it")
            if not re.search(rf"\b{member.split('.')[0]}\b", source):
                faults.append(f"{binding} has no {member} to stand for {name}")
        print(f"{binding} calls {len(called)} of the {len(functions)} functions, and replaces {len(replaced)}.")
    for fault in faults:
        print(fault, file=sys.stderr)
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
