#!/usr/bin/env python3
"""Solve a job shop and a delivery, and draw their best answers into docs/plots/sequences.png."""

import argparse
from pathlib import Path
from typing import Any

import matplotlib.pyplot as plt
from cases import ROOT
from checks import parse_atom
from generate import Fact
from sequence_instances import MACHINES
from sequence_styles import facts_of, optimise

SEED = 1
SECONDS = 3


def rows(atoms: list[Fact], name: str) -> list[Any]:
    return [atom[1] for atom in atoms if atom[0] == name]


def solved(hunch: Path, style: str) -> tuple[list[Fact], int]:
    """The facts with the best answer, and its cost."""
    best = optimise(hunch, style, SEED, SECONDS)["Call"][-1]["Witnesses"][-1]
    return [*facts_of(style, SEED), *map(parse_atom, best["Value"])], best["Costs"][0]


def draw_shop(axes: Any, atoms: list[Fact], makespan: int) -> None:
    starts = dict(rows(atoms, "start"))
    for operation, machine, duration in rows(atoms, "operation"):
        colour = plt.get_cmap("tab20")(operation // MACHINES)
        axes.barh(machine, duration, left=starts[operation], color=colour, edgecolor="white", linewidth=0.5)
    axes.set(title=f"A colour for each job: makespan {makespan}", xlabel="time", ylabel="machine")
    axes.set_yticks(range(MACHINES))


def draw_routes(axes: Any, atoms: list[Fact], length: int) -> None:
    places = {stop: (x, y) for stop, x, y in rows(atoms, "place")}
    following = dict(rows(atoms, "go"))
    for first in (to for start, to in rows(atoms, "go") if start == 0):
        route = [0, first]
        while route[-1] != 0:
            route.append(following[route[-1]])
        axes.plot(*zip(*(places[stop] for stop in route), strict=True), marker="o", markersize=4)
    axes.plot(*places[0], "ks", markersize=8)
    axes.set(title=f"A colour for each van: length {length}", aspect="equal", xticks=[], yticks=[])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--hunch", type=Path, default=ROOT / "target/release/hunch", help="the command that solves")
    hunch = parser.parse_args().hunch
    figure, (left, right) = plt.subplots(1, 2, figsize=(11, 3.8), width_ratios=(2, 1), layout="constrained")
    draw_shop(left, *solved(hunch, "shop-pairs"))
    draw_routes(right, *solved(hunch, "delivery-loads"))
    figure.savefig(ROOT / "docs" / "plots" / "sequences.png", dpi=90)


if __name__ == "__main__":
    main()
