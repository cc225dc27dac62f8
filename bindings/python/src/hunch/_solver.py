"""Solvers."""

import os
from collections.abc import Callable, Iterable, Iterator, Mapping
from ctypes import byref, c_int32, c_int64, c_uint32, c_uint64, c_void_p
from functools import cache, lru_cache, partial
from typing import Any, Literal, NoReturn, TypeAlias, TypeVar, get_args

from . import _records
from ._callbacks import host_function, listener, with_callbacks
from ._errors import ArgumentError, Error, ErrorKind
from ._loading import is_main_thread
from ._model import Model
from ._native import c, c_label, c_string, elements, make, owner, read, sized, unsigned
from ._program import Program
from ._reasons import Reason, read_reasons
from ._records import Extent, Listing, Obstacle, Profile, ProgramWarning, Statistics, Step, Value
from ._resource import Resource, limit, milliseconds
from ._terms import AtomLike, Term, TermLike, as_atom, atom_handle, canonical, terms_of, texts_of, to_list

T = TypeVar("T")
EnumMode: TypeAlias = Literal["auto", "brave", "cautious"]
Valuation: TypeAlias = Mapping[Term, bool] | Mapping[str, bool] | Iterable[AtomLike | tuple[AtomLike, bool]]
_ENUM_MODES: tuple[EnumMode, ...] = get_args(EnumMode)


@cache
def _signal_listener() -> Any:
    """It does nothing, but Python runs the handlers of waiting signals when it is called."""
    return listener(c.hunch_progress_callback, id, id)


@lru_cache(maxsize=256, typed=True)
def _options(**settings: str | int) -> c_void_p:
    """Nothing changes them afterwards, so all threads can share them."""
    options = make(c.hunch_options_free, c.hunch_options_new)
    for name, value in settings.items():
        text = str(value).lower() if isinstance(value, bool) else str(value)
        c.hunch_options_set(options, c_string(name.replace("_", "-")), c_string(text))
    return options


def _truth(value: bool) -> int:
    """`Value.FALSE` is an object, and would count as true."""
    if value not in (False, True):
        raise TypeError(f"expected True or False, not {value!r}")
    return int(value)


def _facts(atoms: Iterable[AtomLike]) -> c_void_p:
    if isinstance(atoms, str):
        raise TypeError("expected a collection of atoms; add_group takes statements")
    return to_list(as_atom(atom).value for atom in atoms)


@lru_cache(maxsize=16)
def _parts(*parts: AtomLike) -> c_void_p:
    """Most calls name `base`, and no call changes a list."""
    return _facts(parts)


def _pairs(valuation: Valuation, complaint: str) -> list[tuple[AtomLike, bool]]:
    """An atom alone is true."""
    if isinstance(valuation, str):
        raise TypeError(complaint)
    given: Iterable[Any] = valuation.items() if isinstance(valuation, Mapping) else valuation
    return [each if isinstance(each, tuple) else (each, True) for each in given]


def _valued_atoms(pairs: list[tuple[AtomLike, bool]]) -> tuple[object, object, int]:
    """The three arguments for atoms with values. The array of atoms keeps their handles alive."""
    handles = [atom_handle(atom) for atom, _ in pairs]
    atoms: Any = (c_void_p * len(pairs))(*handles)
    atoms.handles = handles
    return atoms, (c_int32 * len(pairs))(*[_truth(value) for _, value in pairs]), len(pairs)


def _int64(number: int) -> int:
    """ctypes would wrap a number that does not fit."""
    if c_int64(number).value != number:
        raise ArgumentError(ErrorKind.INVALID_ARGUMENT, f"{number} does not fit in 64 bits")
    return number


def _copied(reader: Callable[[int], T], record: c_void_p) -> T:
    return reader(record.value or 0)


