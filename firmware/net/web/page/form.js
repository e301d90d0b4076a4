// The settings' form is made from the board's schema. It follows the board, and keeps what was typed.

import { SENSOR_LABELS, SENSOR_WIRING } from "./built.js";
import {
  $, EXTRAS, SETTING_KEYS, board, change, element, expectRestart, forgetPassword, label, phrase, refusalText, say,
  toast,
} from "./common.js";
import { brokerTrouble } from "./now.js";
import { DAY, SUMMER_TIMES, decimalMark, shownUnit, typedNumber, zoneOffset } from "./units.js";

const COMMON = [
  "target_rh", "indoor_min_c", "day_low", "day_high", "night_low", "night_high", "quiet_from", "quiet_until",
  "language", "temperature_unit", "utc_offset_min", "summer_time",
];
const FOR_SETUP = ["wifi_ssid", "wifi_password", "web_password", "name", "language", "utc_offset_min", "summer_time"];
const TRIMMED = /^name$|_(host|server|url|topic)$/;

const cellar = (settings) => settings.role === "cellar";
const hasSecond = (settings) => cellar(settings) && settings.second_relay !== "none";
const wires = (place) => (settings, name) => Boolean(SENSOR_WIRING[place][settings[`${place}_sensor`]]?.includes(name));
const extraKind = (settings, name) => settings[`${name.match(/extra\d/)[0]}_sensor`];
const isOnMqtt = (kind) => kind.includes("mqtt");
const isOnHttp = (kind) => kind !== "relay" && !isOnMqtt(kind);
// A setting is shown if the first line that matches its name says so, or if none matches.
const IN_USE = [
  [/^(margin_k|learn_offset)/, (s) => cellar(s) && s.rule === "adaptive"],
  [/^gap_/, (s) => cellar(s) && s.rule === "gap"],
  [/^damper_/, (s) => cellar(s) && s.second_relay === "damper"],
  [/^dehumidifier_/, (s) => cellar(s) && s.second_relay === "dehumidifier"],
  [/^second_relay_/, (s) => hasSecond(s) && s.second_switch === "relay"],
  [/^relay_/, (s) => s.role !== "display" && s.fan_switch === "relay"],
  [/^(sda|scl)_pin/, (s, name) => s.display !== "none" || s.ds3231 || wires("indoor")(s, name)],
  [/^indoor_.*_pin/, wires("indoor")],
  [/^outdoor_(.*_pin|i2c)/, (s, name) => s.role !== "habitat" && wires("outdoor")(s, name)],
  [/^wall_offset/, (s) => s.wall_pin !== null],
  [/^(rule|target_rh|fan_m3_h|second_relay|cold_wall)|door_m(in|ax)_c/, cellar],
  [/^(longest_run|humidifier_)/, (s) => s.role === "habitat" && s.habitat_output === "humidifier"],
  [/^(habitat_|band_|day_|night_)/, (s) => s.role === "habitat"],
  [/^indoor_ble/, (s) => s.indoor_sensor === "ble"],
  [/^outdoor_ble/, (s) => s.outdoor_sensor === "ble"],
  [/^second_switch/, hasSecond],
  [/^second_plug_topic/, (s) => hasSecond(s) && isOnMqtt(s.second_switch)],
  [/^second_plug/, (s) => hasSecond(s) && isOnHttp(s.second_switch)],
  [/^fan_plug_topic/, (s) => s.role !== "display" && isOnMqtt(s.fan_switch)],
  [/^fan_plug/, (s) => s.role !== "display" && isOnHttp(s.fan_switch)],
  [/^extra._ble/, (s, name) => extraKind(s, name) === "ble"],
  [/^mqtt_extra/, (s, name) => extraKind(s, name) === "mqtt"],
  [/^extra._(?!sensor)/, (s, name) => extraKind(s, name) !== "none"],
  [/^mqtt_indoor_(rh_)?topic/, (s) => s.indoor_sensor === "mqtt"],
  [/^mqtt_indoor/, (s) => ["indoor", ...EXTRAS].some((place) => s[`${place}_sensor`] === "mqtt")],
  [/^(price_|currency)/, (s) => s.fan_switch !== "relay" || s.second_switch !== "relay"],
  [/^(min_|hold_|quiet_|daily_|manual_|fan_switch)/, (s) => s.role !== "display"],
  [/^(outdoor_|altitude|pressure_)/, (s) => s.role !== "habitat"],
  [/^display_/, (s) => s.display !== "none"],
  [/^mqtt_outdoor/, (s) => s.outdoor_sensor === "mqtt"],
];

