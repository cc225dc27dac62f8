"""Checks of the answers to the problems about numbers, written from their statements as those of checks.py are."""

from collections import defaultdict
from collections.abc import Iterable
from itertools import pairwise

from checks import Relations, Verdicts, column, is_function, mapping


def only(rows: list[tuple[int, ...]]) -> int:
    ((value,),) = rows
    return value


def catalogue(r: Relations) -> Verdicts:
    taken = [row for row in r["article"] if row[:1] in r["take"]]
    yield "each group has one article", sorted(column(taken, 1)) == column(r["group"])
    yield "the total is their price", r["total"] == [(sum(column(taken, 2)),)]
    cheapest = (min(price for _, of, price in r["article"] if of == group) for (group,) in r["group"])
    yield "no total is lower", only(r["total"]) == sum(cheapest)


def trucks(r: Relations) -> Verdicts:
    weight = mapping(r["weight"])
    yield "each item has one truck", is_function(r["on"], weight, (1, 2))
    first, second = (sum(weight[item] for item, on in r["on"] if on == truck) for truck in (1, 2))
    yield "the loads are the sums", sorted(r["load"]) == [(1, first), (2, second)]
    yield "the loads are even", abs(first - second) <= only(r["tolerance"])


def ledger(r: Relations) -> Verdicts:
    yield "each item has one day", is_function(r["booked"], column(r["item"]), column(r["day"]))
    day = mapping(r["booked"])
    yield "each is booked in time", all(first <= day[item] <= last for item, _, first, last in r["item"])
    balances = [(d, only(r["opening"]) + sum(row[1] for row in r["item"] if day[row[0]] <= d)) for (d,) in r["day"]]
    yield "the balances are the sums", sorted(r["balance"]) == balances
    yield "the balances are within the limits", all(0 <= balance <= only(r["limit"]) for _, balance in balances)


def are_apart(runs: Iterable[tuple[int, int, int]]) -> bool:
    """Takes the machine, the start and the end of each run."""
    return all(m != n or end <= start for (m, _, end), (n, start, _) in pairwise(sorted(runs)))


def runs_of_shop(r: Relations) -> dict[tuple[int, int], tuple[int, int, int]]:
    start = {(job, step): time for job, step, time in r["start"]}
    return {(j, k): (machine, start[j, k], start[j, k] + duration) for j, k, machine, duration in r["step"]}


def shop(r: Relations) -> Verdicts:
    yield "each step has one start", sorted(row[:2] for row in r["start"]) == sorted(row[:2] for row in r["step"])
    runs = runs_of_shop(r)
    yield "all run within the horizon", all(start >= 0 and end <= only(r["horizon"]) for _, start, end in runs.values())
    yield "a job's steps are in order", all(runs[j, k - 1][2] <= run[1] for (j, k), run in runs.items() if k)
    yield "a machine does one step at a time", are_apart(runs.values())


def makespan(r: Relations) -> Verdicts:
    yield from shop(r)
    yield "the makespan is the latest end", r["makespan"] == [(max(column(runs_of_shop(r).values(), 2)),)]


def orders(r: Relations) -> Verdicts:
    machine, start = mapping(r["uses"]), mapping(r["start"])
    duration = {(order, on): time for order, on, time in r["mode"]}
    yield "an order has at most one machine", len(machine) == len(r["uses"]) and set(r["uses"]) <= set(duration)
    yield "an order with a machine has one start", sorted(column(r["start"])) == sorted(machine)
    end = {order: start[order] + duration[order, on] for order, on in machine.items()}
    yield "none starts before its release", all(start.get(row[0], row[1]) >= row[1] for row in r["order"])
    yield "all end within the horizon", max(end.values(), default=0) <= only(r["horizon"])
    yield "a machine does one order at a time", are_apart((machine[o], start[o], end[o]) for o in machine)
    penalty = sum(max(0, end[order] - due) if order in end else fee for order, _, due, fee in r["order"])
    yield "the penalty is lateness and fees", r["penalty"] == [(penalty,)]
    yield "the penalty is within the budget", penalty <= only(r["budget"])


def racks(r: Relations) -> Verdicts:
    chassis, blade = ({row[0]: row[1:] for row in r[name]} for name in ("chassis", "blade"))
    yield "each rack has one chassis", is_function(r["box"], column(r["rack"]), chassis)
    yield "a slot has at most one blade", len({row[:2] for row in r["holds"]}) == len(r["holds"])
    yield "the blades exist", set(column(r["holds"], 2)) <= set(blade)
    held = defaultdict(list)
    for rack, _, kind in r["holds"]:
        held[rack].append(blade[kind])
    yield "each rack has the power", all(sum(column(held[rack], 1)) <= chassis[kind][1] for rack, kind in r["box"])
    fee = {rack: only(r["usual"]) for (rack,) in r["rack"]} | mapping(r["agreed"])
    prices = [(rack, chassis[kind][0] + sum(row[0] + fee[rack] for row in held[rack])) for rack, kind in r["box"]]
    yield "the prices are goods and fees", sorted(r["price"]) == sorted(prices)
    yield "the order is within the budget", sum(column(prices, 1)) <= only(r["budget"])
    yield "there are enough cores", sum(blade[kind][2] for _, _, kind in r["holds"]) >= only(r["cores"])


def seats(r: Relations) -> Verdicts:
    at = defaultdict(list)
    for table, chair in sorted(r["chair"]):
        at[table].append(chair)
    allowed = [list(range(1, count + 1)) for count in range(2, 6)]
    yield "a table in use has its first 2 to 5 chairs", all(chairs in allowed for chairs in at.values())
    yield "the chairs take the wanted space", r["space"] == r["wanted"] == [(len(r["chair"]) * only(r["width"]),)]
