"""Wi-Fi and all that rests on it. With Wi-Fi off, nothing here is imported."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from firmware.station import Station


def run(station: "Station", setup_portal: bool) -> None:
    """Run the station and the network side by side, for ever."""
    from .tasks import run_tasks  # here, so that the host can import the pure modules

    run_tasks(station, setup_portal)
