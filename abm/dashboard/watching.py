"""One population, stepped by the controller of Mesa's SolaraViz, and its figures."""

from collections.abc import Callable
from functools import partial

import solara
from mesa.visualization.solara_viz import ModelController
from mesa.visualization.utils import update_counter

from abm.dashboard import figures
from abm.dashboard.live import Frame, LiveModel
from abm.dashboard.pictures import picture
from abm.dashboard.preparing import Setup
from abm.dashboard.widgets import box, notice, show, text
from abm.report import wording
from abm.report.summaries.phrases import lambdas

_STRIDES = [1, 2, 5, 10]
_PAUSE_MS = 50
_FIGURES = (figures.counts, figures.pyramid, figures.who_pairs, figures.funnel)


@solara.component
def Population(first: LiveModel, stride: solara.Reactive[int]) -> None:
    """Give each `first` its own key: Mesa's controller remembers that a model has stopped."""
    model = solara.use_reactive(first)
    parameters = solara.use_reactive({"setup": first.setup})
    pause = solara.use_reactive(_PAUSE_MS)

    def stop_playing_when_replaced() -> Callable[[], None]:
        return lambda: model.peek().stop()

    solara.use_effect(stop_playing_when_replaced, [])
    with box("population"):
        with box("toolbar card"):
            ModelController(
                model,
                model_parameters=parameters,
                play_interval=pause,
                render_interval=stride,
                use_threads=solara.use_reactive(False),
            )
            with box("stride"):
                solara.Select("Steps at a time", values=_STRIDES, value=stride, dense=True)
            _Tally(model.value)
        _Figures(model.value)


@solara.component
def _Tally(model: LiveModel) -> None:
    update_counter.get()
    frame, years = model.frame, model.setup.scenario.settings.step_years
    females, males, couples = map(wording.amount, frame.counts[-1])
    with box("tally"):
        text(f"{wording.unit(years).title()} {frame.step:,}", "strong")
        text(f"Females {females}, males {males}, couples {couples}", "span")
    if model.why_stopped:
        notice(model.why_stopped, "warning")


@solara.component
def _Figures(model: LiveModel) -> None:
    update_counter.get()
    setup, frame = model.setup, model.frame
    pictures = solara.use_memo(
        lambda: [picture(partial(draw, setup=setup, frame=frame)) for draw in _FIGURES],
        [model, frame.step],
    )
    summary = solara.use_memo(setup.projection.to_dict, [setup])
    growth = ". ".join(": ".join(row) for row in lambdas(summary, "Projection's lambda"))
    captions = f"{growth}. Seed {model.run_seed}.", "", "", _funnel_caption(setup)
    with box("figures card"):
        for drawn, caption in zip(pictures, captions, strict=True):
            show(drawn, caption)
    with box("notices"):
        for warning in (*_weight_warning(setup, frame), *setup.projection.warnings):
            notice(warning)


def _funnel_caption(setup: Setup) -> str:
    if any(search.courtship_time.any() for search in setup.scenario.rates.searches or ()):
        return "Courtships under way when a season opens are counted only if they end in offers."
    return ""


def _weight_warning(setup: Setup, frame: Frame) -> list[str]:
    if not frame.weighted:
        return []
    return [
        f"The population passed {setup.for_agents.settings.run.max_agents:,}, the most agents "
        f"shown live, so it is a sample: each agent stands for "
        f"{wording.amount(frame.census['weight'])}. Means stay right, but chance is overstated."
    ]
