"""The language files, read without the firmware."""

from dewpilot import DEVICE_ROOT

FILES = sorted((DEVICE_ROOT / "firmware/words").glob("*.txt"))


def part(name, language="en"):
    text = (DEVICE_ROOT / f"firmware/words/{language}.txt").read_text("utf-8")
    return (text + "\n").partition(f"\n[{name}]")[2].partition("\n\n")[0] + "\n"


def keys(name, language="en"):
    return [line.partition("=")[0] for line in part(name, language).split("\n") if line]
