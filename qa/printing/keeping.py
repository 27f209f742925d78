"""Results that take long to work out, kept on disk until what they were made from changes."""

import pickle
from collections.abc import Callable
from contextlib import suppress
from typing import TypeVar

from forms.stored import digest
from qa.common.site import data_folder, write_whole
from qa.printing.editions import program_edition

T = TypeVar("T")


def kept(
    name: object, state: object, make: Callable[[], T], is_whole: Callable[[T], bool] | None = None
) -> T:
    """`state` stands for all that it is made from. Only the newest of each name is kept."""
    path, key = data_folder() / "sheets" / "parts" / digest(name), digest([program_edition(), state]).encode()
    with suppress(OSError, EOFError, pickle.UnpicklingError), path.open("rb") as file:
        if file.read(len(key)) == key:
            found: T = pickle.load(file)  # noqa: S301 - our own, and it lies beside the site's key
            if is_whole is None or is_whole(found):
                return found
    made = make()
    with suppress(OSError):
        write_whole(path, key + pickle.dumps(made))
    return made
