"""Each result in a biologist's words: a module for each command, with `blocks(summary)`."""

from importlib import import_module

from abm.report.blocks import Block, Summary, Text
from abm.report.wording import printable


def blocks(summary: Summary) -> list[Block]:
    title = Text(printable(summary["name"]), strong=True)
    if summary["command"].startswith("classic"):
        from abm.report.classic.summaries import classic_blocks

        return [title, *classic_blocks(summary)]
    return [title, *import_module(f"{__name__}.{summary['command']}").blocks(summary)]
