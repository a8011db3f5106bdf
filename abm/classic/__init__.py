"""The models of four other papers, each with a stochastic counterpart. See docs/papers.md."""

from abm.classic.kapur_groups.result import Kapur, kapur
from abm.classic.mitra_births.result import Mitra, mitra
from abm.classic.park_couples.result import Park, park
from abm.classic.sowunmi_gestation.result import Sowunmi, sowunmi

__all__ = ["Kapur", "Mitra", "Park", "Sowunmi", "kapur", "mitra", "park", "sowunmi"]
