"""Statistics, as nested dictionaries of floats."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any, TypeAlias

import hunch

StatisticsValue: TypeAlias = "StatisticsMap | StatisticsArray | float"


def _converted(value: Any, earlier: Any = None) -> Any:
    """A function gives the new value from the earlier one."""
    if isinstance(value, Mapping):
        merged = earlier if isinstance(earlier, StatisticsMap) else StatisticsMap()
        merged.update(value)
        return merged
    if isinstance(value, Iterable) and not isinstance(value, str):
        return StatisticsArray(map(_converted, value))
    return float(value(earlier) if callable(value) else value)


class StatisticsMap(dict[str, Any]):
    """The statistics that `on_statistics` may add to."""

    def __setitem__(self, name: str, value: Any) -> None:
        super().__setitem__(name, _converted(value, self.get(name)))

    def update(self, values: Mapping[str, Any]) -> None:  # type: ignore[override]
        """Sets each value, and merges the nested ones."""
        for name, value in values.items():
            self[name] = value


class StatisticsArray(list[Any]):
    """A list among those."""

    def append(self, value: Any | Callable[[None], float]) -> None:
        """Adds a value at the end."""
        super().append(_converted(value))

    def update(self, values: Iterable[Any]) -> None:
        """Sets the first values."""
        for place, value in enumerate(values):
            self[place : place + 1] = [_converted(value, self[place] if place < len(self) else None)]


def of_solver(now: hunch.Statistics, before: hunch.Statistics | None) -> dict[str, Any]:
    """Those of clingo's figures that Hunch has a counterpart of. The search is counted from `before` on."""

    def work(name: str) -> float:
        return float(getattr(now, name) - getattr(before, name, 0))

    program = {"atoms": float(now.facts + now.variables), "rules": float(now.facts + now.nogoods)}
    generator = {"vars": float(now.variables), "constraints": float(now.nogoods)}
    solvers = {"choices": work("decisions"), "conflicts": work("conflicts"), "restarts": work("restarts")}
    return {"problem": {"lp": program, "generator": generator}, "solving": {"solvers": solvers}}
