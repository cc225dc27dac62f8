"""Random shops, projects, tours and deliveries, as the facts that the encodings in `sequences/` read."""

from collections.abc import Iterator
from itertools import permutations
from math import dist
from random import Random

from generate import Fact, fact

MACHINES = 10
RESOURCES = 4


def shop(jobs: int, rng: Random) -> Iterator[Fact]:
    """Each job visits every machine once. Its operations have consecutive numbers."""
    total = 0
    for job in range(jobs):
        for step, machine in enumerate(rng.sample(range(MACHINES), MACHINES)):
            operation, duration = job * MACHINES + step, rng.randint(1, 99)
            total += duration
            yield fact("operation", operation, machine, duration)
            if step > 0:
                yield fact("follows", operation, operation - 1)
    yield fact("horizon", total)


def flexible(jobs: int, rng: Random) -> Iterator[Fact]:
    steps = 6
    for operation in range(jobs * steps):
        for machine in rng.sample(range(MACHINES), rng.randint(2, 4)):
            yield fact("option", operation, machine, rng.randint(2, 20))
        if operation % steps > 0:
            yield fact("follows", operation, operation - 1)
    yield fact("horizon", 20 * jobs * steps)


def project(tasks: int, rng: Random) -> Iterator[Fact]:
    durations = [rng.randint(1, 10) for _ in range(tasks)]
    for task, duration in enumerate(durations, 1):
        yield fact("task", task, duration)
        for resource in rng.sample(range(1, RESOURCES + 1), rng.randint(1, RESOURCES)):
            yield fact("uses", task, resource, rng.randint(1, 10))
        for before in rng.sample(range(1, task), 2 if task > 5 else 0):
            yield fact("follows", task, before)
    for resource in range(1, RESOURCES + 1):
        yield fact("capacity", resource, rng.randint(18, 26))
    yield fact("horizon", sum(durations))


def places(numbers: range, side: int, rng: Random) -> Iterator[Fact]:
    """Points in a square. No encoding reads where they are."""
    points = {number: (rng.randint(0, side), rng.randint(0, side)) for number in numbers}
    for number, point in points.items():
        yield fact("place", number, *point)
    for one, other in permutations(numbers, 2):
        yield fact("distance", one, other, round(dist(points[one], points[other])))


def tour(cities: int, rng: Random) -> Iterator[Fact]:
    yield from places(range(1, cities + 1), 1000, rng)
    yield from (fact("city", city) for city in range(1, cities + 1))


def delivery(clients: int, rng: Random) -> Iterator[Fact]:
    yield from places(range(clients + 1), 100, rng)
    yield from (fact("demand", client, rng.randint(5, 30)) for client in range(1, clients + 1))
    yield fact("capacity", 150)
