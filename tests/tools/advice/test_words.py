import re
import tomllib
from pathlib import Path

import pytest

from dewpilot.advice.estimate import Estimate
from dewpilot.advice.page import words
from dewpilot.advice.page.words import Words


def test_every_language_has_every_text_with_the_same_blanks():
    def blanks(language):
        path = Path(words.__file__).with_name(f"{language}.toml")
        texts = tomllib.loads(path.read_text(encoding="utf-8"))
        return {key: set(re.findall(r"{\w+}", text)) for key, text in texts.items()}

    assert len(words.LANGUAGES) > 1
    assert all(blanks(language) == blanks("en") for language in words.LANGUAGES)


@pytest.mark.parametrize(
    ("months", "text"),
    [
        ([7], "in July"),
        ([1, 2, 6, 7, 8, 12], "from June to August and from December to February"),
        (list(range(1, 13)), "all year"),
    ],
)
def test_months_are_told_as_runs(months, text):
    assert Words("en", "C", "€").months(months) == text


def test_numbers_and_degrees_are_the_readers():
    german = Words("de", "F", "€")
    assert german.estimate(Estimate(-0.04, 2.46, 1234), 1) == "2,5 (0,0 bis 1.200,0)"
    assert (german.temperature(10), german.difference(5)) == ("50\xa0°F", "9,0\xa0°F")
