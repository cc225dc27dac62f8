"""The cases that compare.py runs."""

import re
from dataclasses import dataclass
from pathlib import Path

import checks
import generate

ROOT = Path(__file__).resolve().parent.parent
EXAMPLES = ROOT / "examples-c" / "encodings"
ENCODINGS = ROOT / "benches" / "encodings"


@dataclass(frozen=True)
class Case:
    """An encoding, run on growing instances. Without a check, the right answer is that there is no answer set."""

    name: str
    files: tuple[Path, ...]
    family: generate.Family
    check: checks.Check | None
    unit: str
    sizes: tuple[int, ...]

    def text(self, with_directives: bool) -> str:
        text = "".join(file.read_text() for file in self.files)
        return text if with_directives else re.sub(r"(?m)^#heuristic[^\[]*\[.*\]", "", text)


@dataclass(frozen=True)
class Group:
    """Cases that share a figure, and the solvers that run them."""

    name: str
    title: str
    solvers: tuple[str, ...]
    cases: tuple[Case, ...]
    # How many seeds each figure is the geometric mean of.
    seeds: int = 1


def house(name: str, *files: Path, family: generate.Family = generate.house) -> Case:
    return Case(name, files, family, checks.house, "things", (25, 50, 100, 250, 500, 1000, 2000, 4000, 8000))


def packing(name: str, file: Path) -> Case:
    return Case(name, (file,), generate.bins, checks.bin_packing, "items", (25, 50, 100, 250, 500, 1000, 2000))


def plain(name: str, family: generate.Family, check: checks.Check | None, unit: str, *sizes: int) -> Case:
    return Case(name, (ENCODINGS / f"{name}.lp",), family, check, unit, sizes)


HOUSE, DIRECTIVES = EXAMPLES / "house.lp", EXAMPLES / "house-directives.lp"
VARIANTS = ENCODINGS / "house"
TENFOLD = (500, 1500, 5000, 15_000, 50_000)

GROUPS = (
    Group(
        "guided",
        "Hunch with directives, clingo without",
        ("hunch", "clingo"),
        (
            house("house", HOUSE, DIRECTIVES),
            Case(
                "partner-units",
                (EXAMPLES / "partner-units.lp",),
                generate.corridor,
                checks.partner_units,
                "units",
                (12, 25, 50, 100, 250, 500, 1500),
            ),
            packing("best-fit", EXAMPLES / "best-fit.lp"),
            packing("best-fit-aggregate", ENCODINGS / "best-fit-aggregate.lp"),
        ),
    ),
    Group(
        "variants",
        "Other ways to write the house",
        ("hunch",),
        (
            *(
                house(guess, VARIANTS / f"guess-{guess}.lp", VARIANTS / "rules.lp", DIRECTIVES)
                for guess in ("even-loop", "free-choice", "exactly-one")
            ),
            house("mixed-weight", HOUSE, DIRECTIVES, VARIANTS / "mixed-weight.lp"),
            house("product-weight", HOUSE, DIRECTIVES, VARIANTS / "product-weight.lp"),
            house("no-closing", HOUSE, VARIANTS / "no-closing.lp"),
            house("sometimes-wrong", HOUSE, DIRECTIVES, VARIANTS / "sometimes-wrong.lp"),
            house("shuffled", HOUSE, DIRECTIVES, family=generate.house_shuffled),
            house("reconfigure", HOUSE, DIRECTIVES, family=generate.house_legacy),
        ),
    ),
    Group(
        "greedy",
        "Greedy algorithms as directives",
        ("hunch",),
        (
            plain("shortest-paths", generate.roads, checks.shortest_paths, "nodes", *TENFOLD),
            plain("load-balancing", generate.bins, checks.load_balancing, "jobs", *TENFOLD),
            plain("knapsack", generate.bins, checks.knapsack, "items", *TENFOLD),
            plain("matching", generate.domain, checks.matching, "pairs", *TENFOLD),
        ),
    ),
    Group(
        "grounding",
        "Large groundings, no directives",
        ("hunch", "clingo"),
        (
            plain("explosion", generate.domain, checks.explosion, "elements", 4, 6, 8, 10, 100, 10_000, 100_000),
            plain("triangle-free", generate.dense_graph, checks.triangle_free, "nodes", 50, 100, 200, 400),
            plain("closure", generate.sparse_graph, checks.closure, "nodes", 125, 250, 500, 1000),
            plain("marriage", generate.preferences, checks.marriage, "couples", 15, 30, 45, 60),
            plain("queens", generate.domain, checks.queens, "queens", 20, 40, 60, 80),
        ),
    ),
    Group(
        "search",
        "Hard search, no directives",
        ("hunch", "hunch -t 2", "clingo"),
        (
            plain("colouring", generate.colourable_graph, checks.colouring, "nodes", 125, 150, 175, 200),
            plain("hamilton", generate.sparse_graph, checks.hamilton, "nodes", 250, 500, 1000, 2000),
            plain("pigeons", generate.domain, None, "pigeons", 8, 9, 10),
            plain("schur", generate.domain, checks.schur, "numbers", 42, 43, 44),
        ),
        seeds=5,
    ),
)