/** These values were typed and are not yet stored. They are in the board's units. */
export const edits = new Map();
export const editors = new Map(); // Each setting's name leads to its field, its input and its row.
const refusals = new Map();

export const draft = () => ({ ...board.settings, ...Object.fromEntries(edits) });
const isNumber = ({ kind }) => kind === "int" || kind === "float";
const rounded = (value, digits) => Number(value.toFixed(digits));

const choiceName = (choice) => phrase(`choice.${choice}`) ?? SENSOR_LABELS[choice] ?? choice;

function zoneName(minutes) {
  const [hours, rest] = [Math.floor(Math.abs(minutes) / 60), Math.abs(minutes) % 60];
  return `UTC${minutes < 0 ? "−" : "+"}${hours}:${String(rest).padStart(2, "0")}`;
}

function shownNumber(field, value) {
  const { scale, shift } = shownUnit(field.unit, draft());
  return rounded(value * scale + shift, field.kind === "int" ? 0 : 2);
}

/** Returns a stored value as the owner reads it. */
export function described(field, value) {
  if (field.name === "utc_offset_min") return zoneName(value);
  if (field.kind === "flag") return say(value ? "mode.on" : "mode.off");
  if (isNumber(field)) return `${shownNumber(field, value)} ${shownUnit(field.unit, draft()).name}`.trim();
  return field.kind === "choice" ? choiceName(value) : String(value ?? "") || "–";
}

/** Returns the zone and summer time that agree best with this phone's over the next year. */
function phoneZone() {
  const moments = Array.from({ length: 73 }, (_, i) => Date.now() / 1000 + 5 * i * DAY);
  const offsets = moments.map((moment) => -60 * new Date(1000 * moment).getTimezoneOffset());
  const utc_offset_min = Math.min(...offsets) / 60 + 0;
  const misses = (zone) => moments.filter((moment, i) => zoneOffset(moment, zone) !== offsets[i]).length;
  const zones = ["none", ...Object.keys(SUMMER_TIMES)].map((summer_time) => ({ utc_offset_min, summer_time }));
  return zones.sort((a, b) => misses(a) - misses(b))[0];
}

export function edit(name, value) {
  const unchanged = editors.get(name).field.kind === "secret" ? value === undefined : value === board.settings[name];
  if (unchanged) edits.delete(name);
  else edits.set(name, value);
  refusals.clear();
  follow();
}

function proposeZone() {
  for (const [name, value] of Object.entries(phoneZone())) edit(name, value);
}

function typed({ field, input }) {
  const { name, kind } = field;
  if (kind === "flag") return input.checked;
  if (kind === "pin") return input.validity.badInput ? NaN : input.value === "" ? null : Number(input.value);
  const text = TRIMMED.test(name) ? input.value.trim() : input.value;
  if (!isNumber(field)) return kind === "secret" && !text ? undefined : text;
  return typedNumber(text, field, draft());
}

function newInput(field) {
  const menu = (values, name) => element("select", {}, ...values.map((value) => element("option", { value }, name(value))));
  if (field.name === "utc_offset_min") {
    const halfHours = Array.from({ length: 53 }, (_, i) => 30 * i - 720);
    const zones = new Set([...halfHours, 345, 525, 765, board.settings.utc_offset_min]);
    return menu([...zones].sort((a, b) => a - b), zoneName);
  }
  if (field.kind === "choice") return menu(field.choices, choiceName);
  const type = { flag: "checkbox", secret: "password", time: "time", text: "text" }[field.kind] ?? (isNumber(field) ? "text" : "number");
  // A field of the type "number" would drop the letters of 110cfm or 15F, and keep the digits.
  const inputMode = isNumber(field) && field.low >= 0 ? "decimal" : "";
  return element("input", { type, inputMode, autocapitalize: "off", spellcheck: false, autocomplete: type === "password" ? "new-password" : "off" });
}

