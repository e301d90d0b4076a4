"""A plug as an output: what is wanted of it, and what it has confirmed. net/plugs/ calls it."""

from micropython import const

from firmware.air import rounded

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from firmware.control.controller import Controller
    from firmware.control.reasons import Reason
    from firmware.settings.values import Outlet, Settings

_UNHEARD_S = const(150)  # as when there is no Wi-Fi: less than the plug's own timer
_GRAVER = ("starting", "hold", "indoor_fault", "outdoor_fault", "calibrating")


class Plug:
    """trouble is None, or the reason that begins with plug_. watts is None without a meter."""

    def __init__(self, name: "Outlet", settings: "Settings") -> None:
        self.name = name
        self.wanted = self.on = False
        self.trouble: Reason | None = None
        self.watts: float | None = None
        self.watt_hours = 0
        self.heard_at = 0
        self.on_wish: Callable[[], object] = int
        self.on_news: Callable[[], object] = int
        self._settings = settings
        self._warning: str | None = None

    def switch(self, on: bool) -> None:
        if on != self.wanted:
            self.wanted = on
            self.on_wish()

    def tell(self, on: bool, trouble: "Reason | None") -> None:
        """What a call has shown."""
        if (on, trouble) != (self.on, self.trouble):
            self.on, self.trouble = on, trouble
            self.on_news()

    def report(self) -> "dict[str, Any]":
        metered = self.watts is not None or self.watt_hours
        kwh, price = self.watt_hours / 1000, self._settings.price_per_kwh
        return {
            "on": self.on,
            "trouble": self.trouble,
            "watts": None if self.watts is None else rounded(self.watts, 1),
            "kwh": rounded(kwh, 3) if metered else None,
            "cost": rounded(kwh * price, 2) if metered else None,
        }

    def serve(self, controller: "Controller", on_news: "Callable[[], object]") -> None:
        self.on_news = on_news
        controller.metered = controller.metered or [0, 0]
        self.watt_hours = controller.metered[self.name != "fan"]
        controller.confirmers.append(self._confirm)

    def _confirm(self, controller: "Controller") -> None:
        """Cut the decision down to what is known to happen."""
        controller.metered[self.name != "fan"] = self.watt_hours
        if controller.now - self.heard_at > _UNHEARD_S:
            self.on, self.trouble, self.watts = False, "plug_silent", None
        warning: str | None = self.trouble
        if self.name == "fan":
            controller.fan = controller.wanted and self.on and not self.trouble
            if self.trouble and controller.reason not in _GRAVER:
                controller.reason = self.trouble
            elif controller.wanted and not self.on:
                controller.reason = "switching"
        else:
            controller.second = controller.second_wanted and self.on
            warning = warning and "second_plug"
        if warning != self._warning:
            if self._warning:
                controller.part_warnings.remove(self._warning)
            if warning:
                controller.part_warnings.append(warning)
            self._warning = warning
