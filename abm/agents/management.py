"""Harvests and releases."""

from typing import TYPE_CHECKING

from abm.agents import guards
from abm.scenario import rules

if TYPE_CHECKING:
    from abm.agents.model import TwoSexModel


def harvest(model: "TwoSexModel", action: rules.Action) -> None:
    """Take a number at random, or each with a chance. A partner is left single."""
    quarry = [
        individual
        for individual in [*model.females, *model.males]
        if rules.reaches(action, individual.sex, individual.age)
    ]
    model.events.harvests += 1
    model.events.shortfalls += action.number > model.weight * len(quarry)
    if action.share:
        taken = [individual for individual in quarry if model.chance() < action.share]
    else:
        model.rng.shuffle(quarry)
        taken = quarry[: rules.whole_number(action.number / model.weight, 0, model.chance())]
    for individual in taken:
        individual.die()
    model.events.harvested += len(taken)


def release(model: "TwoSexModel", action: rules.Action, total: float) -> None:
    """Add singles, spread evenly over the release's sexes and ages."""
    kinds = (model.female_class, model.male_class)[action.first_sex : action.last_sex + 1]
    classes = [(kind, age) for kind in kinds for age in range(action.youngest, action.oldest + 1)]
    each, draw = rules.released_per_class(action, total) / model.weight, model.chance()
    guards.check_agents(model.simulated + int(each * len(classes)))
    for index, (kind, age) in enumerate(classes):
        for _ in range(rules.whole_number(each, index, draw)):
            kind(model, age)
            model.events.released += 1
