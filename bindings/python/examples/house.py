"""Stores the things of two people in cabinets, and the cabinets in rooms. The argument is the folder of house.lp."""

import sys
from collections import defaultdict
from pathlib import Path

import hunch

BELONGINGS = {
    "Ann": ["skis", "tent", "boots", "rope", "helmet", "stove", "map"],
    "Bob": ["cello", "scores", "lamp", "kettle"],
}


def find_layout(encodings: Path) -> hunch.Model | None:
    with hunch.Program() as program:
        program.add_file(encodings / "house.lp")
        program.add_file(encodings / "house-directives.lp")
        for person, things in BELONGINGS.items():
            program.add_rows("thing", things)
            program.add_rows("owner", [(thing, person) for thing in things])
        program.add_rows("long", ["skis", "cello"])
        program.add_rows("cabinet", range(1, 6))
        program.add_rows("room", range(1, 4))
        with hunch.Solver(program) as solver:
            solver.on_warning(lambda warning: print(warning, file=sys.stderr))
            solver.set_time_limit(60)
            return solver.solve()


def show(layout: hunch.Model) -> None:
    contents, rooms = defaultdict(list), defaultdict(list)
    for thing, cabinet in layout.rows("in", 2):
        contents[cabinet].append(thing)
    for cabinet, room in sorted(layout.rows("at", 2)):
        rooms[room].append(cabinet)
    for room, cabinets in sorted(rooms.items()):
        print(f"Room {room}")
        for cabinet in cabinets:
            size = "high" if hunch.Term("high", cabinet) in layout else "small"
            print(f"  {size} cabinet {cabinet}: {', '.join(contents[cabinet])}")
    print(f"{sum(map(len, contents.values()))} things are in {len(contents)} cabinets in {len(rooms)} rooms.")


if __name__ == "__main__":
    try:
        found = find_layout(Path(sys.argv[1] if len(sys.argv) > 1 else "examples-c/encodings"))
    except hunch.Error as failure:
        sys.exit(str(failure))
    if found is None:
        sys.exit("The things do not fit.")
    show(found)
