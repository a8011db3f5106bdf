"""`abm.simulate`: replicates and their risks, beside the projection."""

from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from abm import limits
from abm.arrays import Floats
from abm.errors import InputError
from abm.studies.caveats import left_out
from abm.studies.cluster import Scheduler
from abm.studies.deterministic import Projection
from abm.studies.intervals import Estimate, Interval, wilson
from abm.studies.loading import ScenarioLike, load_for_run
from abm.studies.replicates import Replicates, choose_engine
from abm.studies.result import Result, structure_table, table
from abm.studies.seeds import fresh_seed
from abm.studies.tally import Tally
from abm.studies.workers import Progress, open_workers

if TYPE_CHECKING:
    from pandas import DataFrame

    from abm.agents.model import TwoSexModel

_QUANTILES = (0.025, 0.05, 0.25, 0.5, 0.75, 0.95, 0.975)
_SERIES = ("females", "males", "couples", "total")
_SAMPLE_TRAJECTORIES = 100
_THRESHOLDS = 200


def simulate(
    scenario: ScenarioLike,
    *,
    steps: int | None = None,
    replicates: int | None = None,
    seed: int | None = None,
    engine: str | None = None,
    model: "type[TwoSexModel] | None" = None,
    jobs: int | None = None,
    scheduler: Scheduler | None = None,
    all_trajectories: bool = False,
    progress: Progress | None = None,
) -> "Simulation":
    """Run replicates. `steps`, `replicates`, `seed` and `engine` override the scenario's `[run]`.

    `model` is a subclass of `TwoSexModel` with behaviour of your own. `jobs` is the number of
    workers, and `scheduler` a Dask client or its address; neither changes the result. Whole
    trajectories are kept for the first 100 replicates, or for `all_trajectories`. `progress` is
    called with the share done.
    """
    scenario = load_for_run(scenario, steps=steps, replicates=replicates, seed=seed, engine=engine)
    given = scenario.settings.run
    seed = fresh_seed() if given.seed is None else given.seed
    engine = choose_engine(given.engine, model, "compiled")
    scenario = load_for_run(scenario, seed=seed, engine=engine)
    keep = given.replicates if all_trajectories else _SAMPLE_TRAJECTORIES
    if keep * (given.steps + 1) > limits.TRAJECTORY_ROWS:
        raise InputError(
            f"All trajectories would be {keep * (given.steps + 1):,} rows, but the limit is "
            f"{limits.TRAJECTORY_ROWS:,}. Use fewer replicates or steps, or keep only the sample."
        )

    projection = Projection(scenario)
    typical_size = np.minimum(projection._counts[:2].sum(axis=0), given.max_agents).mean()
    plan = Replicates(scenario, given.steps, given.steps, seed, engine, model, float(typical_size))
    tally = None
    with open_workers(engine, plan.seconds_each * given.replicates, jobs, scheduler) as workers:
        batches = plan.batches(range(given.replicates))
        for part in workers.in_order(partial(_tally_batch, plan, keep), batches):
            tally = part if tally is None else tally.__iadd__(part)
            if progress:
                progress(tally.replicates / given.replicates)
    assert tally is not None
    return Simulation(projection, plan, tally)


def _tally_batch(plan: Replicates, keep: int, numbers: range) -> Tally:
    quasi_extinction = plan.scenario.settings.run.quasi_extinction
    return Tally.of(plan.run(numbers), quasi_extinction, keep - numbers.start)


