"""Where things are: the site's data folder, and the files that ship with the program."""

import os
import secrets
import tempfile
from pathlib import Path

from flask import current_app
from platformdirs import user_data_path

PACKAGE = Path(__file__).parent.parent


def resource(name: str) -> Path:
    """A folder that is inside the package in a wheel, and beside it in a checkout."""
    return PACKAGE / name if (PACKAGE / name).is_dir() else PACKAGE.parent / name


def choose_folder(given: Path | None) -> Path:
    chosen = given or os.environ.get("ANCHORQA_DATA") or user_data_path("anchorqa", appauthor=False)
    return Path(chosen).expanduser().resolve()


def data_folder() -> Path:
    return Path(current_app.config["DATA_FOLDER"])


def session_secret(folder: Path) -> str:
    path = folder / "secret"
    if not path.exists():
        write_whole(path, secrets.token_hex(32).encode())
    return path.read_text(encoding="ascii")


def write_whole(path: Path, content: bytes) -> None:
    """Write a private file durably, so that no reader ever finds half of it."""
    path.parent.mkdir(parents=True, exist_ok=True)
    descriptor, draft = tempfile.mkstemp(dir=path.parent, suffix=".part")
    try:
        with os.fdopen(descriptor, "wb") as file:
            file.write(content)
            file.flush()
            os.fsync(descriptor)
        Path(draft).replace(path)
    finally:
        Path(draft).unlink(missing_ok=True)
