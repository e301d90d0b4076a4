import json
import os
import subprocess
from pathlib import Path

from dewpilot import DEVICE_ROOT

SAMPLE = rb'{"a": [15, {"b": "x,\"y:\\"}, [], true], "c": {"d": 25, "e": {}}, "f": null}'


def is_json(text):
    try:
        json.loads(text)
    except ValueError:
        return False
    return True


def test_micropython_takes_the_punctuation_that_cpython_takes(micropython, tmp_path):
    texts = [SAMPLE, json.dumps({str(key): list(range(40)) for key in range(40)}).encode()]
    for at in range(len(SAMPLE)):
        if SAMPLE[at - 1 : at] != b"\\":  # escapes are left to the parser
            texts.append(SAMPLE[:at] + SAMPLE[at + 1 :])
            texts += [SAMPLE[:at] + bytes([mark]) + SAMPLE[at:] for mark in b' ,:"{}[]']
    (tmp_path / "texts").write_text("".join(text.hex() + "\n" for text in texts), encoding="utf-8")
    verdicts = subprocess.check_output(
        [micropython, Path(__file__).with_name("upy") / "json_verdicts.py", tmp_path / "texts"],
        env=os.environ | {"MICROPYPATH": f"{DEVICE_ROOT}:.frozen"},
        encoding="utf-8",
    ).split()
    pairs = zip(texts, verdicts, strict=True)
    assert [text for text, verdict in pairs if verdict != str(is_json(text))] == []
