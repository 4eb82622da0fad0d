"""Text that a file gives in one language or both."""

from dataclasses import dataclass
from typing import Literal

Lang = Literal["en", "id"]
LANGUAGES: tuple[Lang, ...] = ("en", "id")


@dataclass(frozen=True)
class Text:
    en: str = ""
    id: str = ""

    def __bool__(self) -> bool:
        return bool(self.en or self.id)

    def get(self, lang: Lang) -> str:
        """The text in `lang`, or in the other language when only that was given."""
        return (self.id or self.en) if lang == "id" else (self.en or self.id)
