"""Reads a language's file. A part of it stays one text, as a dict would take thrice the heap."""


def read_part(language: str, name: str) -> str:
    """The key=phrase lines under [name]. Raises OSError if the flash fails."""
    heading, start = f"[{name}]\n".encode(), 0
    with open(f"/firmware/words/{language}.txt", "rb") as file:
        while (line := file.readline()) and not (start and line == b"\n"):
            if line == heading:
                start = file.tell() - 1
        if start:
            end = file.tell()
            file.seek(start)
            text: str = file.read(end - start).decode()
            return text
    return "" if language == "en" else read_part("en", name)


def phrase(phrases: str, key: str) -> str:
    """The phrase for a key, or the key itself if it has none."""
    start = phrases.find("\n" + key + "=")
    if start < 0:
        return key
    start += len(key) + 2
    return phrases[start : phrases.index("\n", start)]
