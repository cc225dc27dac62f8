#!/usr/bin/env python3
"""Print the facts of a benchmark instance. One family, size and seed always give the same facts."""

import argparse
from collections.abc import Callable, Iterable, Iterator
from random import Random

Fact = tuple[str, tuple[int, ...]]
Family = Callable[[int, Random], Iterable[Fact]]


def fact(name: str, *arguments: int) -> Fact:
    return name, arguments


def numbered(name: str, count: int) -> Iterator[Fact]:
    return (fact(name, number) for number in range(1, count + 1))


def house(things: int, rng: Random) -> Iterator[Fact]:
    """People with 1 to 15 things each, of which one in five is long, and a cabinet and a room for every thing."""
    person = left = 0
    for thing in range(1, things + 1):
        if left == 0:
            person, left = person + 1, rng.randint(1, 15)
        left -= 1
        yield fact("thing", thing)
        yield fact("owner", thing, person)
        if rng.random() < 0.2:
            yield fact("long", thing)
    yield from numbered("cabinet", things)
    yield from numbered("room", things)


def house_shuffled(things: int, rng: Random) -> list[Fact]:
    """The same house with its things renumbered at random, and its facts in random order."""
    facts = list(house(things, rng))
    renumbered = [0, *rng.sample(range(1, things + 1), things)]
    rng.shuffle(facts)
    return [
        (name, arguments) if name in ("cabinet", "room") else fact(name, renumbered[arguments[0]], *arguments[1:])
        for name, arguments in facts
    ]


def house_legacy(things: int, rng: Random) -> Iterator[Fact]:
    """The same house with a layout from when no thing was long, and one in ten had not been bought."""
    facts = list(house(things, rng))
    yield from facts
    owned: dict[int, list[int]] = {}
    for thing, person in (arguments for name, arguments in facts if name == "owner"):
        if rng.random() < 0.9:
            owned.setdefault(person, []).append(thing)
    cabinet = 0
    for room, belongings in enumerate(owned.values(), 1):
        for start in range(0, len(belongings), 4):
            cabinet += 1
            yield fact("was_at", cabinet, room)
            yield from (fact("was_in", thing, cabinet) for thing in belongings[start : start + 4])


def corridor(zones: int, _rng: Random) -> Iterator[Fact]:
    """Zones in a row, each with a sensor of its own and one shared with the next, and as many units."""
    for zone in range(1, zones + 1):
        yield from (fact("connected", zone, s) for s in range(2 * zone - 2, 2 * zone + 1) if 0 < s < 2 * zones)
    yield from numbered("unit", zones)


def bins(items: int, rng: Random) -> Iterator[Fact]:
    """Items of size 1 to 60, and a quarter more bins of capacity 100 than their total needs."""
    sizes = [rng.randint(1, 60) for _ in range(items)]
    yield fact("capacity", 100)
    yield from numbered("bin", sum(sizes) // 80 + 1)
    yield from (fact("size", item, size) for item, size in enumerate(sizes, 1))


def domain(size: int, _rng: Random) -> Iterator[Fact]:
    """The numbers from 1 to the size."""
    return numbered("dom", size)


def graph(
    nodes: int, count: int, rng: Random, given: Iterable[tuple[int, int]] = (), parts: int | None = None
) -> Iterator[Fact]:
    """Adds random edges to the given ones. With `parts`, none joins two nodes that are equal modulo that number."""
    edges = set(given)
    while len(edges) < count:
        source, target = rng.sample(range(1, nodes + 1), 2)
        if parts is None or (source - target) % parts != 0:
            edges.add((source, target))
    label = [0, *rng.sample(range(1, nodes + 1), nodes)]
    yield from numbered("node", nodes)
    yield from sorted(fact("edge", label[source], label[target]) for source, target in edges)


def sparse_graph(nodes: int, rng: Random) -> Iterator[Fact]:
    """Three edges a node, with a cycle through all nodes hidden among them."""
    return graph(nodes, 3 * nodes, rng, given=((node, node % nodes + 1) for node in range(1, nodes + 1)))


def roads(nodes: int, rng: Random) -> Iterator[Fact]:
    """The sparse graph, with a length from 1 to 1,000 on each edge."""
    for name, arguments in sparse_graph(nodes, rng):
        yield fact("road", *arguments, rng.randint(1, 1000)) if name == "edge" else (name, arguments)


def dense_graph(nodes: int, rng: Random) -> Iterator[Fact]:
    """Three in ten of all possible edges."""
    return graph(nodes, nodes * (nodes - 1) * 3 // 10, rng)


def colourable_graph(nodes: int, rng: Random) -> Iterator[Fact]:
    """A hidden colouring with four colours, at the density where it is hardest to find."""
    return graph(nodes, nodes * 45 // 10, rng, parts=4)


def preferences(pairs: int, rng: Random) -> Iterator[Fact]:
    """Men and women who each rank all of the others."""
    for name in ("man_score", "woman_score"):
        for judge in range(1, pairs + 1):
            scores = rng.sample(range(1, pairs + 1), pairs)
            yield from (fact(name, judge, judged, score) for judged, score in enumerate(scores, 1))


def catalogue(features: int, rng: Random) -> Iterator[Fact]:
    """Features of eight values each, in modules of ten. Most rules stay in their module, and value 1 always fits."""
    values = range(1, 9)
    for feature in range(features):
        module, position = divmod(feature, 10)
        if position == 0:
            yield fact("supplies", module, 45)
        if position < 7:
            yield fact("standard", feature)
        else:
            parent = feature - rng.randint(1, position)
            yield from (fact("brings", parent, value, feature) for value in rng.sample(values, 4))
        near = [other for other in range(10 * module, min(features, 10 * module + 10)) if other != feature]
        for value in values:
            yield fact("option", feature, value)
            yield fact("draws", feature, value, module, 1 if value == 1 else rng.randint(1, 9))
            for _ in range(0 if value == 1 else 2):
                other = rng.choice(near) if near and rng.random() < 0.8 else rng.randrange(features)
                if rng.random() < 0.25:
                    yield from (fact("needs", feature, value, other, fitting) for fitting in rng.sample(values, 4))
                else:
                    yield fact("excludes", feature, value, other, rng.choice(values))


FAMILIES: dict[str, Family] = {
    family.__name__: family
    for family in (
        house,
        house_shuffled,
        house_legacy,
        corridor,
        bins,
        domain,
        sparse_graph,
        roads,
        dense_graph,
        colourable_graph,
        preferences,
        catalogue,
    )
}


def instance(family: Family, size: int, seed: int) -> list[Fact]:
    return list(family(size, Random(seed)))


def atom_text(atom: Fact) -> str:
    name, arguments = atom
    return f"{name}({','.join(map(str, arguments))})"


def program_text(facts: Iterable[Fact]) -> str:
    return "".join(f"{atom_text(atom)}.\n" for atom in facts)


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__,
        epilog="families:\n" + "\n".join(f"  {name:18}{family.__doc__}" for name, family in FAMILIES.items()),
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("family", choices=FAMILIES, metavar="FAMILY")
    parser.add_argument("size", type=int, metavar="SIZE", help="at least 12")
    parser.add_argument("--seed", type=int, default=1)
    arguments = parser.parse_args()
    if arguments.size < 12:
        parser.error("the size must be at least 12: smaller graphs cannot hold their edges")
    print(program_text(instance(FAMILIES[arguments.family], arguments.size, arguments.seed)), end="")


if __name__ == "__main__":
    main()
