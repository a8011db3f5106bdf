"""The scenario that each new page starts from: Solara gives a page no arguments."""

from abm.scenario.scenario import Scenario

scenario: Scenario
