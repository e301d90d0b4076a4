"""A language's words. Each part is one text of key=phrase lines: a dict takes thrice the heap."""

from firmware.board.imports import import_temporarily

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Protocol

    class Language(Protocol):
        OVERVIEW: str  # the display's first page, which is on show for years
        PAGES: str  # the rest of the display
        SENTENCES: str  # why the fan is as it is, for the page and MQTT
        ENTITIES: str  # their names in Home Assistant


def language(code: str) -> "Language":
    module: Language = import_temporarily("firmware.words." + code)
    return module


def phrase(phrases: str, key: str) -> str:
    """The phrase for a key, or the key itself if it has none."""
    start = phrases.find("\n" + key + "=")
    if start < 0:
        return key
    start += len(key) + 2
    return phrases[start : phrases.index("\n", start)]
