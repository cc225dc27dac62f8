"""The part of Hunch's C API that the oracle needs."""

import ctypes
from ctypes import POINTER, byref, c_char_p, c_int32, c_int64, c_size_t, c_uint64, c_void_p
from pathlib import Path

from .case import Answer, Settings

VALUES = {False: 0, True: 1, None: 3}


class Core(ctypes.Structure):
    _fields_ = (("count", c_size_t), ("positions", POINTER(c_uint64)))


class HunchError(Exception):
    def __init__(self, message: str) -> None:
        self.message = message


class Library:
    def __init__(self, path: Path) -> None:
        self.c = ctypes.CDLL(str(path))
        self.c.hunch_error_message.restype = c_char_p
        self.c.hunch_list_count.restype = c_size_t
        self.c.hunch_model_cost_count.restype = c_size_t
        self.c.hunch_model_costs.restype = POINTER(c_int64)
        self.error = c_void_p()
        self.error_pointer = byref(self.error)
        self.terms: dict[str, c_void_p] = {}

    def call(self, function: str, *arguments: object) -> None:
        if getattr(self.c, function)(*arguments, self.error_pointer):
            message = self.c.hunch_error_message(self.error).decode()
            self.c.hunch_error_free(self.error)
            self.error.value = None
            raise HunchError(message)

    def make(self, function: str, *arguments: object) -> c_void_p:
        """Calls a function whose result is a handle."""
        handle = c_void_p()
        self.call(function, *arguments, byref(handle))
        return handle

    def term(self, text: str) -> c_void_p:
        if text not in self.terms:
            self.terms[text] = self.make("hunch_term_parse", text.encode(), c_size_t(len(text)))
        return self.terms[text]

    def take_answer(self, model: c_void_p) -> Answer | None:
        """Reads a model and frees it."""
        if not model:
            return None
        c = self.c
        atoms = self.make("hunch_model_atoms", model)
        text, offsets = c_void_p(), POINTER(c_uint64)()
        self.call("hunch_list_format", atoms, byref(text), byref(offsets))
        # Each text ends with a NUL, and the last offset is the size of them all.
        shown = ctypes.string_at(text, offsets[c.hunch_list_count(atoms)]).decode().split("\0")[:-1]
        levels = c.hunch_model_cost_count(model)
        answer = Answer(frozenset(shown))
        if levels:
            answer = Answer(
                answer.atoms, tuple(c.hunch_model_costs(model)[:levels]), c.hunch_model_is_optimal(model) != 0
            )
        c.hunch_list_free(atoms)
        c.hunch_model_free(model)
        if len(shown) != len(answer.atoms):
            raise HunchError("a model lists an atom twice")
        return answer


class Program:
    def __init__(self, library: Library, text: str) -> None:
        self.library = library
        self.handle = library.make("hunch_program_new")
        try:
            library.call("hunch_program_add_text", self.handle, b"oracle.lp", text.encode(), c_size_t(len(text)))
        except HunchError:
            self.close()
            raise

    def close(self) -> None:
        self.library.c.hunch_program_free(self.handle)


class Solver:
    def __init__(self, program: Program, settings: Settings) -> None:
        self.library = library = program.library
        options = library.make("hunch_options_new")
        try:
            for name, value in settings:
                library.call("hunch_options_set", options, name.encode(), value.encode())
            self.handle = library.make("hunch_solver_new", program.handle, options)
        finally:
            library.c.hunch_options_free(options)

    def solve(self) -> Answer | None:
        return self.library.take_answer(self.library.make("hunch_solver_solve", self.handle))

    def consequences(self, kind: str) -> Answer | None:
        return self.library.take_answer(self.library.make(f"hunch_solver_{kind}_consequences", self.handle))

    def assume(self, assumptions: list[tuple[str, bool]]) -> None:
        count = len(assumptions)
        atoms = (c_void_p * count)(*(self.library.term(atom) for atom, _ in assumptions))
        values = (c_int32 * count)(*(VALUES[value] for _, value in assumptions))
        self.library.call("hunch_solver_assume", self.handle, atoms, values, c_size_t(count))

    def set_external(self, atom: str, value: bool | None) -> None:
        self.library.call("hunch_solver_set_external", self.handle, self.library.term(atom), VALUES[value])

    def core(self, minimal: bool) -> list[int]:
        handle = self.library.make("hunch_solver_minimal_core" if minimal else "hunch_solver_core", self.handle)
        core = ctypes.cast(handle, POINTER(Core)).contents
        positions: list[int] = core.positions[: core.count]
        self.library.c.hunch_core_free(handle)
        return positions

    def close(self) -> None:
        self.library.c.hunch_solver_free(self.handle)
