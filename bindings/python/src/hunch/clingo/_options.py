"""clingo's options: their names and defaults, a command line of them, and what they become in Hunch."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Literal

import hunch


def _table(text: str) -> dict[str, str]:
    return dict(entry.split("=") for entry in text.split())


# The groups of `Control.configuration`. Most options only tune clingo's search, so they are stored and not read.
GROUPS = {
    "solve": _table("""
        solve_limit=umax,umax parallel_mode=1,compete global_restarts=no distribute=conflict,global,4,4194303
        integrate=gp,1024,all enum_mode=auto project=no models=-1 opt_mode=opt opt_stop=no"""),
    "asp": _table("trans_ext=dynamic eq=3 backprop=0 supp_models=0 no_ufs_check=0 no_gamma=0 eq_dfs=0 dlp_old_map=0"),
    "solver": _table("""
        opt_strategy=bb,lin opt_usc_shrink=no opt_heuristic=no restart_on_model=0 lookahead=no heuristic=vsids,92
        init_moms=1 score_res=auto score_other=all sign_def=asp sign_fix=0 berk_huang=0 vsids_acids=0 vsids_progress=no
        nant=0 dom_mod=no save_progress=160 init_watches=least update_mode=propagate acyc_prop=1 seed=1
        no_lookback=false forget_on_step=no strengthen=recursive,all,yes otfs=2 update_lbd=less,0 update_act=0
        reverse_arcs=0 contraction=no loops=shared partial_check=no sign_def_disj=asp rand_freq=0 rand_prob=no
        restarts=l,60 reset_restarts=no local_restarts=1 counter_restarts=no block_restarts=no shuffle=no
        deletion=basic,50,activity del_grow=no del_cfl=+,2000,100,20 del_init=3,10,4294967285 del_estimate=1
        del_max=2000000,0 del_glue=2,0 del_on_restart=0"""),
    "": _table(
        "configuration=auto share=auto learn_explicit=0 sat_prepro=no stats=0 parse_ext=false parse_maxsat=false"
    ),
}
DEFAULTS = {name: value for group in GROUPS.values() for name, value in group.items()}

_HUNCH = ("grounding", "directives", "integers", "unsigned", "restart_interval", "memory_limit", "threads")
_HUNCH_SWITCHES = ("all_atoms", "random_ties")
_NAMES = {*DEFAULTS, *_HUNCH, *_HUNCH_SWITCHES, "const", "warn", "tester", "single_shot", "keep_facts"}
_NAMES |= {"preserve_facts", "output_debug", "rewrite_minimize", "verbose"}
# These take a value only after `=`.
_ALONE = {
    *_HUNCH_SWITCHES, "single_shot", "keep_facts", "rewrite_minimize", "verbose", "project", "stats", "backprop",
    "supp_models", "no_ufs_check", "no_gamma", "eq_dfs", "dlp_old_map", "restart_on_model", "lookahead", "init_moms",
    "sign_fix", "berk_huang", "vsids_acids", "nant", "save_progress", "no_lookback", "otfs", "update_lbd", "update_act",
    "reverse_arcs", "local_restarts", "del_estimate", "learn_explicit", "sat_prepro", "parse_ext", "parse_maxsat",
    "partial_check",
}  # fmt: skip
_LETTERS = _table("n=models c=const t=parallel_mode W=warn e=enum_mode s=stats r=restarts d=deletion V=verbose")
_OFF = ("0", "no", "false", "off")
_REFUSED = ("supp_models", "no_ufs_check", "rewrite_minimize")
_WARNINGS = {
    "atom-undefined": hunch.WarningKind.UNDEFINED_ATOM,
    "operation-undefined": hunch.WarningKind.UNDEFINED_OPERATION,
    "idle-directive": hunch.WarningKind.IDLE_DIRECTIVE,
    "other": hunch.WarningKind.OTHER,
    # Hunch has no kinds of their own for these.
    "file-included": None,
    "variable-unbounded": None,
    "global-variable": None,
}


@dataclass(frozen=True)
class Plan:
    """What the options ask for."""

    # Those of `hunch.Solver`. A change to these needs a new solver, and a change to the rest does not.
    solver: tuple[tuple[str, str], ...] = ()
    opt_mode: str = "opt"
    cost_bound: tuple[int, ...] = ()
    enum_mode: Literal["auto", "brave", "cautious"] = "auto"
    models: int = -1
    conflicts: int | None = None
    good_enough: tuple[int, ...] = ()


@dataclass
class Settings:
    """The options that have been given."""

    values: dict[str, str] = field(default_factory=dict)
    constants: list[tuple[str, str]] = field(default_factory=list)
    muted: set[hunch.WarningKind | None] = field(default_factory=set)
    plan: Plan = Plan()

    def set(self, name: str, value: str) -> None:
        if name == "project":
            mode = value.partition(",")[0].lower()
            tuning = int(mode) >> 1 if mode.isdigit() else 3
            value = "no" if mode in _OFF else f"{mode if mode in ('show', 'project') else 'auto'},{tuning}"
        elif name == "parallel_mode" and "," not in value:
            value += ",compete"
        values = {**self.values, name: value}
        try:
            self.plan = _plan(tuple(values.items()))
        except ValueError as error:
            raise RuntimeError(f"'{value}' invalid value for: '{name.replace('_', '-')}': {error}") from None
        self.values = values

    def read(self, arguments: Iterable[str]) -> None:
        """Takes a command line."""
        words = iter(arguments)
        for word in words:
            name, value = _option(word)
            if value is None:
                value = "auto" if name == "project" else "1" if name in _ALONE else next(words, None)
            if value is None:
                raise RuntimeError(f"the option '{word}' requires a value")
            if name == "const":
                constant, _, term = value.partition("=")
                self.constants.append((constant.strip(), term))
            elif name == "warn":
                self._warn(value)
            else:
                self.set(name, value)

    def _warn(self, value: str) -> None:
        if value in ("none", "all"):
            self.muted = set(hunch.WarningKind) if value == "none" else set()
        elif value.removeprefix("no-") not in _WARNINGS:
            raise RuntimeError(f"'{value}' invalid value for: 'warn'")
        else:
            (self.muted.add if value.startswith("no-") else self.muted.discard)(_WARNINGS[value.removeprefix("no-")])


def _option(word: str) -> tuple[str, str | None]:
    """The full name, and the value if it is in the same word."""
    if word.isdigit():
        return "models", word
    if word[:1] == "-" and word[1:2] in _LETTERS:
        return _LETTERS[word[1]], word[2:].removeprefix("=").strip() or None
    written, equals, value = word.removeprefix("--").partition("=")
    prefix = written.replace("-", "_")
    if word.startswith("--"):
        names = [prefix] if prefix in _NAMES else [name for name in _NAMES if name.startswith(prefix)]
        if len(names) == 1:
            return names[0], value if equals else None
        if prefix.removeprefix("no_") in DEFAULTS:
            return prefix.removeprefix("no_"), "no"
    raise RuntimeError(f"unknown option: '{written}'")


@lru_cache(maxsize=256)
def _plan(given: tuple[tuple[str, str], ...]) -> Plan:
    """Raises `ValueError` for a value that makes no sense."""
    values = dict(given)
    first = {name: value.partition(",")[0].lower() for name, value in given}
    if any(first.get(name, "no") not in _OFF for name in _REFUSED):
        raise ValueError("Hunch does not support this option")
    solver = {name: values[name] for name in (*_HUNCH, "seed") if name in values}
    solver |= {name: str(first[name] not in _OFF).lower() for name in _HUNCH_SWITCHES if name in first}
    if first.get("project", "no") != "no":
        solver["project"] = first["project"]
    if "parallel_mode" in first:
        solver["threads"] = first["parallel_mode"]
    if first.get("opt_strategy", "").isdigit():
        solver["opt_strategy"] = "bb" if int(first["opt_strategy"]) < 4 else "usc"
    elif "opt_strategy" in first:
        solver["opt_strategy"] = first["opt_strategy"]
    if first.get("restarts") in ("auto", "none", "luby", "geometric", "adaptive"):
        solver["restarts"] = first["restarts"]

    enum_mode = first.get("enum_mode", "auto")
    if enum_mode not in ("auto", "bt", "record", "domrec", "brave", "cautious"):
        raise ValueError("expected auto, bt, record, domRec, brave or cautious")
    if first.get("heuristic") == "domain":
        solver["dom_mod"] = values.get("dom_mod", "no").lower()
        if enum_mode == "domrec":
            solver["enum_mode"] = "domRec"

    opt_mode = first.get("opt_mode", "opt").replace("optn", "optN")
    if opt_mode != "opt":
        solver["opt_mode"] = opt_mode
    conflicts, _, restarts = values.get("solve_limit", "umax").partition(",")
    if restarts not in ("", "umax", "-1"):
        raise ValueError("Hunch limits conflicts, but not restarts")
    # The library knows which values are right.
    hunch.Solver(hunch.Program(), **solver)
    return Plan(
        solver=tuple(sorted(solver.items())),
        opt_mode=opt_mode,
        cost_bound=tuple(map(int, values.get("opt_mode", "").split(",")[1:])),
        enum_mode="brave" if enum_mode == "brave" else "cautious" if enum_mode == "cautious" else "auto",
        models=int(values.get("models", -1)),
        conflicts=None if conflicts in ("umax", "-1", "no") else int(conflicts),
        good_enough=() if first.get("opt_stop", "no") == "no" else tuple(map(int, values["opt_stop"].split(","))),
    )
