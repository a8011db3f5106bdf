"""Running a batch of replicates in compiled code."""

from collections.abc import Callable

import numpy as np

from abm import limits
from abm.compiled.jit import entry_point, source_digest
from abm.compiled.model import Job, run_replicate
from abm.compiled.population import empty_population
from abm.compiled.search import TooManyCourtshipsError
from abm.compiled.season import empty_season
from abm.compiled.stream import STATE
from abm.compiled.tables import Records, by_sex_and_age, tables_of
from abm.errors import InputError
from abm.histories import Histories
from abm.interrupts import stop_flag
from abm.scenario.scenario import Scenario


def _make_runner(digest: str) -> Callable[[Records, Job, Histories], int]:
    @entry_point
    def run_all(streams: Records, job: Job, histories: Histories) -> int:
        for replicate in range(len(streams)):
            run_replicate(streams[replicate], job, histories, replicate)
        return len(digest)

    return run_all


_run_all = _make_runner(source_digest())


def run_replicates(scenario: Scenario, seeds: Records, steps: int, observe_from: int) -> Histories:
    """`seeds` has four random words for each replicate."""
    tables, ages = tables_of(scenario.rates), scenario.rates.ages
    job = Job(
        tables=tables,
        founders=by_sex_and_age(scenario.founders, ages).astype(np.int64),
        first_weight=scenario.weighting.first_weight(scenario.founders),
        weighting=scenario.weighting,
        observe_from=observe_from,
        population=empty_population(ages, len(tables.kinds)),
        season=empty_season(tables.mating),
        stop=stop_flag(),
    )
    histories = Histories.empty(len(seeds), steps, ages)
    try:
        _run_all(seeds.copy().view(STATE).ravel(), job, histories)
    except TooManyCourtshipsError:
        raise InputError(
            f"{scenario.origin}: a season would hold more than {limits.COURTSHIPS_EACH:,} timed "
            f"courtships for one searcher, or {limits.OFFERS:.0e} offers from one age. Lower the "
            'rates in [mating]. If everyone finds a mate, use mating.rule = "minimum".'
        ) from None
    return histories
