"""Print whether each line of a file, in hex, is taken for JSON."""

import sys

from firmware.settings.strict_json import loads

with open(sys.argv[1], "rb") as lines:
    for line in lines:
        try:
            loads(bytes.fromhex(line.decode().strip()))
            print(True)
        except ValueError:
            print(False)
