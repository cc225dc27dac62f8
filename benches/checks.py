"""Checks of answers, written from the problems' statements so that they trust neither solver.

A check gets the instance and the answer as one set of relations, and yields each requirement with whether it is met.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator

from generate import Fact

Relations = defaultdict[str, list[tuple[int, ...]]]
Verdicts = Iterator[tuple[str, bool]]
Check = Callable[[Relations], Verdicts]

# The only constants in any answer. Numbering them keeps every relation a list of integer tuples.
ZONE, SENSOR = 0, 1
CONSTANTS = {"zone": ZONE, "sensor": SENSOR}


def parse_atom(text: str) -> Fact:
    name, _, arguments = text.rstrip(")").partition("(")
    return name, tuple(CONSTANTS[word] if word in CONSTANTS else int(word) for word in arguments.split(","))


def first_fault(check: Check, atoms: Iterable[Fact]) -> str | None:
    """The first requirement that is not met, if any. Later ones may rely on those before them."""
    relations: Relations = defaultdict(list)
    for name, arguments in atoms:
        relations[name].append(arguments)
    return next((requirement for requirement, met in check(relations) if not met), None)


def column(rows: Iterable[tuple[int, ...]], index: int = 0) -> list[int]:
    return [row[index] for row in rows]


def mapping(rows: Iterable[tuple[int, ...]]) -> dict[int, int]:
    return {key: value for key, value in rows}


def most_frequent(items: Iterable[Hashable]) -> int:
    return max(Counter(items).values(), default=0)


def is_function(rows: list[tuple[int, ...]], keys: Iterable[int], values: Iterable[int]) -> bool:
    """Whether the rows give each key exactly one of the values."""
    return sorted(column(rows)) == sorted(set(keys)) and set(column(rows, 1)) <= set(values)


def house(r: Relations) -> Verdicts:
    yield "each thing has one cabinet", is_function(r["in"], column(r["thing"]), column(r["cabinet"]))
    cabinet, room = mapping(r["in"]), mapping(r["at"])
    yield "each cabinet in use has one room", is_function(r["at"], cabinet.values(), column(r["room"]))
    yield "a cabinet holds at most 5 things", most_frequent(cabinet.values()) <= 5
    high = set(column(r["high"]))
    yield "the high cabinets are those with long things", high == {cabinet[thing] for thing in column(r["long"])}
    yield "a room has 4 slots", most_frequent([*room.values(), *(room[c] for c in high)]) <= 4
    tenants = {(room[cabinet[thing]], person) for thing, person in r["owner"]}
    yield "a room has one owner", most_frequent(column(tenants)) <= 1


def partner_units(r: Relations) -> Verdicts:
    elements = {(kind, row[kind]) for row in r["connected"] for kind in (ZONE, SENSOR)}
    yield "each element has one unit", sorted(row[:2] for row in r["on"]) == sorted(elements)
    yield "the units exist", set(column(r["on"], 2)) <= set(column(r["unit"]))
    yield "a unit has at most 2 of a kind", most_frequent((kind, unit) for kind, _, unit in r["on"]) <= 2
    unit = {row[:2]: row[2] for row in r["on"]}
    linked = {(unit[ZONE, zone], unit[SENSOR, sensor]) for zone, sensor in r["connected"]}
    partners = {pair for u, v in linked if u != v for pair in ((u, v), (v, u))}
    yield "the partners are the linked units", set(r["partners"]) == partners
    yield "a unit has at most 2 partners", most_frequent(column(partners)) <= 2


def bin_packing(r: Relations) -> Verdicts:
    size = mapping(r["size"])
    yield "each item has one bin", is_function(r["in"], size, column(r["bin"]))
    load: Counter[int] = Counter()
    for item, bin_ in r["in"]:
        load[bin_] += size[item]
    yield "no bin overflows", max(load.values()) <= r["capacity"][0][0]


def shortest_paths(r: Relations) -> Verdicts:
    yield "each node has one distance", sorted(column(r["dist"])) == column(r["node"])
    dist = mapping(r["dist"])
    yield "no road is a short cut", all(dist[y] <= dist[x] + length for x, y, length in r["road"])
    tight = {y for x, y, length in r["road"] if dist[y] == dist[x] + length}
    yield "each distance is that of a path", dist[1] == 0 and tight == set(dist) - {1}


def load_balancing(r: Relations) -> Verdicts:
    size, machines = mapping(r["size"]), range(1, 21)
    yield "each job has one machine", is_function(r["on"], size, machines)
    expected = [0] * len(machines)
    for job_size in sorted(size.values(), reverse=True):
        expected[expected.index(min(expected))] += job_size
    loads = [sum(size[job] for job, on in r["on"] if on == machine) for machine in machines]
    yield "the loads are those of the greedy algorithm", sorted(loads) == sorted(expected)


def knapsack(r: Relations) -> Verdicts:
    size, taken = mapping(r["size"]), set(column(r["take"]))
    room = sum(size.values()) // 2 - sum(size[item] for item in taken)
    yield "the items fit", room >= 0
    yield "no further item fits", all(size[item] > room for item in set(size) - taken)


def matching(r: Relations) -> Verdicts:
    numbers = column(r["dom"])
    yield (
        "the pairs are those of the greedy algorithm",
        sorted(r["pair"]) == list(zip(numbers, numbers[::-1], strict=True)),
    )


def explosion(r: Relations) -> Verdicts:
    yield "one element is picked", len(r["pick"]) == 1 and r["pick"][0] in r["dom"]


def successors(edges: Iterable[tuple[int, ...]]) -> defaultdict[int, set[int]]:
    found: defaultdict[int, set[int]] = defaultdict(set)
    for source, target in edges:
        found[source].add(target)
    return found


def reachable(start: int, after: defaultdict[int, set[int]]) -> set[int]:
    """The nodes at the end of a path of one edge or more."""
    found: set[int] = set()
    frontier = {start}
    while frontier:
        frontier = {target for node in frontier for target in after[node]} - found
        found |= frontier
    return found


def closure(r: Relations) -> Verdicts:
    after = successors(r["edge"])
    yield "all paths are counted", r["paths"] == [(sum(len(reachable(node, after)) for node in column(r["node"])),)]


def triangle_free(r: Relations) -> Verdicts:
    yield "only edges are kept", set(r["keep"]) <= set(r["edge"])
    yield "each node keeps an edge", set(column(r["keep"])) == set(column(r["edge"]))
    after, before = successors(r["keep"]), successors(row[::-1] for row in r["keep"])
    yield "no triangle remains", all(after[y].isdisjoint(before[x]) for x, y in r["keep"])


def marriage(r: Relations) -> Verdicts:
    people = set(column(r["man_score"]))
    wife, husband = mapping(r["match"]), mapping(row[::-1] for row in r["match"])
    yield "everyone has one spouse", is_function(r["match"], people, people) and len(husband) == len(people)
    his, hers = ({row[:2]: row[2] for row in r[name]} for name in ("man_score", "woman_score"))
    eloping = (his[m, w] > his[m, wife[m]] and hers[w, m] > hers[w, husband[w]] for m, w in his)
    yield "no two prefer each other", not any(eloping)


def queens(r: Relations) -> Verdicts:
    yield "each row has one queen", is_function(r["queen"], column(r["dom"]), column(r["dom"]))
    lines = ((slope, file + slope * row) for row, file in r["queen"] for slope in (-1, 0, 1))
    yield "no two share a column or diagonal", most_frequent(lines) == 1


def colouring(r: Relations) -> Verdicts:
    yield "each node has one colour", is_function(r["paint"], column(r["node"]), range(1, 5))
    colour = mapping(r["paint"])
    yield "neighbours differ", all(colour[x] != colour[y] for x, y in r["edge"])


def hamilton(r: Relations) -> Verdicts:
    nodes, edges = set(column(r["node"])), set(r["edge"])
    yield "each node has one successor", is_function(r["next"], nodes, nodes)
    yield "the cycle follows edges", all(step in edges or step[::-1] in edges for step in r["next"])
    yield "the cycle visits every node", reachable(1, successors(r["next"])) == nodes


def schur(r: Relations) -> Verdicts:
    yield "each number has one part", is_function(r["part"], column(r["dom"]), range(1, 5))
    part = mapping(r["part"])
    yield "the parts are sum-free", not any(part[x] == part[y] == part.get(x + y) for x in part for y in part)