const link = (text, onclick) => element("button", { type: "button", className: "plain", onclick }, text);

function shortcuts({ name, kind, is_set }, input) {
  if (name === "utc_offset_min") return [link(say("phone_zone", zoneName(phoneZone().utc_offset_min)), proposeZone)];
  if (name === "wifi_ssid") {
    const heard = board.state.network.heard.map((ssid) => link(ssid, () => edit(name, ssid)));
    return [heard.length && element("span", { className: "heard" }, say("in_range"), ...heard)];
  }
  if (kind !== "secret") return [];
  const reveal = ({ target }) => {
    input.type = input.type === "text" ? "password" : "text";
    target.textContent = say(input.type === "text" ? "hide" : "reveal");
  };
  const removable = is_set && name !== "web_password"; // Removing that would lock the owner out.
  return [link(say("reveal"), reveal), removable && link(say("remove"), () => edit(name, ""))];
}

function newEditor(field) {
  const input = Object.assign(newInput(field), { id: `set-${field.name}` });
  const title = element("label", { htmlFor: input.id, title: field.name });
  const remark = element("p", { className: "alarm", role: "alert" });
  const help = element("p", {}, phrase(`set.${field.name}`)?.split("|")[1] ?? field.help, ...shortcuts(field, input));
  const editor = { field, input, title, remark, row: element("div", { className: "field" }, title, input, remark, help) };
  input.oninput = () => edit(field.name, typed(editor));
  return editor;
}

function remarkOn(name, value) {
  if (name === "wifi_ssid" && value !== value.trim()) return say("stray_space");
  return /^mqtt_(host|port)$/.test(name) && !edits.has(name) ? brokerTrouble() : "";
}

function showValue(editor, value) {
  const { field, input } = editor;
  if (field.kind === "secret") {
    input.placeholder = say(value === "" ? "secret.removed" : field.is_set ? "secret.set" : "secret.unset");
  }
  if (Object.is(typed(editor), value)) return; // It stays as it was typed.
  if (field.kind === "flag") input.checked = value;
  else input.value = isNumber(field) ? String(shownNumber(field, value)).replace(".", decimalMark()) : (value ?? "");
}

/** Shows the board's settings under the edits, in the unit that the form has chosen. */
export function follow() {
  // An edit that the board has by now is none any more, as after a save whose answer was lost.
  for (const [name, value] of edits) if (value === board.settings[name]) edits.delete(name);
  const settings = draft();
  for (const [name, editor] of editors) {
    const { field, input, title, remark, row } = editor;
    const unit = name !== "utc_offset_min" && shownUnit(field.unit, settings).name;
    title.textContent = label(name) + (unit ? `, ${unit}` : "");
    showValue(editor, settings[name]);
    remark.textContent = refusals.get(name) ?? remarkOn(name, settings[name]);
    input.ariaInvalid = refusals.has(name);
    const inUse = IN_USE.find(([names]) => names.test(name))?.[1](settings, name) ?? true;
    row.hidden = !(inUse || edits.has(name) || refusals.has(name));
  }
  for (const group of $("#groups").children) group.hidden = !group.querySelector(".field:not([hidden])");
  $("#save").hidden = !edits.size;
  document.dispatchEvent(new Event("edited"));
}

export function build(fields) {
  const isNew = !editors.size;
  const { setup_mode } = board.state.system;
  const open = isNew ? ["first"] : [...document.querySelectorAll("#groups [open]")].map((group) => group.title);
  const focused = document.activeElement.id;
  const groups = new Map([["first", setup_mode ? FOR_SETUP : COMMON]]);
  for (const field of fields) {
    editors.set(field.name, newEditor(field));
    if (!groups.get("first").includes(field.name)) groups.set(field.group, [...(groups.get(field.group) ?? []), field.name]);
  }
  $("#groups").replaceChildren(...[...groups].map(([title, names]) =>
    element("details", { className: "card", title, open: open.includes(title) },
      element("summary", {}, say(`group.${title}`)), ...names.map((name) => editors.get(name).row))));
  follow();
  if (isNew && setup_mode && !board.settings.utc_offset_min && board.settings.summer_time === "none") proposeZone();
  document.getElementById(focused)?.focus();
}

