"""The output folder, written aside first so that an interruption leaves nothing half done."""

import json
import shutil
import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from abm.errors import InputError
from abm.files import scratch_name
from abm.report import manifest
from abm.report.findings import Findings
from abm.report.manifest import SUMMARY
from abm.studies.result import Result


def check_folder(folder: Path, *, overwrite: bool) -> None:
    """Refuse now, before a long run, what `save` would refuse after it."""
    try:
        if folder.is_dir() and not overwrite and any(folder.iterdir()):
            raise InputError(
                f"{folder}: this folder already holds files. Name a new folder, or let results "
                "replace files of the same name with --overwrite (in Python, overwrite=True)."
            )
        probe = scratch_name(_nearest_existing(folder))
        probe.mkdir()
        probe.rmdir()
    except OSError as error:
        raise _unwritable(folder, error) from None


def save(result: Result, folder: Path, *, overwrite: bool) -> Path:
    check_folder(folder, overwrite=overwrite)
    staging = scratch_name(_nearest_existing(folder))
    try:
        staging.mkdir()
        _write_files(result, staging)
        with _ctrl_c_held_back():
            _move_into_place(staging, folder, result._files_read())
    except OSError as error:
        raise _unwritable(folder, error) from None
    finally:
        shutil.rmtree(staging, ignore_errors=True)
    return folder


def _nearest_existing(folder: Path) -> Path:
    return next(path for path in (folder, *folder.absolute().parents) if path.exists())


def _unwritable(folder: Path, error: OSError) -> InputError:
    return InputError(
        f"{folder}: results cannot be written here ({error.strerror}). Name another folder, or "
        "close any of its files that are open in another program."
    )


def _write_files(result: Result, folder: Path) -> None:
    # Slow to import, and `check_folder` comes before the run.
    from abm.report import csv_tables, figures
    from abm.report.page.assembly import render

    found, versions = Findings.of(result), result._versions()

    def place(name: str) -> Path:
        if not manifest.is_plain_name(name) or (folder / name).exists():
            raise ValueError(f"{name!r} cannot be the name of a file in a results folder")
        return folder / name

    tables = {
        name: csv_tables.write(frame, place(f"{name}.csv")) for name, frame in found.tables.items()
    }
    pictures = figures.pictures(found)
    for picture in pictures:
        place(f"{picture.kind}.png").write_bytes(picture.png)
    for name, text in found.input_files.items():
        place(name).write_bytes(text.encode())
    place("report.html").write_bytes(render(found, pictures, versions).encode())
    files = sorted(path.name for path in folder.iterdir())
    place(SUMMARY).write_bytes(manifest.compose(found, versions, files, tables).encode())


def _move_into_place(staging: Path, folder: Path, inputs: tuple[Path, ...]) -> None:
    if not folder.exists():
        folder.parent.mkdir(parents=True, exist_ok=True)
        staging.rename(folder)
        return
    new = sorted(staging.iterdir(), key=lambda path: path.name == SUMMARY)
    outdated = _earlier_results(folder)
    for path in {folder / path.name for path in new} - {*outdated}:
        if path.exists() and any(each.exists() and each.samefile(path) for each in inputs):
            raise InputError(
                f"{path}: is an input of this run, and a result would replace it. Nothing was "
                "saved. Name another folder."
            )
    # Windows cannot replace a file that Excel has open. Find that out before touching any.
    for path in {*outdated, *(folder / path.name for path in new)}:
        if path.exists():
            path.open("ab").close()
    for path in outdated:
        path.unlink()
    for path in new:
        path.replace(folder / path.name)


def _earlier_results(folder: Path) -> list[Path]:
    """Left beside a new summary, these would pass for its results. Other files are the user's."""
    with suppress(OSError, ValueError, TypeError, KeyError):
        earlier = json.loads((folder / SUMMARY).read_text(encoding="utf-8-sig"))
        if "two-sex-abm" in earlier["versions"]:
            return [path for path in folder.iterdir() if path.name in list(earlier["files"])]
    return []


@contextmanager
def _ctrl_c_held_back() -> Iterator[None]:
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    pressed = []
    previous = signal.signal(signal.SIGINT, lambda *_: pressed.append(True))
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, previous)
    if pressed:
        signal.raise_signal(signal.SIGINT)
