"""Instances of the problems about numbers. One size and seed give the same instance at each scale."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from random import Random

from generate import Fact, fact, numbered


@dataclass(frozen=True)
class Amounts:
    """Draws weights, prices and durations. Every range and horizon is made of these, and so grows with the scale."""

    rng: Random
    scale: int = 1
    # Replaces every range by 1 to 3, so that a grounder can follow.
    is_tiny: bool = False

    def draw(self, least: int, greatest: int) -> int:
        return self.scale * (self.rng.randint(1, 3) if self.is_tiny else self.rng.randint(least, greatest))

    def part(self, amount: int, divisor: int) -> int:
        """A fraction of an amount, rounded up in the same way at each scale."""
        return -(-amount // (self.scale * divisor)) * self.scale


Family = Callable[[int, Amounts], Iterator[Fact]]


def catalogue(articles: int, amounts: Amounts) -> Iterator[Fact]:
    groups = min(10, articles // 2)
    yield from numbered("group", groups)
    for article in range(articles):
        yield fact("article", article, article % groups + 1, amounts.draw(1000, 99999))


def trucks(items: int, amounts: Amounts) -> Iterator[Fact]:
    weights = [amounts.draw(1, 100000) for _ in range(items)]
    yield from (fact("weight", item, weight) for item, weight in enumerate(weights, 1))
    yield fact("tolerance", amounts.part(sum(weights), 100))


def ledger(days: int, amounts: Amounts) -> Iterator[Fact]:
    """The limits leave a third more room than it takes to book each item on the day that it was drawn for."""
    rng, daily = amounts.rng, 2 if amounts.is_tiny else 5
    balances = [0]
    for day in range(1, days + 1):
        balance = balances[-1]
        for item in range(daily * day, daily * (day + 1)):
            amount = amounts.draw(1000, 99999) * (-1 if balance > 0 else 1)
            balance += amount
            yield fact("item", item, amount, max(1, day - rng.randint(0, 3)), min(days, day + rng.randint(0, 3)))
        balances.append(balance)
    spread = max(balances) - min(balances)
    room = amounts.part(spread, 6)
    yield from numbered("day", days)
    yield fact("opening", room - min(balances))
    yield fact("limit", spread + 2 * room)


def shop_of(machines: int, shortest: int, longest: int) -> Family:
    def shop(jobs: int, amounts: Amounts) -> Iterator[Fact]:
        """Each job visits each machine once. The horizon is met by giving each job a step in turn."""
        count = 2 if amounts.is_tiny else machines
        routes = [amounts.rng.sample(range(count), count) for _ in range(jobs)]
        job_ends, machine_ends = [0] * jobs, [0] * count
        for step in range(count):
            for job, route in enumerate(routes):
                machine, duration = route[step], amounts.draw(shortest, longest)
                job_ends[job] = machine_ends[machine] = max(job_ends[job], machine_ends[machine]) + duration
                yield fact("step", job, step, machine, duration)
        yield fact("horizon", max(job_ends))

    return shop


def orders(count: int, amounts: Amounts) -> Iterator[Fact]:
    """Each order can run on two of four machines. A hidden plan refuses one in five, and costs 2/3 of the budget."""
    rng, free, penalty = amounts.rng, [0] * (2 if amounts.is_tiny else 4), 0
    for order in range(count):
        modes = [(machine, amounts.draw(600, 3600)) for machine in rng.sample(range(len(free)), 2)]
        machine, duration = min(modes, key=lambda mode: free[mode[0]] + mode[1])
        release = max(0, free[machine] - amounts.draw(0, 7200))
        due, fee = release + duration + amounts.draw(0, 7200), amounts.draw(2000, 9000)
        yield fact("order", order, release, due, fee)
        yield from (fact("mode", order, *mode) for mode in modes)
        if order % 5 == 4:
            penalty += fee
        else:
            free[machine] += duration
            penalty += max(0, free[machine] - due)
    yield fact("horizon", max(free))
    yield fact("budget", penalty + amounts.part(penalty, 2))


def racks(count: int, amounts: Amounts) -> Iterator[Fact]:
    """The budget and the cores are those of a hidden order with two blades in each rack."""
    rng, draw, kinds = amounts.rng, amounts.draw, range(2 if amounts.is_tiny else 4)
    blades = [(draw(200, 1500), draw(100, 450), draw(8, 64)) for _ in kinds]
    two_blades = 2 * max(watts for _, watts, _ in blades)
    chassis = [(draw(300, 900), two_blades + draw(0, 1100)) for _ in kinds]
    yield from (fact("blade", kind + 1, *blades[kind]) for kind in kinds)
    yield from (fact("chassis", kind + 1, *chassis[kind]) for kind in kinds)
    usual, budget, cores = draw(20, 30), 0, 0
    for rack in range(1, count + 1):
        fee = usual
        if rack % 2 == 0:
            fee = draw(5, 20)
            yield fact("agreed", rack, fee)
        chosen = rng.choices(blades, k=2)
        budget += rng.choice(chassis)[0] + sum(price + fee for price, _, _ in chosen)
        cores += sum(blade[2] for blade in chosen)
    yield from numbered("rack", count)
    yield from numbered("slot", 2 if amounts.is_tiny else 6)
    yield from (fact("usual", usual), fact("budget", budget), fact("cores", cores))


def seats(tables: int, amounts: Amounts) -> Iterator[Fact]:
    width = amounts.draw(40, 60)
    yield from numbered("table", tables)
    yield from (fact("width", width), fact("wanted", 3 * tables * width))
