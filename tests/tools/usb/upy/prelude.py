"""Run with `micropython -i`: the simulated board, with its serial port on stdin and stdout.

When the firmware ends, by Ctrl-C or by being absent, this returns and leaves the real prompt.
"""

import sys

sys.path.append(sys.argv[0].rpartition("/")[0])

from serial_board import SerialBoard

SerialBoard(sys.argv[1]).start()
