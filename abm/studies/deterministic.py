"""`abm.project`: the trajectory, λ and the stable structure."""

import math
from typing import TYPE_CHECKING, Any

import numpy as np

from abm import limits
from abm.arrays import Floats, ratio
from abm.errors import InputError
from abm.projection.growth import LongRun, long_run
from abm.projection.step import births, censuses
from abm.scenario.scenario import Scenario
from abm.scenario.settings import SEXES
from abm.scenario.viability import why_barren, why_founders_fail
from abm.studies.balance import balance_of
from abm.studies.loading import ScenarioLike, load_for_run
from abm.studies.result import Result, structure_table, table

if TYPE_CHECKING:
    from pandas import DataFrame


def project(scenario: ScenarioLike, *, steps: int | None = None) -> "Projection":
    """Take the model's steps with expected values. `steps` defaults to the scenario's."""
    return Projection(load_for_run(scenario, steps=steps))


class Growth:
    """Both λs of a scenario, and what a user should be told about them."""

    def __init__(self, scenario: Scenario) -> None:
        rates = scenario.rates
        self.balance, barren = balance_of(rates), why_barren(rates)
        self.lambda_ = self.balance.growth if self.balance else 0.0 if barren else None
        self.long_run = long_run(rates.for_lambda(), scenario.founders)
        if self.lambda_ and math.isclose(self.long_run.growth, self.lambda_, rel_tol=1e-7):
            self.long_run = LongRun(self.lambda_, self.long_run.period)
        explained = barren or why_founders_fail(rates, scenario.founders)
        self.warnings = (*scenario.warnings, *(() if explained else self._explanations()))

    def _explanations(self) -> list[str]:
        growth, period = self.long_run
        notes = []
        if self.lambda_ is None:
            notes.append(
                "No balanced state was found, so there is no lambda and no stable structure. "
                "Go by the long-run lambda."
            )
        if growth == 0:
            notes.append(
                "From these founders the population dies out: single females and males of ages "
                "that can pair stop being there at the same time. Try founders of more ages."
            )
        elif period != 1:
            rhythm = f"every {period} steps" if period else "without repeating exactly"
            notes.append(
                f"From these founders the population oscillates ({rhythm}), and does not settle "
                "to a stable structure."
            )
        if growth and self.lambda_ and growth != self.lambda_:
            notes.append(
                f"It grows by {growth:.4f} a step in the long run, not by lambda = "
                f"{self.lambda_:.4f}, which is the growth of a balanced state that these founders "
                "never reach."
            )
        return notes


class Projection(Result):
    """`plot` draws "trajectory" or "pyramid"."""

    _command = "project"
    _table_names = ("trajectory", "stable_structure", "life_table")

    def __init__(self, scenario: Scenario) -> None:
        self.scenario = scenario
        self._counts, self._last_structure = _follow(scenario)
        growth = Growth(scenario)
        self._balance, self._period = growth.balance, growth.long_run.period
        self.lambda_: float | None = growth.lambda_
        """The balanced state's growth per step: 0 if it cannot reproduce, None if there is none."""
        self.long_run_lambda: float = growth.long_run.growth
        """The mean growth per step that the founders reach."""
        self.warnings = growth.warnings

    @property
    def trajectory(self) -> "DataFrame":
        """Expected females, males and couples at each census."""
        females, males, couples = self._counts
        steps = np.arange(len(females))
        columns = {"females": females, "males": males, "couples": couples}
        return table({"step": steps, **columns, "total": females + males})

    @property
    def stable_structure(self) -> "DataFrame":
        """The balanced state's share of individuals by sex, pairing status and age."""
        return structure_table(self.scenario.rates, share=self._shares())

    @property
    def life_table(self) -> "DataFrame":
        """By sex and age. Fertility is young of the same sex per individual when balanced."""
        lives = self.scenario.rates.lives
        return table(
            {
                "sex": np.repeat(["female", "male"], [life.max_age + 1 for life in lives]),
                "age": np.concatenate([np.arange(life.max_age + 1) for life in lives]),
                "survival": np.concatenate([life.survival for life in lives]),
                "survivorship": np.concatenate([life.survivorship for life in lives]),
                "fertility": np.concatenate([self._fertility(0), self._fertility(1)]),
            }
        )

    def _shares(self) -> Floats:
        rates = self.scenario.rates
        if self._balance is None:
            return np.full((2, 2, rates.ages), np.nan)
        return self._balance.state.structure(rates)

    def _fertility(self, sex: int) -> Floats:
        rates = self.scenario.rates
        life = rates.lives[sex]
        if self._balance is None:
            return np.full(life.max_age + 1, np.nan)
        young = np.zeros(life.max_age + 1)
        young[life.breeding] = births(rates, self._balance.state)[sex].sum(axis=(0, 2 - sex))
        return ratio(young, self._shares()[sex].sum(axis=0)[: life.max_age + 1])

    def _summary(self) -> dict[str, Any]:
        lives, shares = self.scenario.rates.lives, self._shares()
        adults = [shares[sex, :, life.breeding].sum() for sex, life in enumerate(lives)]
        summary = {
            "steps": self.scenario.settings.run.steps,
            "lambda": self.lambda_,
            "long_run_lambda": self.long_run_lambda,
            "period": self._period,
            "adult_male_share": adults[1] / sum(adults),
            "trajectory": dict(zip(("females", "males", "couples"), self._counts, strict=True)),
        }
        for sex, (name, life) in enumerate(zip(SEXES, lives, strict=True)):
            single, paired = shares[sex, :, : life.max_age + 1]
            summary[name] = {
                "life_expectancy": life.survivorship.sum() - 0.5,
                "fertility": self._balance and self._fertility(sex),
                "stable_structure": self._balance and {"single": single, "paired": paired},
                "adults_paired": paired.sum() / adults[sex],
            }
        return summary


def _follow(scenario: Scenario) -> tuple[Floats, Floats]:
    """Counts by [females, males or couples, census], and the structure at the last census."""
    steps = scenario.settings.run.steps
    counts = np.empty((3, steps + 1))
    for step, state in enumerate(censuses(scenario.rates, scenario.founders)):
        counts[:, step] = state.counts()
        if counts[:2, step].sum() > limits.PROJECTED_TOTAL:
            raise InputError(
                f"{scenario.origin}: run.steps is {steps:,}, but the population passes "
                f"{limits.PROJECTED_TOTAL:.0e} at step {step:,}, too many to count. Use fewer "
                "steps, or set density.capacity."
            )
        if step == steps:
            break
    return counts, state.structure(scenario.rates)
