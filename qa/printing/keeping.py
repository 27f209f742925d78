"""Results that take long to work out, kept on disk until what they were made from changes."""

import pickle
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeVar, cast

from forms.stored import digest
from qa.common.site import data_folder, write_whole
from qa.printing.editions import program_edition

T = TypeVar("T")


def kept(name: object, state: object, make: Callable[[], T]) -> T:
    """`state` stands for all that it is made from. Only the newest of each name is kept."""
    with suppress(KeyError):
        return cast(T, recall(name, state))
    keep(name, state, made := make())
    return made


def recall(name: object, state: object) -> Any:
    """Raises `KeyError` unless it was kept in this state."""
    with suppress(OSError, EOFError, pickle.UnpicklingError), _path(name).open("rb") as file:
        if file.read(len(key := _key(state))) == key:
            return pickle.load(file)  # noqa: S301 - our own, and it lies beside the site's key
    raise KeyError(name)


def is_kept(name: object, state: object) -> bool:
    with suppress(OSError), _path(name).open("rb") as file:
        return file.read(len(key := _key(state))) == key
    return False


def keep(name: object, state: object, made: object) -> None:
    with suppress(OSError):
        write_whole(_path(name), _key(state) + pickle.dumps(made))


def _path(name: object) -> Path:
    return data_folder() / "sheets" / "parts" / digest(name)


def _key(state: object) -> bytes:
    return digest([program_edition(), state]).encode()
