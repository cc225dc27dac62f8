"""The processor time of a click: assume, read the menu as text, three sliders, and the price.

The arguments are the encoding, its number of features, and the number of clicks. Those are made twice, and timed the
second time. Every host prints the same checksum.
"""

import sys
import time

from hunch import Program, Solver, Term

SLIDERS = [(Term("length", module, 0), 1) for module in range(3)]
PRICE = Term("price", 0)


def click(solver: Solver, number: int) -> int:
    solver.assume([Term("pick", number % 30 * 10 + number % 7)])
    menu = solver.consequences_of("brave", "pick/1")
    lengths = solver.ranges(SLIDERS)[0].found
    solver.solve()
    price = solver.number(PRICE, 0)
    assert menu and lengths and price
    return len(menu.texts()) + lengths[0] + price


def main() -> None:
    program = Program()
    program.add_file(sys.argv[1])
    program.set_constant_text("n", sys.argv[2])
    solver, clicks = Solver(program), int(sys.argv[3])
    checksum = sum(click(solver, number) for number in range(clicks))
    start = time.process_time()
    checksum += sum(click(solver, number) for number in range(clicks))
    print(f"Python {1000 * (time.process_time() - start) / clicks:.2f} ms, checksum {checksum}")


if __name__ == "__main__":
    main()
