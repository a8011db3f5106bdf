"""Each result in a biologist's words, in a module named after its command.

A module must have:

    blocks(summary) -> list[Block]   what the terminal, a notebook and the report all show

For the report it may also have these, each of which takes the `Findings`:

    answer(found) -> str             plain sentences, ahead of the blocks
    methods(found) -> list[str]      sentences on the analysis; the model's and the software's
                                     are added around them
    command(found) -> list[str]      the words after `abm` that repeat it, inside its folder
"""

from abm.report.blocks import Block, Summary, Text
from abm.report.commands import hook
from abm.report.wording import printable


def blocks(summary: Summary) -> list[Block]:
    title = Text(printable(summary["name"]), strong=True)
    return [title, *hook("summaries", summary["command"], "blocks")(summary)]