class Simulation(Result):
    """`plot` draws "population", "extinction", "thresholds" or "pyramid"."""

    _command = "run"
    _table_names = ("by_step", "extinction", "thresholds", "structure", "trajectories")

    def __init__(self, projection: Projection, plan: Replicates, tally: Tally) -> None:
        self._tally, self._model = tally, plan.model
        self.scenario, self.projection = projection.scenario, projection
        self.seed, self.engine, self.replicates = plan.seed, plan.engine, tally.replicates
        self.lambda_ = projection.lambda_
        self.stochastic_lambda: Estimate = tally.growth.stochastic_lambda()
        """The exponential of the mean log growth, before capacity, of populations not extinct."""

        low, high = wilson(tally.extinct[-1], self.replicates)
        self.extinction_probability = float(tally.extinct[-1] / self.replicates)
        self.extinction_interval: Interval = float(low), float(high)
        half_gone = np.flatnonzero(2 * tally.extinct >= self.replicates)
        self.median_extinction_step = int(half_gone[0]) if len(half_gone) else None
        self.expected_minimum = tally.lowest_sum / self.replicates
        """The mean of each replicate's lowest total, census 0 included."""
        self.warnings = (*projection.warnings, *self._cautions())

    def _cautions(self) -> list[str]:
        run, cautions = self.scenario.settings.run, []
        founders = sum(int(counts.sum()) for counts in self.scenario.founders)
        if run.quasi_extinction and founders < run.quasi_extinction:
            cautions.append(
                f"The {founders:,} founders are already fewer than run.quasi_extinction "
                f"({run.quasi_extinction:,g}), so every replicate is extinct from the start."
            )
        if self._tally.weighted:
            cautions.append(
                f"{self._tally.weighted:,} of the replicates passed run.max_agents "
                f"({run.max_agents:,}), so one agent stood for several individuals. Means stay "
                "right, but spread and risk are overstated. Raise run.max_agents to avoid this."
            )
        if self._tally.revived and self.scenario.settings.releases:
            cautions.append(
                f"{self._tally.revived:,} of the replicates that count as extinct were later "
                "restored by releases. A replicate is extinct from its first failing census."
            )
        return cautions

    def _management(self) -> dict[str, Any] | None:
        if not self.scenario.rates.actions:
            return None
        harvests, shortfalls, harvested, released = self._tally.managed
        return {
            "mean_harvested": harvested / self.replicates,
            "mean_released": released / self.replicates,
            "harvests": int(harvests),
            "shortfalls": int(shortfalls),
            "replicates_with_shortfall": self._tally.with_shortfall,
        }

    @property
    def by_step(self) -> "DataFrame":
        """Means, spreads and quantiles over all replicates at each census, and the projection."""
        moments = self._tally.counts
        projected = self.projection.trajectory
        return table(
            {
                "step": projected["step"],
                **{f"mean_{name}": row for name, row in zip(_SERIES, moments.mean, strict=True)},
                **{f"sd_{name}": row for name, row in zip(_SERIES, moments.sd, strict=True)},
                "mean_total_extant": self._mean_extant(),
                **{f"total_q{level}": row for level, row in self._quantiles().items()},
                **{f"projected_{name}": projected[name] for name in _SERIES},
            }
        )

    @property
    def extinction(self) -> "DataFrame":
        """The share of replicates extinct by each census, with its 95% Wilson interval."""
        extinct = self._tally.extinct
        low, high = wilson(extinct, self.replicates)
        risk = {"probability": extinct / self.replicates, "low": low, "high": high}
        return table({"step": np.arange(len(extinct)), **risk})

    @property
    def thresholds(self) -> "DataFrame":
        """The risk that the total is below each threshold at some census."""
        return table(self._threshold_risks())

    @property
    def structure(self) -> "DataFrame":
        """At the last census: the mean of the replicates not extinct, and the projection."""
        extant = self.replicates - self._tally.extinct[-1]
        return structure_table(
            self.scenario.rates,
            simulated=self._tally.structure_sum / (extant or np.nan),
            projected=self.projection._last_structure,
        )

    @property
    def trajectories(self) -> "DataFrame":
        """Single replicates, census by census: the first 100, or all if they were asked for."""
        counts = np.concatenate(self._tally.trajectories)
        replicate, step = np.indices(counts[:, 0].shape)
        series = {name: counts[:, index].ravel() for index, name in enumerate(_SERIES[:3])}
        total = series["females"] + series["males"]
        return table(
            {"replicate": replicate.ravel() + 1, "step": step.ravel(), **series, "total": total}
        )

    def _mean_extant(self) -> Floats:
        extant = self.replicates - self._tally.extinct
        return self._tally.extant_sum / np.where(extant, extant, np.nan)

    def _quantiles(self) -> dict[str, Floats]:
        rows = self._tally.totals.quantiles(_QUANTILES)
        return {str(level): row for level, row in zip(_QUANTILES, rows, strict=True)}

    def _threshold_risks(self) -> dict[str, Any]:
        founders = max(1, sum(int(counts.sum()) for counts in self.scenario.founders))
        ladder = np.r_[
            np.geomspace(1, founders, _THRESHOLDS), np.linspace(1, founders, _THRESHOLDS)
        ]
        thresholds = np.unique([round(float(f"{size:.3g}")) for size in ladder])
        thresholds = thresholds[thresholds <= founders]
        below = self._tally.lowest.count_below(thresholds * 1.0)
        low, high = wilson(below, self.replicates)
        return {"threshold": thresholds, "risk": below / self.replicates, "low": low, "high": high}

    def _summary(self) -> dict[str, Any]:
        tally, projected = self._tally, self.projection._course()
        return {
            "steps": projected["steps"],
            "replicates": self.replicates,
            "seed": self.seed,
            "engine": self.engine,
            "model": self._model and self._model.__qualname__,
            "lambda": self.lambda_,
            "long_run_lambda": self.projection.long_run_lambda,
            "stochastic_lambda": self.stochastic_lambda._asdict(),
            "extinction": {
                "probability": self.extinction_probability,
                "interval": self.extinction_interval,
                "by_step": tally.extinct / self.replicates,
                "interval_by_step": np.transpose(wilson(tally.extinct, self.replicates)),
                "median_step": self.median_extinction_step,
                "quasi_extinction": self.scenario.settings.run.quasi_extinction,
            },
            "expected_minimum": self.expected_minimum,
            "thresholds": self._threshold_risks(),
            "mean": dict(zip(_SERIES, tally.counts.mean, strict=True)),
            "sd": dict(zip(_SERIES, tally.counts.sd, strict=True)),
            "mean_extant": self._mean_extant(),
            "quantiles": self._quantiles(),
            "projection": projected["trajectory"],
            "management": self._management(),
            "left_out": left_out(self.scenario),
            "weighted_replicates": tally.weighted,
        }
