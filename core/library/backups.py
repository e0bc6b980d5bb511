"""Rotating copies of the library, and putting one in a damaged file's place."""

import shutil
import sqlite3
import uuid
from contextlib import closing
from datetime import datetime
from pathlib import Path

from ..formats.files import write_atomically
from .entries import LibraryError

KEPT = 7


def _folder(library: Path) -> Path:
    return library.with_name(library.name + ".backups")


def backups_of(library: Path) -> list[Path]:
    """Newest first."""
    return sorted(_folder(library).glob("*.sqlite"), reverse=True)


def was_used(library: Path) -> bool:
    """Whether what lies beside it shows that this library has held something."""
    return bool(backups_of(library))


def back_up(library: Path, occasion: str = "daily") -> None:
    """One copy for each day and occasion. Only the daily ones rotate."""
    target = _folder(library) / f"{datetime.now():%Y-%m-%d}-{occasion}.sqlite"
    if occasion == "daily" and target.exists():
        return
    draft = target.with_name(f"{uuid.uuid4().hex}.part")
    try:
        target.parent.mkdir(exist_ok=True)
        try:
            with closing(sqlite3.connect(library, timeout=30)) as source, closing(sqlite3.connect(draft)) as copy:
                source.backup(copy)
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
        for old in [path for path in backups_of(library) if path.stem.endswith("daily")][KEPT:]:
            old.unlink(missing_ok=True)
    except (OSError, sqlite3.Error) as error:
        raise LibraryError(f"{target}: the backup cannot be written: {error}") from None


def set_aside(library: Path, successor: Path, why: str = "damaged") -> Path:
    """Keep the present file under a new name, which is returned, and put a copy of `successor` in its place."""
    kept = library.with_name(f"{library.name}.{why}-{datetime.now():%Y%m%d-%H%M%S-%f}")
    try:
        content = successor.read_bytes()
        if library.exists():
            shutil.copyfile(library, kept)
        # A journal left behind would be played into the restored file.
        if (journal := Path(f"{library}-journal")).exists():
            journal.rename(f"{kept}-journal")
    except OSError as error:
        raise LibraryError(f"{library}: cannot be set aside: {error.strerror}") from None
    write_atomically(library, content)
    return kept