class Solver(Resource):
    """Searches for the answer sets of a program. It takes one call at a time, from any thread.

    The options are those of the command line, as in `Solver(program, seed=7, opt_mode="optN", project=True)`. The
    solver does not depend on the program afterwards.
    """

    def __init__(self, program: Program, /, **options: str | int) -> None:
        handle = make(c.hunch_solver_free, program._compile, _options(**options))
        super().__init__(handle, make(c.hunch_interrupter_free, c.hunch_solver_interrupter, handle))
        # The callbacks that the library may call.
        self._functions = program._functions.copy()
        self._on_warning: object = None
        self._on_progress: object = None
        self._hears_signals = False
        # Whether an exception, such as that of a Ctrl-C, took the place of the latest model.
        self._owes_model = False
        # None if an exception has left it open whether the library took the latest ones.
        self._assumptions: list[tuple[AtomLike, bool]] | None = []

    def __reduce__(self) -> NoReturn:
        raise TypeError("a solver cannot be copied or pickled: make another from the program")

    def _search(self, function: Callable[..., None], *arguments: object) -> None:
        """Makes a call that may ground or search."""
        handle, on_main_thread = self._handle, is_main_thread()
        # Other threads get no signals, and a daemon thread must not call back while Python exits.
        if self._on_progress is None and self._hears_signals != on_main_thread:
            c.hunch_solver_on_progress(handle, _signal_listener() if on_main_thread else None, None, None)
            self._hears_signals = on_main_thread
        with_callbacks(self._interrupter, on_main_thread, function, handle, *arguments)

    def _find(self, function: Callable[..., None], *arguments: object) -> Model | None:
        handle = make(c.hunch_model_free, self._search, function, *arguments)
        return Model(handle) if handle else None

    def __iter__(self) -> Iterator[Model]:
        """The remaining models of this search. The iterator can go on after `Stopped`."""
        return iter(self.solve, None)

    def solve(self) -> Model | None:
        """Runs to the next model, if there is one. If the program optimises, each is better than the one before."""
        if self._owes_model:
            # There is none if a new search has begun since.
            owed, self._owes_model = self.model(), False
            if owed:
                return owed
        handle = owner(c.hunch_model_free)()
        try:
            self._search(c.hunch_solver_solve, byref(handle))
            return Model(handle) if handle else None
        except BaseException:
            self._owes_model = bool(handle)
            raise

    def model(self) -> Model | None:
        """The latest model of this search. Once an optimising search is exhausted, it is marked as optimal."""
        handle = make(c.hunch_model_free, c.hunch_solver_model, self._handle)
        return Model(handle) if handle else None

    @property
    def is_exhausted(self) -> bool:
        """Whether this search is known to have no further model."""
        return bool(read(c_int32, c.hunch_solver_is_exhausted, self._handle))

    @property
    def enum_mode(self) -> EnumMode:
        """Whether a search yields answer sets, or brave or cautious consequences. Setting it starts a new search."""
        return _ENUM_MODES[read(c_int32, c.hunch_solver_enum_mode, self._handle)]

    @enum_mode.setter
    def enum_mode(self, mode: EnumMode) -> None:
        if mode not in _ENUM_MODES:
            raise ArgumentError(ErrorKind.INVALID_ARGUMENT, f"{mode!r} is none of {_ENUM_MODES}")
        c.hunch_solver_set_enum_mode(self._handle, _ENUM_MODES.index(mode))

    def assume(self, assumptions: Valuation = ()) -> None:
        """Starts a new search under these assumptions, in place of earlier ones. An atom alone is assumed true."""
        pairs = _pairs(assumptions, "assume takes a collection of assumptions")
        arguments = _valued_atoms(pairs)
        try:
            self._search(c.hunch_solver_assume, *arguments)
            self._assumptions = pairs
        except BaseException as failure:
            if not isinstance(failure, Error):
                self._assumptions = None
            raise

    def add_facts(self, atoms: Iterable[AtomLike]) -> None:
        """Adds facts to this solver's program.

        After any such change, the answers are those of a fresh solver on the changed program, and a new search starts
        from the last answer. A change that fails leaves the solver as it was.
        """
        self._search(c.hunch_solver_add_facts, _facts(atoms))

    def remove_facts(self, atoms: Iterable[AtomLike]) -> None:
        """Removes facts that were added as such, or written in `base` with plain values."""
        self._search(c.hunch_solver_remove_facts, _facts(atoms))

    def add_group(self, name: str, text: str) -> None:
        """Adds statements as a group, in place of any group that has this name."""
        self._search(c.hunch_solver_add_group, c_string(name), *sized(text))

    def remove_group(self, name: str) -> None:
        """Removes a group, with its directives."""
        self._search(c.hunch_solver_remove_group, c_string(name))

    def add_part(self, name: str, *arguments: TermLike) -> None:
        """Adds the statements under `#program name(parameters).` The rules so far apply to their atoms too."""
        self._search(c.hunch_solver_add_part, c_string(name), to_list(map(canonical, arguments)))

    def add_text(self, text: str, name: str = "<text>") -> None:
        """Adds statements to their parts, where they wait for `ground`. That goes for those of `base` too."""
        self._search(c.hunch_solver_add_text, c_label(name), *sized(text))

    def add_file(self, path: str | os.PathLike[str]) -> None:
        """The same for the statements in a file."""
        self._search(c.hunch_solver_add_file, c_string(os.fsencode(path)))

    def ground(self, parts: Iterable[AtomLike]) -> None:
        """Adds parts such as `"step(3)"` with clingo's meaning: their rules see only the atoms that exist by now."""
        if isinstance(parts, str):
            raise TypeError("ground takes a collection of parts")
        self._search(c.hunch_solver_ground, _parts(*parts))

    def set_context(self, function: Callable[..., TermLike | Iterable[TermLike]]) -> None:
        """Computes each `@name(...)` that the program has not defined, in the parts that are grounded from now on.

        The function gets the name, and then the arguments. All else is as in `Program.define_function`.
        """
        callback = host_function(function)
        self._functions.append(callback)
        c.hunch_solver_set_context(self._handle, callback, None, None)

    def to_program(self) -> Program:
        """The program with all changes so far, for solvers with other options. It has no values of externals."""
        program = object.__new__(Program)
        program._adopt(make(c.hunch_program_free, c.hunch_solver_to_program, self._handle), self._functions.copy())
        return program

    def add_nogood(self, values: Valuation) -> None:
        """Rules out, for the rest of this search, the answer sets in which all these atoms have these values."""
        self._search(c.hunch_solver_add_nogood, *_valued_atoms(_pairs(values, "add_nogood takes a collection")))

    def terms(self, listing: Listing) -> list[Term]:
        """Lists atoms, terms or declarations. The search goes on where it was."""
        return terms_of(make(c.hunch_list_free, self._search, c.hunch_solver_list, listing.value))

    def texts(self, listing: Listing) -> list[str]:
        """The same as they are written in a program, which is much faster."""
        return texts_of(make(c.hunch_list_free, self._search, c.hunch_solver_list, listing.value))

    def release_external(self, atom: AtomLike) -> None:
        """Makes an `#external` atom false for good, unless a later change gives it a rule, and starts a new search."""
        self._search(c.hunch_solver_release_external, atom_handle(atom))

    def set_external(self, atom: AtomLike, value: bool | None) -> None:
        """Sets an `#external` atom, and starts a new search. None leaves it to the search."""
        number = Value.UNASSIGNED.value if value is None else _truth(value)
        self._search(c.hunch_solver_set_external, atom_handle(atom), number)

    def core(self) -> list[tuple[AtomLike, bool]]:
        """After a search that found no answer set: assumptions to blame, with the atoms as they were given."""
        return self._blamed(make(c.hunch_core_free, c.hunch_solver_core, self._handle))

    def minimal_core(self) -> list[tuple[AtomLike, bool]]:
        """A core of which nothing can be left out. This takes up to one search for each assumption."""
        return self._blamed(make(c.hunch_core_free, self._search, c.hunch_solver_minimal_core))

    def _blamed(self, core: c_void_p) -> list[tuple[AtomLike, bool]]:
        if self._assumptions is None:
            raise Error(ErrorKind.INVALID_STATE, "the latest call of assume did not finish")
        return [self._assumptions[position] for position in _copied(_records.read_core, core)]

    def explain(self) -> list[Reason]:
        """After a search that found no answer set: a minimal set of choices and constraint instances that clash."""
        return _copied(read_reasons, make(c.hunch_reasons_free, self._search, c.hunch_solver_explain))

    def next_repair(self, kept: Iterable[AtomLike] = ()) -> list[Reason] | None:
        """After a search that found no answer set: the next minimal set of choices to give up, if there is one.

        The choices are the assumptions and the externals that were set, but for those on the `kept` atoms. A new
        search, or other kept atoms, start the listing over.
        """
        if isinstance(kept, str):
            raise TypeError("next_repair takes a collection of atoms")
        repair = make(c.hunch_reasons_free, self._search, c.hunch_solver_next_repair, to_list(map(as_atom, kept)))
        return _copied(read_reasons, repair) if repair else None

    def possible_atoms(self, name: str, arity: int, first: int = 0, count: int | None = None) -> list[Term]:
        """The atoms of a predicate that its rules could derive: all, or at most `count`, from position `first` on."""
        page = c_string(name), unsigned(arity), unsigned(first), limit(count)
        return terms_of(make(c.hunch_list_free, self._search, c.hunch_solver_possible_atoms, *page))

    def possible_texts(self, name: str, arity: int) -> list[str]:
        """All of those as they are written in a program, which is much faster."""
        page = c_string(name), unsigned(arity), 0, limit(None)
        return texts_of(make(c.hunch_list_free, self._search, c.hunch_solver_possible_atoms, *page))

    def brave_consequences(self) -> Model | None:
        """The shown atoms that are in some answer set under the assumptions, or None if there is no answer set."""
        return self._find(c.hunch_solver_brave_consequences)

    def cautious_consequences(self) -> Model | None:
        """The shown atoms that are in every answer set under the assumptions, or None if there is no answer set."""
        return self._find(c.hunch_solver_cautious_consequences)

    def consequences_of(self, mode: Literal["brave", "cautious"], predicates: str) -> Model | None:
        """Those among the atoms of some predicates, such as `"pick/1 -open/2"`, whether they are shown or not."""
        if mode not in _ENUM_MODES:
            raise ArgumentError(ErrorKind.INVALID_ARGUMENT, "consequences are brave or cautious")
        return self._find(c.hunch_solver_consequences_of, _ENUM_MODES.index(mode), c_string(predicates))

    def improve(self) -> Model | None:
        """Searches for better models until the best is proven optimal or a limit ends the call, and gives the best.

        It raises `Stopped` only while there is no model. A further call goes on from there.
        """
        self._owes_model = False
        return self._find(c.hunch_solver_improve)

    def best_models(self, most: int) -> list[Model]:
        """Up to this many models of the least costs, best first. A new search starts afterwards."""
        models = make(c.hunch_models_free, self._search, c.hunch_solver_best_models, unsigned(most))
        record = c.hunch_models.from_address(models.value)
        return [Model(c_void_p(item), models) for item in elements(c_void_p, record.items, record.count)]

    def priorities(self) -> tuple[int, ...]:
        """The priorities of the costs, highest first. This grounds the program."""
        return _copied(_records.read_integers, make(c.hunch_integers_free, self._search, c.hunch_solver_priorities))

    def lower_bounds(self) -> tuple[int, ...]:
        """For each priority, what an optimal model costs there at least. Empty until this search has a model."""
        return _copied(_records.read_integers, make(c.hunch_integers_free, c.hunch_solver_lower_bounds, self._handle))

    def set_cost_bound(self, bound: Iterable[int] = ()) -> None:
        """Starts a new search in which models cost at most this much, compared from the highest priority on."""
        costs = [_int64(most) for most in bound]
        c.hunch_solver_set_cost_bound(self._handle, (c_int64 * len(costs))(*costs), len(costs))

    def start_from(self, values: Valuation) -> None:
        """Starts a new search that tries these values first, or the atoms of a model. They give way where they must."""
        if isinstance(values, Model):
            values = [term for term in values if term.name and not term.name.startswith("#")]
        c.hunch_solver_start_from(self._handle, *_valued_atoms(_pairs(values, "start_from takes a collection")))

    def range(self, atom: AtomLike, argument: int) -> tuple[int, int] | None:
        """The least and the greatest integer that an argument has in any answer set under the assumptions, if any.

        Only atoms that agree with this one in all other arguments count. A new search starts afterwards.
        """
        least, greatest = c_int64(), c_int64()
        arguments = atom_handle(atom), unsigned(argument), byref(least), byref(greatest)
        found = read(c_int32, self._search, c.hunch_solver_range, *arguments)
        return (least.value, greatest.value) if found else None

    def ranges(self, arguments: Iterable[tuple[AtomLike, int]]) -> list[Extent]:
        """The same as `range` for many pairs of an atom and a position, which is faster than one by one.

        At a limit it gives what is known so far, or raises `Stopped` if no integer has been found. A further call goes
        on from there.
        """
        pairs = [(atom_handle(atom), unsigned(argument)) for atom, argument in arguments]
        atoms = (c_void_p * len(pairs))(*[atom for atom, _ in pairs])
        positions = (c_uint64 * len(pairs))(*[position for _, position in pairs])
        ends = (c_int64 * (4 * len(pairs)))()
        self._search(c.hunch_solver_ranges, atoms, positions, len(pairs), ends)
        found = [(low, high) if low <= high else None for low, high in zip(ends[::2], ends[1::2], strict=True)]
        return list(map(Extent, found[::2], found[1::2]))

    def number(self, atom: AtomLike, argument: int) -> int | None:
        """The integer that an argument has in the model that `solve` has just given, whether it is shown or not."""
        value = c_int64()
        found = read(c_int32, self._search, c.hunch_solver_number, atom_handle(atom), unsigned(argument), byref(value))
        return value.value if found else None

    def step(self) -> Step:
        """Takes one step: a decision with its propagation, or a conflict with its backjump."""
        self._owes_model = False
        return _copied(_records.read_step, make(c.hunch_step_free, self._search, c.hunch_solver_step))

    def value(self, atom: AtomLike) -> Value:
        """The value that an atom has now, whether it is shown or not."""
        return Value(read(c_int32, self._search, c.hunch_solver_value, atom_handle(atom)))

    def decide(self, atom: AtomLike, value: bool = True) -> None:
        """Decides an atom as a directive would, and propagates. This loses no answer set."""
        self._search(c.hunch_solver_decide, atom_handle(atom), _truth(value))

    def add_directive(self, text: str) -> int:
        """Adds one `#heuristic` statement to this solver alone, and gives its number."""
        return read(c_uint32, self._search, c.hunch_solver_add_directive, *sized(text))

    def remove_directive(self, directive: int) -> None:
        """Removes a directive from this solver alone. Its decisions stand."""
        c.hunch_solver_remove_directive(self._handle, unsigned(directive, 32))

    def best_directives(self, most: int) -> list[Step]:
        """Up to this many decisions that directives could make now, best first."""
        record = make(c.hunch_decisions_free, self._search, c.hunch_solver_best_directives, unsigned(most))
        return _copied(_records.read_decisions, record)

    def why_not(self, atom: AtomLike) -> list[Obstacle]:
        """For each directive whose head matches the atom, what keeps it from deciding the atom now."""
        record = make(c.hunch_obstacles_free, self._search, c.hunch_solver_why_not, atom_handle(atom))
        return _copied(_records.read_obstacles, record)

    def set_time_limit(self, seconds: float | None) -> None:
        """Limits the time of each later call that grounds or searches. None lifts the limit."""
        c.hunch_solver_set_time_limit(self._handle, milliseconds(seconds))

    def set_conflict_limit(self, conflicts: int | None) -> None:
        """Limits the conflicts of each later call that searches. None lifts the limit."""
        c.hunch_solver_set_conflict_limit(self._handle, limit(conflicts))

    def statistics(self) -> Statistics:
        """The totals of the work done so far."""
        return self._statistics_to_read()()

    def _statistics_to_read(self) -> Callable[[], Statistics]:
        """Taking the record is much faster than reading it."""
        record = make(c.hunch_statistics_free, c.hunch_solver_statistics, self._handle)
        return partial(_copied, _records.read_statistics, record)

    def profile(self) -> Profile:
        """The work done so far for each directive and each rule."""
        return _copied(_records.read_profile, make(c.hunch_profile_free, c.hunch_solver_profile, self._handle))

    def on_warning(self, listen: Callable[[ProgramWarning], object] | None) -> None:
        """Sets the listener for warnings, which are dropped while there is none."""
        callback = None if listen is None else listener(c.hunch_warning_callback, _records.read_warning, listen)
        c.hunch_solver_on_warning(self._handle, callback, None, None)
        self._on_warning = callback

    def on_progress(self, listen: Callable[[Statistics], object] | None) -> None:
        """Sets the listener that is called about ten times a second during a call that grounds or searches."""
        callback = None if listen is None else listener(c.hunch_progress_callback, _records.read_statistics, listen)
        c.hunch_solver_on_progress(self._handle, callback, None, None)
        self._on_progress, self._hears_signals = callback, False


def solve(text: str, /, **options: str | int) -> Iterator[Model]:
    """Yields all models of a program, each as it is found. The options are those of `Solver`."""
    with Program(text) as program:
        return iter(Solver(program, **options))
