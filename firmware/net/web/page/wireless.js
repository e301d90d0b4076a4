// This card picks thermometers and a plug. It fills in the settings' form, which saves them.
// The board moves a stored key and corrections along with their thermometer.

import { $, EXTRAS, board, capital, change, element, get, pause, presentCause, pressOnly, reporting, say } from "./common.js";
import { described, draft, edit, editors, edits, goTo } from "./form.js";
import { quantity } from "./units.js";

const POLL_MS = 2000;
const OLD_S = 120;
const PLACES = ["indoor", "outdoor"];
const BELONGINGS = ["ble_key", "offset_k", "offset_rh", "self_heating_k"];

const digits = (address) => address.replace(/[^\da-f]/gi, "").toUpperCase();
const spelled = (address) => address.match(/../g)?.join(":") ?? "";

// Addresses are plain digits here. Rows are made once and never move, or a finger would miss.
const heard = new Map();
const typed = new Map(); // What was typed for a thermometer and is not yet saved.
let refused = false;

const places = () => (draft().role === "habitat" ? ["indoor"] : PLACES);
const pickedAt = (place, settings = draft()) =>
  settings[`${place}_sensor`] === "ble" ? digits(settings[`${place}_ble_address`]) : "";
const storedPlace = (address) => PLACES.find((place) => address && pickedAt(place, board.settings) === address);
const needsKey = (address) => Boolean(heard.get(address)?.locked && !heard.get(address).has_key);

/** Puts a thermometer in a place. Without one, the place returns to a stored wired sensor, or is empty. */
function put(place, address) {
  const stored = board.settings;
  const asStored = address ? address === pickedAt(place, stored) : stored[`${place}_sensor`] !== "ble";
  edit(`${place}_sensor`, asStored ? stored[`${place}_sensor`] : "ble");
  edit(`${place}_ble_address`, asStored ? stored[`${place}_ble_address`] : spelled(address));
  for (const name of BELONGINGS) edit(`${place}_${name}`, typed.get(address)?.[name] ?? stored[`${place}_${name}`]);
}

/** Picks a thermometer. One from the other place swaps with this place's, and a second tap undoes a pick. */
function pick(place, address) {
  for (const each of PLACES.filter((it) => pickedAt(it))) {
    typed.set(pickedAt(each), Object.fromEntries(BELONGINGS.map((name) => [name, edits.get(`${each}_${name}`)])));
  }
  const [other, before] = [PLACES.find((each) => each !== place), pickedAt(place)];
  const wanted = before === address ? pickedAt(place, board.settings) : address;
  if (wanted && pickedAt(other) === wanted) put(other, before);
  put(place, wanted);
}

const freeExtra = () => EXTRAS.find((place) => draft()[`${place}_sensor`] === "none");

function addAsExtra(address) {
  const place = freeExtra();
  edit(`${place}_sensor`, "ble");
  edit(`${place}_ble_address`, spelled(address));
  goTo(`${place}_name`);
}

function readingOf({ temperature_c, humidity_pct }) {
  const parts = [[temperature_c, "°C"], [humidity_pct, "%", 0]].filter(([value]) => Number.isFinite(value));
  return parts.map((part) => quantity(...part)).join(", ");
}

function newRow(address) {
  const buttons = PLACES.map((place) => element("button", { type: "button", value: place, onclick: () => pick(place, address) }));
  const choices = element("div", { className: "segments", role: "group", ariaLabel: spelled(address) }, ...buttons);
  const [reading, details] = [element("span"), element("p")];
  const extra = element("button", { type: "button", className: "plain", onclick: () => addAsExtra(address) });
  $("#thermometers").append(element("div", { className: "field" }, reading, choices, details, extra));
  return { reading, choices, details, extra };
}

function drawRow(thermometer, address) {
  const { reading, choices, details, extra } = thermometer.row;
  const ageS = (Date.now() - thermometer.readAt) / 1000;
  const age = ageS >= OLD_S && readingOf(thermometer) && say("minutes_ago", Math.floor(ageS / 60));
  reading.textContent = readingOf(thermometer) || say(needsKey(address) ? "locked" : "no_reading_yet");
  reading.className = age ? "old" : "";
  details.textContent = [age, thermometer.make, spelled(address), quantity(thermometer.rssi, "dBm", 0)].filter(Boolean).join(", ");
  for (const button of choices.children) button.textContent = say(button.value);
  extra.textContent = say("as_extra");
  extra.disabled = !freeExtra() || [...PLACES, ...EXTRAS].some((place) => pickedAt(place) === address);
  choices.lastChild.hidden = !places().includes("outdoor");
  pressOnly(choices, PLACES.find((place) => pickedAt(place) === address));
}

