"""Run a job with a board's memory, and report the live heap of each day."""

import sys

from runtime import Runtime, report

_DAY_S = 86400
_PRESSES = 12  # every day, to go through all the pages

runtime = Runtime(sys.argv[1])
world, board, timeline = runtime.world, runtime.board, runtime.board.timeline
sleep_ms = board.modules["time"].sleep_ms
seen = {"woke_us": 0, "longest_us": 0, "day": 0}


def watched_sleep_ms(duration: int) -> None:
    """A step is what the firmware does between two sleeps."""
    if timeline.now_us > 20_000_000:  # after the start
        seen["longest_us"] = max(seen["longest_us"], timeline.now_us - seen["woke_us"])
    sleep_ms(duration)
    seen["woke_us"] = timeline.now_us


def weigh() -> None:
    if board.running and not board.sleeping:
        timeline.after(1, weigh)
    elif runtime.heap:
        live, free = runtime.heap.live(), board.memory.least_free
        report({"live": live, "system_free": free, "longest_us": seen["longest_us"]})
        timeline.after(_DAY_S / 2, lambda: turn_pages(_PRESSES))


def turn_pages(presses: int) -> None:
    world.press()
    if presses > 1:
        timeline.after(5, lambda: turn_pages(presses - 1))


def heard(line: str) -> None:
    if not line.startswith("reading"):
        report({"serial": line})


board.modules["time"].sleep_ms = watched_sleep_ms
board.on_serial.append(heard)
timeline.every(_DAY_S, weigh)
board.run(runtime.boot, world.job["seconds"])
report({"resets": len(board.resets)})
