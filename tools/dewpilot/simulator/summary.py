"""A run's figures, for a person to read."""

from collections.abc import Iterator
from typing import Any

from dewpilot.bundle.words import for_page
from dewpilot.degrees import temperature

_MOST_MESSAGES = 20
_COMPARED = (
    ("Mean humidity", "mean_rh", "{:.1f} %"),
    ("On the last day", "final_rh", "{:.1f} %"),
    ("Mean temperature", "mean_t_c", ""),
    ("Lowest temperature", "lowest_t_c", ""),
    ("Mould index (0 to 6)", "mould_index", "{:.2f}"),
)


def lines(figures: dict[str, Any], device: str | None, unit: str) -> Iterator[str]:
    """device: what the relay runs, if there is one. unit: of temperatures."""

    def shown(name: str, form: str) -> str:
        return form.format(figures[name]) if form else temperature(figures[name], unit)

    if device:
        key = "dehumidifier" if device == "dehumidifier" else "fan"
        hours, starts = figures[key + "_hours"], figures[key + "_starts"]
        runs = f"{starts} run" + "s" * (starts != 1)
        yield f"The {device} ran for {hours:.1f} of {24 * figures['days']:g} hours, in {runs}."
        if key == "fan" and figures["litres_out"] is not None:
            out, back = figures["litres_out"], figures["litres_in"]
            yield f"It carried {out:.1f} litres of water out, and {back:.1f} in."
        if key == "fan" and "dehumidifier_hours" in figures:
            yield (
                f"The dehumidifier ran for {figures['dehumidifier_hours']:.1f} hours. With no fan "
                f"it runs for {figures['dehumidifier_hours_no_fan']:.1f}, as in the second column."
            )
        yield ""
        yield "Why it was on or off, and for how long:"
        words = for_page("en")
        for code, hours in figures["reason_hours"].items():
            yield f"  {hours:7.1f} h  {words.get('why.' + code, 'The board is not running.')}"
        yield ""
        yield f"{'':22}{'dewpilot':>10}{'no ' + device:>17}"
    for label, name, form in _COMPARED:
        alone = shown(name + "_no_fan", form) if device else ""
        yield f"{label:22}{shown(name, form):>10}{alone:>17}".rstrip()
    messages = figures["messages"][1:]  # the first only tells of the start
    if messages:
        yield ""
        yield "The board reported:"
        for message in messages[:_MOST_MESSAGES]:
            last_line = message["text"].rpartition("\n")[2]  # of a traceback
            yield f"  {message['time'][5:].replace('T', ' ')}  {last_line}"
        if len(messages) > _MOST_MESSAGES:
            yield f"  and {len(messages) - _MOST_MESSAGES} more lines, which --json gives"
