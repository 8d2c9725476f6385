"""Seakeeping operability: the share of time in which a ship can carry out a mission.

The names in `__all__` are the public Python interface. Each is imported on first use, so that the
command line can start without the numerical stack.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from operability.core.errors import InputError, OperabilityWarning
from operability.core.version import __version__

if TYPE_CHECKING:
    from operability.assessment.criteria import Criterion, Mission
    from operability.report.figures import plot_comparison, plot_limits, plot_polar
    from operability.report.rao_figure import plot_raos
    from operability.report.study_page import write_report
    from operability.study.areas import Area
    from operability.study.computed import compute_raos
    from operability.study.hulls import Hull
    from operability.study.results import read_results
    from operability.study.run import run_study
    from operability.study.sea_state import respond
    from operability.study.studies import Study
    from operability.study.sweep.run import run_sweep

__all__ = [
    "Area",
    "Criterion",
    "Hull",
    "InputError",
    "Mission",
    "OperabilityWarning",
    "Study",
    "__version__",
    "compute_raos",
    "plot_comparison",
    "plot_limits",
    "plot_polar",
    "plot_raos",
    "read_results",
    "respond",
    "run_study",
    "run_sweep",
    "write_report",
]

_HOMES = {
    "Area": "study.areas",
    "Criterion": "assessment.criteria",
    "Hull": "study.hulls",
    "Mission": "assessment.criteria",
    "Study": "study.studies",
    "compute_raos": "study.computed",
    "plot_raos": "report.rao_figure",
    "plot_comparison": "report.figures",
    "plot_limits": "report.figures",
    "plot_polar": "report.figures",
    "read_results": "study.results",
    "write_report": "report.study_page",
    "respond": "study.sea_state",
    "run_study": "study.run",
    "run_sweep": "study.sweep.run",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'operability' has no attribute {name!r}")
    return getattr(import_module(f"operability.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
