"""Asks for what neither a flag, the computer nor the plug can tell, until the answers fit."""

from collections.abc import Callable, Iterable

from dewpilot import options, prompts
from dewpilot.errors import UserError
from dewpilot.options import Settings, fields_by_name, with_defaults
from dewpilot.setup import builds, pinout, plug, questions, region, wireless
from dewpilot.setup.questions import Question
from firmware.settings import catalogue, pins, schema
from firmware.settings.values import SettingsError


class Interview:
    """`earlier` holds what Enter gives, and `answers` what the flags say. It adds to both.

    check() raises UserError for settings that the board's memory can't hold.
    """

    def __init__(
        self, earlier: Settings, answers: Settings, check: Callable[[Settings], None]
    ) -> None:
        self.earlier, self.answers, self._check = earlier, answers, check

    def run(self, no_wires: bool) -> None:
        is_new, before = not self.earlier, with_defaults(self.earlier)
        print("Enter takes the answer in [brackets].")
        if not no_wires:
            self._ask_each([questions.ROLE])
        role = self._settings()["role"]
        if is_new and role == "cellar" and not no_wires:
            no_wires = wireless.offer(self.answers)
        # With no wires the pins don't matter, and the plug can tell its make.
        newly_wireless = no_wires and before["indoor_sensor"] != "ble"
        if is_new or newly_wireless:
            self.earlier = pinout.merged(self.earlier, {"chip": builds.CHIP})
        if is_new:
            self.earlier |= region.of_computer()
        if no_wires:
            wireless.choose(self.earlier, self.answers)
            self.earlier |= {"display": "none"} if newly_wireless else {}
        elif is_new or role != before["role"]:
            self.earlier |= builds.PARTS[role]

        asks_plug = newly_wireless and "fan_switch" not in self.answers
        if not newly_wireless:
            self._ask_each([questions.CHIP])
            self._ask_for_parts()
        self._check(self._chosen())
        self._ask_each([questions.PLUG_HOST])
        has_password = self._ask_the_plug() if asks_plug else True
        self._ask_each(
            each for each in questions.DETAILS if has_password or each != questions.PLUG_PASSWORD
        )
        self._settle_clashes()
        self._write_out_wiring()

    def _write_out_wiring(self) -> None:
        """Name the parts and pins that are defaults too, or a board would keep its other ones."""
        settings = schema.complete(self._chosen())
        parts = [each.setting for each in questions.PARTS if each.applies(vars(settings))]
        names = ["chip", "role", *parts, *pins.in_use(settings)]
        self.earlier = self._chosen() | {name: getattr(settings, name) for name in names}

    def _chosen(self) -> Settings:
        return pinout.merged(self.earlier, self.answers)

    def _settings(self) -> Settings:
        return with_defaults(self._chosen())

    def _is_open(self, question: Question) -> bool:
        return question.setting not in self.answers and bool(question.applies(self._settings()))

    def _ask_for_parts(self) -> None:
        if any(map(self._is_open, questions.PARTS)):
            print("\n  ".join(["The parts:", *_parts(self._settings())]))
            if not prompts.yes_or_no("Are these yours", default=True):
                self._ask_each(questions.PARTS)

    def _ask_the_plug(self) -> bool:
        """Learn its make, and return whether it may have a password."""
        host, port = self._settings()["fan_plug_host"], self._settings()["fan_plug_port"]
        if found := plug.identify(host, port):
            called = f", called {found.name!r}," if found.name else ""
            print(f"  A {found.make.title()}{called} answers there, and dewpilot will switch it.")
            print("  If that is not the fan's plug, press Ctrl-C and start again.")
            self.answers["fan_switch"] = found.make
            return found.has_password
        print(f"  No plug answers at {host}. If that is mistyped, press Ctrl-C and start again.")
        print("  Otherwise answer shelly or tasmota, whichever your Wi-Fi plug is.")
        self._ask_each([questions.SWITCH])
        return True

    def _ask_each(self, asked: Iterable[Question]) -> None:
        to_come = list(asked)
        while to_come:
            if self._is_open(question := to_come.pop(0)):
                self.answers |= self._fitting_answer(question, to_come)

    def _fitting_answer(self, question: Question, to_come: list[Question]) -> Settings:
        """Refuse an answer that doesn't fit the others, unless another one may be at fault."""
        while True:
            answer = _answer(question, self._settings())
            objection = _objection(pinout.merged(self.earlier, self.answers | answer))
            blamed = _blamed(objection)
            at_fault = blamed if fields_by_name()[question.setting].kind == "pin" else blamed[:1]
            later = (*to_come, questions.PLUG_HOST, *questions.DETAILS)
            may_change = any(each != question and each.setting in blamed for each in later)
            if question.setting in at_fault and not may_change:
                print(f"  {objection}")
            elif question not in questions.DETAILS or self._has_memory_for(answer):
                return answer

    def _has_memory_for(self, answer: Settings) -> bool:
        """Where it has not, the question comes again, as another answer may fit."""
        try:
            self._check(self._chosen() | answer)
        except UserError as error:
            if not answer:
                raise
            print(f"  {error}")
            return False
        return True

    def _settle_clashes(self) -> None:
        """Rather than lose every answer to one misfit, ask again for each setting that it names."""
        while blamed := _blamed(objection := _objection(self._chosen())):
            print(f"  {objection}")
            before = self._chosen()
            for name in blamed:
                if str(_objection(self._chosen())) == str(objection):
                    usual = (question for question in questions.ALL if question.setting == name)
                    question = next(usual, Question(name, "--set", name))
                    self.answers |= _answer(question, self._settings())
            if self._chosen() == before:
                raise UserError(f"{objection}; nothing was written")


