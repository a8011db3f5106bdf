"""The button that saves the scenario, in the folder that the dashboard was started in."""

import re
from pathlib import Path

import solara

from abm.dashboard.widgets import box, in_words, notice, text
from abm.errors import InputError
from abm.files import create_text_file
from abm.scenario.scenario import Scenario

_PLAIN_NAME = re.compile(r"\w[\w .()-]{0,99}")
_WINDOWS_DEVICE = re.compile(r"(con|prn|aux|nul|com\d|lpt\d) *(\..*)?", re.IGNORECASE)


def save(scenario: Scenario, folder: Path, name: str) -> Path:
    name = name.strip()
    if not _PLAIN_NAME.fullmatch(name) or _WINDOWS_DEVICE.fullmatch(name):
        raise InputError(
            f'"{name[:100]}" cannot name the file. Give a name without a folder, in up to 100 '
            "letters, digits, spaces and hyphens, such as my-scenario.toml."
        )
    path = folder / (name if name.lower().endswith(".toml") else f"{name}.toml")
    try:
        create_text_file(path, scenario.to_toml())
    except FileExistsError:
        raise InputError(f"{path} already exists, and was left alone. Pick another name.") from None
    except OSError as error:
        raise InputError(
            f"{path} cannot be written ({error.strerror}). Start the dashboard in a folder that "
            "you can write to."
        ) from None
    return path


@solara.component
def Saving(scenario: Scenario, name: solara.Reactive[str]) -> None:
    outcome: solara.Reactive[tuple[str, str] | None] = solara.use_reactive(None)

    def on_click() -> None:
        try:
            path = save(scenario, Path.cwd(), name.value)
            outcome.set((f'Saved {path}. To run it: abm run "{path.name}"', "note"))
        except Exception as error:
            outcome.set((in_words(error), "problem"))

    with box("saving card", "section"):
        text("Keep this scenario", "h2")
        with box("buttons"):
            solara.InputText("File name", value=name, continuous_update=True)
            solara.Button("Save", on_click=on_click, color="primary")
        if outcome.value:
            notice(*outcome.value)
