"""Where the names of released modules live now, so that each stays importable from its old path."""

import importlib
import sys
from collections.abc import Callable, Sequence
from importlib.machinery import ModuleSpec, PathFinder
from types import ModuleType
from typing import Any

# By released module, the modules that have its names. `name=module:other` is one renamed.
HOMES: dict[str, tuple[str, ...]] = {
    "flows.beta_study": ("regwacc.evidence.beta_study",),
    "flows.cli": ("regwacc_app.cli", "GROUPS=regwacc_app.cli:GROUPS"),
    "flows.cli.assets": ("regwacc_app.cli.assets", "regwacc.assets.pricing"),
    "flows.cli.data": ("regwacc_app.cli.data",),
    "flows.cli.evidence": ("regwacc_app.cli.evidence",),
    "flows.cli.options": ("regwacc_app.cli.options", "together=regwacc_app.cli.options:all_of"),
    "flows.cli.output": ("regwacc_app.cli.output", "regwacc_app.cli.set_table"),
    "flows.cli.pipeline": ("regwacc_app.cli.pipeline",),
    "flows.cli.sets": ("regwacc_app.cli.sets",),
    "flows.cli.tree": ("regwacc_app.cli.tree",),
    "flows.importing": ("regwacc.intake.importing",),
    "flows.intake": ("regwacc.intake.arrival",),
    "flows.load": ("regwacc.intake.load",),
    "flows.locking": ("regwacc.intake.locking", "turn=regwacc.intake.locking:home_lock"),
    "flows.publish": ("regwacc.report.publishing", "regwacc.retired"),
    "flows.pull": ("regwacc.intake.pull",),
    "flows.status": ("regwacc.analysis.status",),
    "flows.steps": ("regwacc.report.publishing",),
    "regwacc.api": ("regwacc.sets.choosing", "regwacc.analysis.sql"),
    "regwacc.assets.sectors": (
        "regwacc.assets.working_capital", "regwacc.assets.yearly_waccs",
        "spans=regwacc.retired:spans",
    ),
    "regwacc.check": ("regwacc.analysis.check",),
    "regwacc.derivation": ("regwacc.sets.derivation",),
    "regwacc.diff": ("regwacc.analysis.diff",),
    "regwacc.explain": ("regwacc.analysis.explain",),
    "regwacc.figure": ("regwacc.figures.figure",),
    "regwacc.formulas": ("regwacc.figures.formulas", "regwacc.figures.results", "regwacc.retired"),
    "regwacc.market": ("regwacc.market.known",),
    "regwacc.market_debt": ("regwacc.sets.market_debt",),
    "regwacc.method": ("regwacc.method.model",),
    "regwacc.method_checks": ("regwacc.method.checks", "regwacc.method.conversion"),
    "regwacc.method_file": ("regwacc.method.file",),
    "regwacc.notation": ("regwacc.figures.notation",),
    "regwacc.notes": ("regwacc.sets.remarks", "regwacc.retired"),
    "regwacc.parameter_set": ("regwacc.sets.parameter_set",),
    "regwacc.printed": ("regwacc.sets.printed",),
    "regwacc.ratings": ("regwacc.market.ratings",),
    "regwacc.report": ("regwacc.report.rendering",),
    "regwacc.report.drawing": ("regwacc.report.altair_charts",),
    "regwacc.report.prose": ("regwacc.retired",),
    "regwacc.rules": ("regwacc.method.rules",),
    "regwacc.rules.arithmetic": ("regwacc.method.rules.arithmetic",),
    "regwacc.rules.base": ("regwacc.method.rules.base", "regwacc.retired"),
    "regwacc.rules.betas": ("regwacc.method.rules.betas",),
    "regwacc.rules.rates": ("regwacc.method.rules.rates",),
    "regwacc.rules.spreads": (
        "regwacc.method.rules.spreads", "HOW=regwacc.figures.notes:GET_EDITIONS",
    ),
    "regwacc.sensitivity": ("regwacc.analysis.sensitivity",),
    "regwacc.tabular": ("regwacc.report.tabular",),
    "regwacc.yields": (
        "regwacc.market.yields", "regwacc.market.rate_warnings",
        "HOW=regwacc.figures.notes:GET_RATES",
    ),
}  # fmt: skip


def _renamed(old_module: str) -> dict[str, str]:
    return dict(entry.split("=") for entry in HOMES[old_module] if "=" in entry)


def _modules(old_module: str) -> list[str]:
    return [entry for entry in HOMES[old_module] if "=" not in entry]


def _home(old_module: str, name: str) -> tuple[ModuleType, str] | None:
    """The module that has it now, and its name there."""
    if renamed := _renamed(old_module).get(name):
        module, _, new_name = renamed.partition(":")
        return importlib.import_module(module), new_name
    if name.startswith("__"):
        return None
    modules = map(importlib.import_module, _modules(old_module))
    return next(((module, name) for module in modules if name in vars(module)), None)


def old_names(old_module: str) -> Callable[[str], Any]:
    """The `__getattr__` of a released module, which finds the names that have left it."""

    def find(name: str) -> Any:
        if name == "__all__":  # for `import *`
            modules = [sys.modules[old_module], *map(importlib.import_module, _modules(old_module))]
            names = {name for module in modules for name in vars(module)} | {*_renamed(old_module)}
            return sorted(name for name in names if not name.startswith("_"))
        if _is_module(old_module, name):
            return importlib.import_module(f"{old_module}.{name}")
        if home := _home(old_module, name):
            return getattr(*home)
        raise AttributeError(f"module '{old_module}' has no attribute '{name}'")

    return find


def _is_module(package: str, name: str) -> bool:
    """Asked first, or `from regwacc.method import file` would import the modules above it."""
    paths = vars(sys.modules[package]).get("__path__", ())
    return f"{package}.{name}" in HOMES or bool(PathFinder.find_spec(name, list(paths)))


def _is_there(name: str, path: Sequence[str] | None) -> bool:
    """A folder that an update has left behind, with only cached bytecode in it, does not count."""
    spec = PathFinder.find_spec(name, path)
    return bool(spec and spec.origin)


class OldModule(ModuleType):
    """Stands in for a released module that is gone. Setting a name sets it in its new home."""

    def __init__(self, name: str) -> None:
        super().__init__(name)
        vars(self)["_replaced"] = {}

    def __setattr__(self, name: str, value: Any) -> None:
        home = None if isinstance(value, ModuleType) else _home(self.__name__, name)
        if home:
            self._replaced.setdefault(name, getattr(*home))
            setattr(*home, value)
        else:
            super().__setattr__(name, value)

    def __delattr__(self, name: str) -> None:
        """This is how a test's patch is undone."""
        if name in self._replaced:
            setattr(self, name, self._replaced[name])
        else:
            super().__delattr__(name)


class OldPaths:
    """An import hook for the released modules that are gone."""

    def find_spec(self, name: str, path: Sequence[str] | None, *_: object) -> ModuleSpec | None:
        if name not in HOMES or _is_there(name, path):
            return None
        is_package = any(other.startswith(f"{name}.") for other in HOMES)
        return ModuleSpec(name, self, is_package=is_package)  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> ModuleType:
        return OldModule(spec.name)

    def exec_module(self, module: ModuleType) -> None:
        vars(module)["__getattr__"] = old_names(module.__name__)