def _answer(question: Question, settings: Settings) -> Settings:
    """Ask until the value is one that the setting takes. Enter gives no answer."""
    name = question.setting
    field = fields_by_name()[name]
    is_explained = False
    while True:
        prompt = questions.prompt(question, field, settings)
        text = prompts.ask(prompt, secret=field.kind == "secret")
        is_enter = not text.strip()
        if field.kind == "text":
            text = "" if text.strip().lower() in ("none", "no") else text.strip()
        if question.is_needed(settings) and not (text or (is_enter and settings[name])):
            if is_explained:
                raise UserError(f"{name} is needed, so nothing was written. {question.hint}")
            print(f"  That is needed. {question.hint}.")
            is_explained = True
        elif is_enter:
            return {}
        else:
            try:
                return options.parse_assignments([f"{name}={text}"])
            except UserError as error:
                print(f"  {error}")


def _parts(settings: Settings) -> list[str]:
    """Return a line for each part. The settings are unchecked, as the interview is only halfway."""
    labels = {kind.name: kind.label for kind in catalogue.AIR_SENSORS}
    labels |= {"ble": "a Bluetooth thermometer", "mqtt": "a sensor on MQTT", "none": "none"}
    lines = [f"indoors: {labels[settings['indoor_sensor']]}"]
    if settings["role"] != "habitat":
        lines.append(f"outdoors: {labels[settings['outdoor_sensor']]}")
    lines.append(f"display: {pinout.DISPLAY_NAMES[settings['display']]}")
    if questions.has_relay(settings):
        level = "low" if settings["relay_active_low"] else "high"
        lines.append(f"relay: on GPIO {settings['relay_pin']}, {level} level trigger")
    if wireless.has_plug(settings):
        lines.append(f"plug: {settings['fan_switch']}")
    if settings["ds3231"]:
        lines.append("clock: DS3231")
    return lines


def _objection(chosen: Settings) -> SettingsError | None:
    try:
        schema.complete(chosen)
    except SettingsError as error:
        return error
    return None


def _blamed(objection: SettingsError | None) -> list[str]:
    """Return the settings that a refusal names, in the order of its sentence."""
    values = objection.values if objection else {}
    names = [values[key] for key in ("name", "other", "third") if key in values]
    return sorted(names, key=str(objection).find)
