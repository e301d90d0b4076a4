"""`dewpilot simulate --live`: the board's web page, with its display and button beside it."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from dewpilot.simulator.job import Job
    from dewpilot.simulator.live.folder import BoardFolder

_HEAD_START_S = 15 * 3600  # for the charts; it ends in the afternoon, when the display is bright


def run(
    job: "Job", runtime: str, port: int, folder: "BoardFolder | None" = None, blank: bool = False
) -> int:
    """Serve until Ctrl-C. Port 0 takes any free one. A blank board starts in set-up mode."""
    # Not above: the child process imports this package before it can import the firmware.
    from dewpilot.simulator.live.serving import serve

    return serve(job, runtime, port, folder, _HEAD_START_S, blank)
