"""Instances of the problems in learning/, each with the cost of the textbook greedy algorithm on it."""

import itertools
import math
from collections.abc import Callable
from dataclasses import dataclass
from random import Random


@dataclass(frozen=True)
class Instance:
    facts: list[str]
    greedy_cost: int


def pairs(nodes: int, count: int, rng: Random) -> list[tuple[int, int]]:
    return sorted(rng.sample(list(itertools.combinations(range(nodes), 2)), count))


def crates(size: int, rng: Random) -> Instance:
    sizes = [rng.randint(15, 70) for _ in range(size)]
    loads = [0] * (size * 2 // 3 + 1)
    for each in sorted(sizes, reverse=True):
        loads[next(crate for crate, load in enumerate(loads) if load + each <= 100)] += each
    facts = [f"volume(100). crate(1..{len(loads)}).", *(f"parcel({p},{s})." for p, s in enumerate(sizes))]
    return Instance(facts, sum(load > 0 for load in loads))


def rucksack(size: int, rng: Random) -> Instance:
    items = [(rng.randint(5, 100), rng.randint(5, 100)) for _ in range(size)]
    room = limit = sum(weight for weight, _ in items) // 3
    total = 0
    for weight, value in sorted(items, key=lambda item: item[0] / item[1]):
        if weight <= room:
            room -= weight
            total += value
    return Instance([f"limit({limit}).", *(f"item({i},{w},{v})." for i, (w, v) in enumerate(items))], -total)


def masts(size: int, rng: Random) -> Instance:
    reach = [{mast % size, *rng.sample(range(size), rng.randint(1, 6))} for mast in range(2 * size)]
    rents = [rng.randint(10, 100) for _ in reach]
    left, total = set(range(size)), 0
    while left:
        mast = max(range(len(reach)), key=lambda mast: len(reach[mast] & left) / rents[mast])
        left -= reach[mast]
        total += rents[mast]
    facts = [f"village(0..{size - 1}).", *(f"rent({m},{r})." for m, r in enumerate(rents))]
    return Instance(facts + [f"reaches({m},{v})." for m, some in enumerate(reach) for v in sorted(some)], total)


def guards(size: int, rng: Random) -> Instance:
    corridors = pairs(size, 2 * size, rng)
    left, count = corridors, 0
    while left:
        ends = [room for corridor in left for room in corridor]
        room = max(sorted(set(ends)), key=ends.count)
        left = [corridor for corridor in left if room not in corridor]
        count += 1
    return Instance([f"room(0..{size - 1}).", *(f"corridor({a},{b})." for a, b in corridors)], count)


def round_trip(size: int, rng: Random) -> Instance:
    places = {town: (rng.randrange(1000), rng.randrange(1000)) for town in range(1, size + 1)}
    roads = {(a, b): round(math.dist(places[a], places[b])) for a, b in itertools.permutations(places, 2)}
    trip, left = [1], list(places)[1:]
    while left:
        trip.append(min(left, key=lambda town: roads[trip[-1], town]))
        left.remove(trip[-1])
    facts = [f"town(1..{size}).", *(f"road({a},{b},{d})." for (a, b), d in roads.items())]
    return Instance(facts, sum(roads[road] for road in itertools.pairwise([*trip, 1])))


def presses(size: int, rng: Random) -> Instance:
    durations = [rng.randint(10, 200) for _ in range(size)]
    loads = [0] * (size // 4 + 1)
    for duration in sorted(durations, reverse=True):
        loads[loads.index(min(loads))] += duration
    return Instance([f"press(1..{len(loads)}).", *(f"job({j},{d})." for j, d in enumerate(durations))], max(loads))


def exams(size: int, rng: Random) -> Instance:
    clashes = pairs(size, size * (size - 1) // 6, rng)
    others = [{a + b - exam for a, b in clashes if exam in (a, b)} for exam in range(size)]
    sessions: dict[int, int] = {}
    for exam in sorted(range(size), key=lambda exam: -len(others[exam])):
        taken = {sessions.get(other) for other in others[exam]}
        sessions[exam] = next(session for session in itertools.count(1) if session not in taken)
    facts = [f"exam(0..{size - 1}). session(1..{size // 4 + 4}).", *(f"clash({a},{b})." for a, b in clashes)]
    return Instance(facts, max(sessions.values()))


def camps(size: int, rng: Random) -> Instance:
    enmities = {pair: rng.randint(1, 20) for pair in pairs(size, 3 * size, rng)}
    is_north: list[bool] = []
    total = 0
    for person in range(size):
        north, south = (
            sum(enmities.get((other, person), 0) for other in range(person) if is_north[other] == side)
            for side in (True, False)
        )
        is_north.append(south > north)
        total += max(north, south)
    return Instance([f"person(0..{size - 1}).", *(f"enmity({p},{q},{w})." for (p, q), w in enmities.items())], -total)


# With the sizes of the examples.
PROBLEMS: dict[str, tuple[Callable[[int, Random], Instance], tuple[int, ...]]] = {
    "crates": (crates, (12, 16, 20)),
    "rucksack": (rucksack, (15, 20, 30)),
    "masts": (masts, (15, 20, 30)),
    "guards": (guards, (15, 20, 30)),
    "round-trip": (round_trip, (10, 12, 15)),
    "presses": (presses, (8, 10, 12)),
    "exams": (exams, (12, 16, 20)),
    "camps": (camps, (15, 20, 30)),
}