function refuse(name, text) {
  refusals.set(name, text);
  follow();
  goTo(name);
}

export function goTo(name) {
  const { row, input } = editors.get(name);
  row.parentNode.open = true;
  input.focus({ preventScroll: true });
  row.scrollIntoView({ block: "center" });
}

/** Returns whether the edits are worth sending. If they aren't, it shows the cause at its field. */
export function check() {
  for (const [name, value] of edits) {
    const { field } = editors.get(name);
    const whole = field.kind !== "int" || Number.isInteger(value);
    if (isNumber(field) ? !(whole && value >= field.low && value <= field.high) : Number.isNaN(value)) {
      const [low, high] = [field.low ?? 0, field.high ?? 48].map((limit) => described(field, limit));
      refuse(name, say(field.kind === "float" ? "range" : "range.whole", low, high));
      return false;
    }
  }
  return keepsAccess();
}

/** Returns whether the owner could still make changes after set-up. If not, it asks for a password. */
export function keepsAccess() {
  const locksOut = !editors.get("web_password").field.is_set && !edits.get("web_password");
  if (locksOut && board.state.system.setup_mode) refuse("web_password", say("password_needed"));
  return !refusals.has("web_password");
}

/** Returns an error as a sentence, with the form's own names of choices, and numbers in its units. */
export function inFormTerms(error) {
  const field = editors.get(error.values?.name)?.field;
  return refusalText(error, (key, value) => {
    if (key === "choices") return choiceName(value);
    const isQuantity = field && isNumber(field) && /^(low|high|given)$/.test(key) && Number.isFinite(Number(value));
    const text = isQuantity ? described(field, Number(value)).replace(" ", "\u202f") : String(value);
    return isQuantity || typeof value === "number" ? text.replace(".", decimalMark()) : text;
  });
}

/** Puts the board's refusal at the field that it names. Returns false if it names none. */
export function showRefusal(error) {
  const named = SETTING_KEYS.map((key) => error.values?.[key]).filter((name) => editors.has(name));
  const name = named.find((each) => edits.has(each)) ?? named[0];
  if (name) refuse(name, inFormTerms(error));
  return Boolean(name);
}

/** Returns where the page will be after the restart, if not here. */
function whereNext(changes) {
  const { wifi_ssid, name } = { ...board.settings, ...changes };
  const address = `http://${name}.local/`;
  if (!wifi_ssid) return say("next.off");
  if (board.state.system.setup_mode) return say("next.join", wifi_ssid, address);
  if ("wifi_ssid" in changes || "wifi_password" in changes) {
    return `${say("next.join", wifi_ssid, address)} ${say("next.trial", board.settings.wifi_ssid)}`;
  }
  return "name" in changes ? say("next.open", address) : "";
}

/** Sends the changes and reports the outcome. Resolves to false if the owner gives up. */
export async function store(path, body, changes) {
  const answer = await change("PUT", path, body);
  if (!answer) return false;
  if ("web_password" in changes) forgetPassword(); // The old one would count as a wrong guess.
  const next = answer.restart ? whereNext(changes) : "";
  Object.assign($("#next"), { textContent: next, hidden: !next });
  toast(answer.restart ? `${say("saved.restart")} ${next}` : say("saved"), false, next ? 20000 : 4000);
  if (answer.restart) expectRestart();
  for (const [name, value] of Object.entries(changes)) {
    const { field } = editors.get(name);
    if (field.kind === "secret") field.is_set = Boolean(value);
    else board.settings[name] = value;
  }
  return true;
}

$("#form").onreset = (event) => {
  event.preventDefault();
  edits.clear();
  refusals.clear();
  follow();
};
