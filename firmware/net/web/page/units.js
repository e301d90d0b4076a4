// These helpers write numbers and times as the owner reads them. The board speaks metric and UTC.

import { board, say } from "./common.js";

export const HOUR = 3600;
export const DAY = 24 * HOUR;

/** Returns the page's language, with the phone's habits if it speaks that too. */
function locale() {
  const { lang } = document.documentElement;
  return navigator.language.startsWith(lang) ? navigator.language : lang;
}

/** Returns how a value in the board's unit is shown: shown = value * scale + shift. */
export function shownUnit(unit, settings = board.settings) {
  const fahrenheit = settings.temperature_unit === "F";
  if (unit === "°C" && fahrenheit) return { name: "°F", scale: 1.8, shift: 32 };
  if (unit === "K" && fahrenheit) return { name: "°F", scale: 1.8, shift: 0 };
  if (unit === "m" && fahrenheit) return { name: "ft", scale: 3.28084, shift: 0 };
  if (unit === "m³/h" && fahrenheit) return { name: "cfm", scale: 0.588578, shift: 0 };
  if (unit === "hPa" && settings.pressure_unit === "inHg") return { name: "inHg", scale: 0.02953, shift: 0, digits: 2 };
  return { name: unit, scale: 1, shift: 0 };
}

const plain = (unit) => unit.toLowerCase().replace(/[°\s]/g, "").replace("³", "3");

/** Returns a typed number in the setting's own unit, or NaN. It may name its unit, metric or US. */
export function typedNumber(text, { unit, kind }, settings) {
  const [, digits, named] = plain(text).replace("−", "-").match(/^([-+]?[\d.,]+)(.*)$/) ?? [];
  const units = [settings, {}, { temperature_unit: "F" }].map((each) => shownUnit(unit, each));
  const meant = named ? units.find(({ name }) => plain(name) === named) : units[0];
  if (!digits || !meant) return NaN;
  const isUs = meant.scale !== 1;
  // In US units a comma parts thousands. Otherwise 1,200 or 1.200 may be read in two ways.
  const hasThousands = kind === "int" && /[.,]\d{3}$/.test(digits);
  if (hasThousands && (!isUs || digits.includes("."))) return NaN;
  const value = (digits.replace(",", hasThousands ? "" : ".") - meant.shift) / meant.scale;
  return Number(value.toFixed(kind === "int" && isUs ? 0 : 4));
}

export const decimalMark = () => (0.5).toLocaleString(locale())[1];

/** Rounds as the display does, and never gives "-0.0". */
export const fixed = (value, digits) => value.toFixed(digits).replace(/^-(?=[0.]+$)/, "");

export function quantity(value, unit, digits = 1, settings = board.settings) {
  if (value === null) return "–";
  const shown = shownUnit(unit, settings);
  const number = fixed(value * shown.scale + shown.shift, shown.digits ?? digits);
  return `${number.replace("-", "−").replace(".", decimalMark())}\u202f${shown.name}`;
}

export function signed(value, unit, digits) {
  const text = quantity(value, unit, digits);
  return (!/[1-9]/.test(text) ? "±" : value > 0 ? "+" : "") + text;
}

export function duration(seconds) {
  if (seconds < 1.5 * HOUR) return `${Math.round(seconds / 60)} min`;
  return seconds < 2 * DAY ? `${Math.round(seconds / HOUR)} h` : say("days", Math.round(seconds / DAY));
}

// These are the rules of board/summer_time.py. A start or an end is [month, earliest date of that Sunday, hour].
export const SUMMER_TIMES = {
  eu: [[3, 25, 1], [10, 25, 1]],
  us: [[3, 8, 2], [11, 1, 1]],
  au: [[10, 1, 2], [4, 1, 2]],
  nz: [[9, 24, 2], [4, 1, 2]],
};

/** Returns the seconds east of UTC at that moment, with the summer time that was in force then. */
export function zoneOffset(unix, { utc_offset_min, summer_time } = board.settings) {
  const standard = 60 * utc_offset_min;
  if (summer_time === "none") return standard;
  const moment = summer_time === "eu" ? unix : unix + standard;
  const year = new Date(1000 * moment).getUTCFullYear();
  const [start, end] = SUMMER_TIMES[summer_time].map(([month, date, hour]) => {
    const earliest = new Date(Date.UTC(year, month - 1, date, hour));
    return earliest / 1000 + ((7 - earliest.getUTCDay()) % 7) * DAY;
  });
  const summer = start < end ? moment >= start && moment < end : moment >= start || moment < end;
  return standard + (summer ? HOUR : 0);
}

/** Returns a Date whose UTC fields hold the board's local time. */
export const wallClock = (unix) => new Date(1000 * (unix + zoneOffset(unix)));

export const localDay = (unix) => Math.floor(wallClock(unix) / 1000 / DAY);

export const CLOCK = { hour: "numeric", minute: "2-digit" };
export const DATE = { day: "numeric", month: "short" };

export const localTime = (unix, parts) => wallClock(unix).toLocaleString(locale(),
  { ...parts, timeZone: "UTC", hourCycle: board.settings.clock_format === "12h" ? "h12" : undefined });

/** Returns the time of day, with the date unless that is the same as at `beside`. */
export const timeBeside = (unix, beside) =>
  localTime(unix, localDay(unix) === localDay(beside) ? CLOCK : { ...DATE, ...CLOCK });
