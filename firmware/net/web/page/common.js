// Every view uses these helpers for elements, the owner's language, and the board's API.

import { WORDS_PATHS } from "./built.js";

// While it is `restarting`, its state still belongs to the settings from before the last save.
export const board = { state: null, settings: {}, restarting: false };

/** Forgets what the board says of its connections, until it has restarted with its new settings. */
export function expectRestart(state = board.state) {
  board.restarting = true;
  Object.assign(state.network, { mqtt: null, alerts: null, heartbeat: null });
}

export const EXTRAS = ["extra1", "extra2", "extra3"]; // the further indoor sensors

export const $ = (selector) => document.querySelector(selector);

/** Returns a new element. Strings among the children stay text, whatever they hold. */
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

/** Returns a row for each [name, value] that has a value. */
export const rows = (pairs) =>
  pairs
    .filter(([, value]) => value)
    .map(([name, value]) => element("div", {}, element("dt", {}, name), element("dd", {}, value)));

export const tile = (className, title, figure, ...rest) =>
  element("div", { className: `card ${className}` },
    element("h3", {}, title), figure && element("p", { className: "figure" }, figure), ...rest);

/** Shows a dialog, and resolves to true if the owner goes on. */
function confirmed(dialog) {
  dialog.querySelector("[type=button]").onclick = () => dialog.close();
  dialog.returnValue = "";
  dialog.showModal();
  return new Promise((resolve) => (dialog.onclose = () => resolve(Boolean(dialog.returnValue))));
}

export function ask(title, lines) {
  $("#question h2").textContent = title;
  $("#question ul").replaceChildren(...lines.map((line) => element("li", {}, line)));
  return confirmed($("#question"));
}

// The build step makes the phrases from firmware/words/LANGUAGE.txt.

let phrases = { no_answer: "No answer" };

export async function loadWords(language) {
  phrases = await get(WORDS_PATHS[language]);
  document.documentElement.lang = language;
  for (const part of document.querySelectorAll("[data-say]")) part.textContent = say(part.dataset.say);
}

export const capital = (text) => text.charAt(0).toUpperCase() + text.slice(1);

/** Returns the phrase with its values filled in, or undefined if the language has no such phrase. */
export const phrase = (key, ...values) => phrases[key]?.replace(/{(extra)?(\d)}/g, (_, sensor, number) =>
  (sensor ? board.settings[`extra${number}_name`] : values[number - 1]));

export const say = (key, ...values) => phrase(key, ...values) ?? capital(key.split(".").pop().replaceAll("_", " "));

/** Words a text that the board holds without a code. Each form is [its layout, the key of its phrase]. */
export function sayAs(text, forms) {
  const [layout, key] = forms.find(([each]) => each.test(text)) ?? [];
  return key && say(key, ...text.match(layout).slice(1));
}

export const label = (name) => say(`set.${name}`).split("|")[0];

/** A refusal names settings in these values. */
export const SETTING_KEYS = ["name", "other", "third", "settings"];

/** Returns an error as a sentence. If the board sent it, shown(key, value) writes each of its values. */
export function refusalText({ message, code, values }, shown = (key, value) => value) {
  const template = phrases[`refusal.${code}`];
  if (!template) return capital(message);
  const text = template.replaceAll(" {unit}", "").replace(/{(\w+)}/g, (_, key) => {
    if (SETTING_KEYS.includes(key)) return [values[key]].flat().map((name) => say("quoted", label(name))).join(", ");
    return [values[key]].flat().map((value) => shown(key, value)).join(", ") || say("refusal.none");
  });
  return `${capital(text)}.`;
}

/** Returns the name of what the main relay runs. */
export function appliance() {
  const { role, sensors } = board.state;
  if (role === "cellar" && !sensors.outdoor) return say("dehumidifier");
  return say(role === "habitat" && board.settings.habitat_output === "humidifier" ? "humidifier" : "fan");
}

/** Returns a sensor's cause as it stands. A fault lasts until the first reading, also once a thermometer is picked. */
export const presentCause = (place, cause) =>
  cause === "not_picked" && board.settings[`${place}_ble_address`] ? "starting" : cause;

/** Words a sensor's fault, given as "outdoor:no_answer". */
export function sensorFault(subject) {
  const [place, cause] = subject.split(":");
  return `${say(`sensor.${place}`)}: ${say(`cause.${cause}`)}.`;
}

export const trouble = (code, subject) => say(`trouble.${code}`, subject);

let password = ""; // It is kept only while the page is open.

export const forgetPassword = () => (password = "");

async function request(path, options = {}, timeoutMs = 10000) {
  for (let attempt = 1; ; attempt++) {
    try {
      const response = await fetch(path, { ...options, signal: AbortSignal.timeout(timeoutMs) });
      if (response.status !== 503 || attempt === 5) {
        const isJson = response.status !== 204 && response.headers.get("Content-Type").includes("json");
        const body = await (isJson ? response.json() : response.arrayBuffer());
        return { status: response.status, headers: response.headers, body };
      }
    } catch (error) {
      // A busy board may reset the connection. Only reading is safe to repeat.
      if (options.method) throw new Error(say("answer_lost"));
      if (attempt > 1 || error.name !== "TypeError") throw new Error(say("silent"));
    }
    await pause(300 * attempt); // The board serves at most four clients at a time.
  }
}

function accepted({ status, body }) {
  if (status >= 400) throw Object.assign(new Error(body.error), { refused: true, code: body.code, values: body.values });
  return body;
}

let lastRead = Promise.resolve();

/** Reads take turns, as a small board serves one visitor at a time. */
function read(path, timeoutMs) {
  const answer = lastRead.then(() => request(path, {}, timeoutMs));
  lastRead = answer.catch(() => {});
  return answer;
}

export const get = async (path, timeoutMs) => accepted(await read(path, timeoutMs));

/** Returns the tag of the page that the board holds now. */
export async function pageTag() {
  const answer = await read("/");
  accepted(answer);
  return answer.headers.get("ETag");
}

/** Sends a change, and asks for the password when it is needed. Resolves to null if the owner gives up. */
export async function change(method, path, body) {
  for (;;) {
    const credentials = btoa(String.fromCharCode(...new TextEncoder().encode(`owner:${password}`)));
    const headers = { Authorization: `Basic ${credentials}`, "Content-Type": "application/json" };
    const answer = await request(path, { method, headers, body });
    if (answer.status !== 401) {
      document.dispatchEvent(new Event("changed"));
      return accepted(answer);
    }
    password = await askPassword();
    if (!password) return null;
  }
}

async function askPassword() {
  const which = board.state.system.password;
  $("#login-why").textContent = (password ? `${say("login.wrong")} ` : "") + say(`login.${which}`);
  $("#login-lost").hidden = which === "setup";
  $("#password").value = "";
  return (await confirmed($("#login"))) ? $("#password").value : "";
}

/** Returns an event handler that shows what went wrong. */
export const reporting = (action) => async (event) => {
  try {
    await action(event);
  } catch (error) {
    toast(refusalText(error), true);
  }
};
