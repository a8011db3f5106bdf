"""Writing a file whole or not at all."""

import secrets
from pathlib import Path


def scratch_name(folder: Path) -> Path:
    """An unused name in `folder`, from which a finished file can be renamed into place."""
    return folder / f".abm-{secrets.token_hex(6)}.partial"


def create_text_file(path: Path, text: str) -> None:
    """Write a new file atomically. Raises FileExistsError if the name is taken."""
    if path.exists() or path.is_symlink():
        raise FileExistsError(path)
    scratch = scratch_name(path.parent)
    try:
        scratch.write_text(text, encoding="utf-8")
        scratch.rename(path)
    finally:
        scratch.unlink(missing_ok=True)
