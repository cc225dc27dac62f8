"""The few calls of libhunch that the benchmarks need."""

import ctypes
from ctypes import POINTER, byref, c_char_p, c_int32, c_size_t, c_uint64, c_void_p
from pathlib import Path

HUNCH_VALUE_TRUE = 1


class Library:
    def __init__(self, path: Path) -> None:
        self.c = ctypes.CDLL(str(path))
        self.c.hunch_error_report.restype = c_char_p
        self.c.hunch_list_count.restype = c_size_t

    def call(self, name: str, *arguments: object) -> None:
        error = c_void_p()
        if self.c[f"hunch_{name}"](*arguments, byref(error)) != 0:
            report = self.c.hunch_error_report(error).decode()
            self.c.hunch_error_free(error)
            raise RuntimeError(report)

    def make(self, name: str, *arguments: object) -> c_void_p:
        """Calls a function that gives an owned handle."""
        handle = c_void_p()
        self.call(name, *arguments, byref(handle))
        return handle

    def solver(self, text: str) -> c_void_p:
        program, data = self.make("program_new"), text.encode()
        self.call("program_add_text", program, b"benchmark.lp", data, c_size_t(len(data)))
        solver = self.make("solver_new", program, None)
        self.c.hunch_program_free(program)
        return solver

    def term(self, text: str) -> c_void_p:
        data = text.encode()
        return self.make("term_parse", data, c_size_t(len(data)))

    def assume_true(self, solver: c_void_p, atoms: list[c_void_p]) -> None:
        count = len(atoms)
        values = (c_int32 * count)(*[HUNCH_VALUE_TRUE] * count)
        self.call("solver_assume", solver, (c_void_p * count)(*atoms), values, c_size_t(count))

    def take_atoms(self, model: c_void_p) -> frozenset[str]:
        """Reads a model, and frees it."""
        atoms, text, offsets = self.make("model_atoms", model), c_void_p(), POINTER(c_uint64)()
        self.call("list_format", atoms, byref(text), byref(offsets))
        table = ctypes.string_at(text, offsets[self.c.hunch_list_count(atoms)])
        self.c.hunch_list_free(atoms)
        self.c.hunch_model_free(model)
        return frozenset(table.decode().split("\0")[:-1])
