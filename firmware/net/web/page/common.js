// What every view needs: the board's API, elements, and the owner's units.

export const board = { state: null, settings: {} };

export const $ = (selector) => document.querySelector(selector);

/** A new element. Strings among the children stay text, whatever they hold. */
export function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children.filter(Boolean));
  return made;
}

export function pressOnly(group, value) {
  for (const button of group.children) button.setAttribute("aria-pressed", button.value === value);
}

export const pause = (ms) => new Promise((resolve) => setTimeout(resolve, ms));

let toastTimer;
export function toast(text, failed = false, ms = failed ? 9000 : 4000) {
  $("#toast").onclick = () => ($("#toast").hidden = true);
  Object.assign($("#toast"), { textContent: text, className: failed ? "failed" : "", hidden: false });
  clearTimeout(toastTimer);
  toastTimer = setTimeout(() => ($("#toast").hidden = true), ms);
}

// The API

export const NO_ANSWER = "The board doesn't answer.";
let password = ""; // kept only while the page is open

export const forgetPassword = () => (password = "");

async function request(path, options = {}, timeoutMs = 10000) {
  for (let attempt = 1; ; attempt++) {
    try {
      const response = await fetch(path, { ...options, signal: AbortSignal.timeout(timeoutMs) });
      if (response.status !== 503 || attempt === 5) {
        return { status: response.status, body: response.status === 204 ? {} : await response.json() };
      }
    } catch (error) {
      // A busy board may reset the connection. Only reading is safe to repeat.
      if (options.method || attempt > 1 || error.name !== "TypeError") throw new Error(NO_ANSWER);
    }
    await pause(300 * attempt); // it serves four clients at a time
  }
}

function accepted({ status, body }) {
  if (status >= 400) throw new Error(body.error);
  return body;
}

export const get = async (path, timeoutMs) => accepted(await request(path, {}, timeoutMs));

/** Change something, asking for the password when it is needed. Null if the owner gives up. */
export async function change(method, path, body) {
  for (;;) {
    const credentials = btoa(String.fromCharCode(...new TextEncoder().encode(`owner:${password}`)));
    const headers = { Authorization: `Basic ${credentials}`, "Content-Type": "application/json" };
    const answer = await request(path, { method, headers, body });
    if (answer.status !== 401) {
      document.dispatchEvent(new Event("changed"));
      return accepted(answer);
    }
    password = await askPassword(password ? "That password is wrong." : "Changes need the password.");
    if (!password) return null;
  }
}

function askPassword(why) {
  const dialog = $("#login");
  $("#login-why").textContent = why;
  $("#login-cancel").onclick = () => dialog.close();
  $("#password").value = dialog.returnValue = "";
  dialog.showModal();
  return new Promise((resolve) => {
    dialog.onclose = () => resolve(dialog.returnValue ? $("#password").value : "");
  });
}

/** An event handler that shows what went wrong. */
export const reporting = (action) => async (event) => {
  try {
    await action(event);
  } catch (error) {
    toast(capital(error.message), true);
  }
};

// Units and words. The board speaks metric only.

/** How a value in the board's unit is shown: shown = value * scale + shift. */
export function shownUnit(unit) {
  const fahrenheit = board.settings.temperature_unit === "F";
  if (unit === "°C" && fahrenheit) return { name: "°F", scale: 1.8, shift: 32 };
  if (unit === "K" && fahrenheit) return { name: "°F", scale: 1.8, shift: 0 };
  if (unit === "hPa" && board.settings.pressure_unit === "inHg") {
    return { name: "inHg", scale: 0.02953, shift: 0, digits: 2 };
  }
  return { name: unit, scale: 1, shift: 0 };
}

export function quantity(value, unit, digits = 1) {
  if (value === null) return "–";
  const shown = shownUnit(unit);
  const number = (value * shown.scale + shown.shift).toFixed(shown.digits ?? digits);
  return `${number.replace(/^-(?=[0.]+$)/, "").replace("-", "−")}\u202f${shown.name}`;
}

/** The board's zone, in seconds east of UTC; the browser's while the board's clock is unset. */
export function zoneOffset() {
  const { time, local_time } = board.state;
  return time === null ? -60 * new Date().getTimezoneOffset() : 60 * Math.round((local_time - time) / 60);
}

export const CLOCK = { hour: "numeric", minute: "2-digit" };
export const DATE = { day: "numeric", month: "short" };

export const localTime = (unix, parts) =>
  new Date(1000 * (unix + zoneOffset())).toLocaleString([], { ...parts, timeZone: "UTC" });

export function duration(seconds) {
  if (seconds < 5400) return `${Math.round(seconds / 60)} min`;
  return seconds < 172800 ? `${Math.round(seconds / 3600)} h` : `${Math.round(seconds / 86400)} days`;
}

export const capital = (text) => text.charAt(0).toUpperCase() + text.slice(1);
export const words = (code) => code.replaceAll("_", " ");

/** What the main relay runs. */
export const appliance = () =>
  board.state.role === "habitat" && board.settings.habitat_output === "humidifier" ? "Humidifier" : "Fan";

export const PLACES = { indoor: "Inside", outdoor: "Outside", wall: "Wall" };

export const FAULTS = {
  starting: "waiting for a reading",
  no_answer: "no answer; check the cable",
  bus_stuck: "the bus is stuck; check the cable",
  checksum: "garbled answers",
  not_ready: "it doesn't measure",
  wrong_chip: "not the chip that the settings name",
  bmp280: "a BMP280, which has no humidity sensor",
  impossible: "impossible readings",
  erratic: "erratic readings",
  frozen: "the readings never change",
  pinned: "the humidity is stuck at a limit",
  stale: "no recent reading",
  probation: "it gave false readings, and must earn trust again",
  suspect: "the humidity stays at the top of its range",
};

/** In words, a subject such as "outdoor:no_answer". */
export function sensorFault(subject) {
  const [place, cause] = subject.split(":");
  return `The ${place} sensor failed: ${FAULTS[cause] ?? cause}`;
}
