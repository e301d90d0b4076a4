"""Each language is one text of `key=phrase` lines: as a dict, it would take thrice the heap."""

from ...transient import borrow


class Words:
    def __init__(self, language: str) -> None:
        self._phrases: str = borrow("firmware.display.words." + language).PHRASES

    def say(self, key: str) -> str:
        """The phrase for a key, or the key itself if it has none."""
        phrases = self._phrases
        start = phrases.find("\n" + key + "=")
        if start < 0:
            return key
        start += len(key) + 2
        return phrases[start : phrases.index("\n", start)]
