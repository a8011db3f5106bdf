"""Extinction risk from individual males and females, beside the deterministic projection.

The names in `__all__` are the public API. Everything else may change.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from abm.errors import InputError
from abm.version import __version__

if TYPE_CHECKING:
    from abm import classic
    from abm.agents.individuals import Female, Individual, Male
    from abm.agents.model import TwoSexModel
    from abm.report.saved import open_results
    from abm.scenario.scenario import Scenario
    from abm.studies.convergence import Convergence, converge
    from abm.studies.deterministic import Projection, project
    from abm.studies.loading import load
    from abm.studies.simulation import Simulation, simulate

__all__ = [
    "Convergence",
    "Female",
    "Individual",
    "InputError",
    "Male",
    "Projection",
    "Scenario",
    "Simulation",
    "TwoSexModel",
    "__version__",
    "classic",
    "converge",
    "load",
    "open_results",
    "project",
    "simulate",
]

# Imported on first use: Mesa alone takes over a second, and `abm --help` needs none of it.
_HOMES = {
    "abm.agents.individuals": ("Female", "Individual", "Male"),
    "abm.agents.model": ("TwoSexModel",),
    "abm.report.saved": ("open_results",),
    "abm.scenario.scenario": ("Scenario",),
    "abm.studies.convergence": ("Convergence", "converge"),
    "abm.studies.deterministic": ("Projection", "project"),
    "abm.studies.loading": ("load",),
    "abm.studies.simulation": ("Simulation", "simulate"),
}


def __getattr__(name: str) -> object:
    if name == "classic":
        return import_module("abm.classic")
    for module, names in _HOMES.items():
        if name in names:
            return getattr(import_module(module), name)
    raise AttributeError(f"module 'abm' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
