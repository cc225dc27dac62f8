"""The options of a `Control`, as a tree."""

from __future__ import annotations

from typing import Any

from ._options import DEFAULTS, GROUPS, Settings


class Configuration:
    """A group of options, which are its attributes. Their values read as strings, and count from the next search on."""

    _settings: Settings
    _group: str

    def __init__(self, settings: Settings, group: str = "") -> None:
        vars(self).update(_settings=settings, _group=group)

    @property
    def keys(self) -> list[str]:
        """The names of the options and of the groups below."""
        return [*([] if self._group else filter(None, GROUPS)), *GROUPS[self._group]]

    @property
    def is_array(self) -> bool:
        """Whether the group has an entry for each thread. In Hunch, all of those are the same one."""
        return self._group == "solver"

    def __len__(self) -> int:
        return int(dict(self._settings.plan.solver).get("threads", 1)) if self.is_array else 0

    def __getitem__(self, index: int) -> Configuration:
        if not 0 <= index < len(self):
            raise IndexError("invalid index")
        return self

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_") or name not in self.keys:
            raise AttributeError(f"no attribute: {name}")
        return (
            Configuration(self._settings, name) if name in GROUPS else self._settings.values.get(name, DEFAULTS[name])
        )

    def __setattr__(self, name: str, value: object) -> None:
        if name not in GROUPS[self._group]:
            raise AttributeError(f"no attribute: {name}")
        self._settings.set(name, str(value))

    def description(self, name: str) -> str:
        """Tells which option of the command line this is."""
        if name not in self.keys:
            raise RuntimeError(f"no attribute: {name}")
        return f"The {name} options" if name in GROUPS else f"The option --{name.replace('_', '-')}"
