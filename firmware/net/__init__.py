"""Wi-Fi and all that rests on it. With Wi-Fi off, nothing here is imported."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from firmware.station import Station


def run(station: "Station", setup_portal: bool) -> None:
    """Run the station and the network side by side. Returns only if the network can't be loaded."""
    try:
        from .tasks import run_tasks  # here, so that the host can import the pure modules
    except (ImportError, MemoryError) as error:
        station.events.add("network", repr(error))
        return
    run_tasks(station, setup_portal)
