"""Wording that exists in both of the product's languages."""

from collections.abc import Iterable
from dataclasses import dataclass


@dataclass(frozen=True)
class Text:
    zh: str
    en: str

    @classmethod
    def same(cls, words: str) -> "Text":
        return cls(words, words)

    def say(self, language: str) -> str:
        return self.zh if language.startswith("zh") else self.en

    def format(self, **fields: object) -> "Text":
        """Fill the placeholders; a field that is itself a Text follows the language."""

        def filled(language: str) -> str:
            said = {key: it.say(language) if isinstance(it, Text) else it for key, it in fields.items()}
            return self.say(language).format(**said)

        return Text(filled("zh"), filled("en"))

    def join(self, pieces: Iterable["Text"]) -> "Text":
        listed = list(pieces)
        return Text(self.zh.join(it.zh for it in listed), self.en.join(it.en for it in listed))


COMMA = Text("，", ", ")
SEMICOLON = Text("；", "; ")
LISTED = Text("、", ", ")
