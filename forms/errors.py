"""Input that cannot be read, as opposed to a reading that fails its limit."""

from collections.abc import Iterator
from contextlib import contextmanager

from forms.text import SEMICOLON, Text


class InputError(ValueError):
    """One or more faults, each under the dotted path of the key that holds it."""

    def __init__(self, faults: Text | dict[str, Text]) -> None:
        self.faults = {"": faults} if isinstance(faults, Text) else faults
        super().__init__(self.text.en)

    @property
    def text(self) -> Text:
        located = Text("{path}：{cause}", "{path}: {cause}")
        return SEMICOLON.join(
            located.format(path=path, cause=cause) if path else cause for path, cause in self.faults.items()
        )


class Faults:
    """Gathers faults, so that a person hears of them all at once."""

    def __init__(self) -> None:
        self._found: dict[str, Text] = {}

    @contextmanager
    def under(self, key: object) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            self.add(key, error)

    def add(self, key: object, error: InputError) -> None:
        for path, cause in error.faults.items():
            self._found[".".join(filter(None, (str(key), path)))] = cause

    def raise_any(self) -> None:
        if self._found:
            raise InputError(self._found)


def quoted(raw: object) -> str:
    """Enough of a bad value to recognise it by."""
    text = str(raw).encode(errors="replace").decode()
    return text if len(text) <= 60 else text[:57] + "…"


def unknown_key() -> InputError:
    return InputError(Text("没有这个字段", "there is no such key"))


def as_mapping(raw: object) -> dict[str, object]:
    if raw is None:
        return {}
    if not isinstance(raw, dict):
        cause = Text("应为键值对象，而不是“{raw}”", "must be an object of keys and values, not “{raw}”")
        raise InputError(cause.format(raw=quoted(raw)))
    return raw
