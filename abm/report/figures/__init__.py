"""Each result's figures: a module for each command, with `figures(findings)`."""

from importlib import import_module

from matplotlib.axes import Axes

from abm.errors import InputError
from abm.report import style
from abm.report.findings import Figures, Findings
from abm.studies.result import Result


def _figures(result: Result) -> tuple[Figures, object]:
    if result._command.startswith("classic"):
        from abm.report.classic.figures import classic_figures  # Brings in SciPy's solvers.

        return classic_figures(result), result
    findings = Findings(result.to_dict(), result.tables)
    return import_module(f"{__name__}.{result._command}").figures(findings), findings


def kinds(result: Result) -> list[str]:
    return list(_figures(result)[0])


def draw(result: Result, kind: str | None, ax: Axes | None) -> Axes:
    known, findings = _figures(result)
    if kind is not None and kind not in known:
        raise InputError(
            f"kind is {kind!r}, but this result's figures are {', '.join(known)}. "
            "To draw on axes of your own, write plot(ax=...)."
        )
    if ax is None:
        import matplotlib.pyplot as plt  # Picks a window system, which saving files does not need.

        _, ax = plt.subplots(figsize=style.SIZE, layout="constrained")
    subject = known[kind or next(iter(known))](findings, ax)
    style.finish(ax, result._heading()["name"], subject)
    return ax
