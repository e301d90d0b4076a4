"""Addresses and keys, which labels and apps each write in their own way."""


def hex_digits(text: str) -> str:
    return "".join([letter for letter in text.lower() if letter not in ":- "])