const slots = PLACES.map((place) => {
  const [title, reading, name, remark] = [element("b"), element("span"), element("p"), element("p", { className: "alarm", role: "alert" })];
  const key = element("input", { id: `key-${place}`, autocapitalize: "off", autocomplete: "off", spellcheck: false });
  key.oninput = () => edit(`${place}_ble_key`, key.value || undefined);
  const row = element("div", { className: `field ${place}` }, title, reading, name, key, remark);
  $("#places").append(row);
  return { place, row, title, reading, name, key, remark };
});

/** Returns the phrase for what keeps a changed place from being saved, if anything does. */
function lackAt(place) {
  const changed = PLACES.some((each) => edits.has(`${each}_sensor`) || edits.has(`${each}_ble_address`));
  if (!changed || $("#wireless").hidden || !places().includes(place) || draft()[`${place}_sensor`] !== "ble") return "";
  if (!pickedAt(place)) return "place_empty";
  return needsKey(pickedAt(place)) && digits(edits.get(`${place}_ble_key`) ?? "").length !== 32 ? "key_needed" : "";
}

function drawSlot({ place, row, title, reading, name, key, remark }) {
  const [address, kind] = [pickedAt(place), draft()[`${place}_sensor`]];
  const staysWired = kind !== "ble" && kind === board.settings[`${place}_sensor`];
  const sensor = board.state.sensors[staysWired ? place : storedPlace(address)];
  const make = heard.get(address)?.make ?? sensor?.radio?.make;
  const fault = presentCause(place, sensor?.fault);
  const cause = fault === "starting" && make === "Xiaomi" ? "slow_start" : fault;
  const trouble = refused && lackAt(place) ? say(lackAt(place)) : address && cause && capital(say(`cause.${cause}`));
  row.hidden = !places().includes(place);
  title.textContent = say(place);
  reading.textContent = readingOf(sensor ?? heard.get(address) ?? {}) || "–";
  reading.className = sensor ? "" : (heard.get(address)?.row.reading.className ?? "");
  name.textContent = kind !== "ble" ? described(editors.get(`${place}_sensor`).field, kind)
    : [make, spelled(address)].filter(Boolean).join(", ") || say("not_picked");
  key.hidden = !(needsKey(address) || sensor?.fault === "wrong_key");
  key.placeholder = key.ariaLabel = say("its_key");
  key.value = edits.get(`${place}_ble_key`) ?? "";
  remark.textContent = trouble || "";
}

function draw() {
  // A scan would upset the board's own network, and a computer's form has no Bluetooth.
  $("#wireless").hidden = board.state.system.setup_mode || !editors.has("indoor_ble_key");
  if (!edits.size) refused = false;
  heard.forEach(drawRow);
  slots.forEach(drawSlot);
  $("#switching").hidden = draft().role === "display";
  pressOnly($("#switches"), draft().fan_switch);
}

/** Returns whether each place has its thermometer and key. If one doesn't, it shows that there. */
export function checkPlaces() {
  const lacking = slots.find(({ place }) => lackAt(place));
  refused = Boolean(lacking);
  draw();
  lacking?.row.scrollIntoView({ block: "center" });
  return !lacking;
}

/** Notes the keys that the board has just stored. */
export function keysSaved(changes) {
  for (const place of PLACES) {
    if (changes[`${place}_ble_key`] && heard.has(pickedAt(place))) heard.get(pickedAt(place)).has_key = true;
  }
  typed.clear();
}

function note(found) {
  const address = digits(found.address);
  const row = heard.get(address)?.row ?? newRow(address);
  heard.set(address, { ...found, row, readAt: Date.now() - 1000 * found.age_s });
}

let following = false;

$("#search").onclick = reporting(async () => {
  if (!(await change("POST", "/api/thermometers")) || following) return;
  $("#search-report").textContent = say("searching");
  for (following = true; following; await pause(POLL_MS)) {
    // It may be busy or restarting: only the board can say that the search is over.
    const found = await get("/api/thermometers").catch(() => ({ thermometers: [], searching: true }));
    found.thermometers.forEach(note);
    draw();
    if (!found.searching) break;
  }
  following = false;
  $("#search-report").textContent = say(heard.size ? "not_listed" : "none_heard");
});
$("#switches").onclick = ({ target: { value } }) => {
  if (!value) return;
  edit("fan_switch", value);
  if (value !== "relay") goTo(value === "zigbee2mqtt" ? "fan_plug_topic" : "fan_plug_host");
};
$("#form").addEventListener("reset", () => typed.clear());
document.addEventListener("edited", () => board.state && editors.size && draw());
