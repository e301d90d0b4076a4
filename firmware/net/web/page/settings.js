// The view "Settings": a form made from the board's schema, calibration, backup and restore.

import {
  $, board, capital, change, element, forgetPassword, get, quantity, reporting, shownUnit, toast,
} from "./common.js";

const UNIT_SUFFIX = /_(c|k|s|m|min|m3_h|khz)$/;
const SPELLINGS = {
  wifi: "Wi-Fi", ssid: "name", mqtt: "MQTT", rh: "humidity", t: "temperature", utc: "UTC",
  sda: "SDA", scl: "SCL", i2c: "I²C", ds3231: "DS3231",
};

let editors = []; // each has: field, edited(), value()

function label({ name, unit }) {
  const parts = (unit ? name.replace(UNIT_SUFFIX, "") : name).split("_");
  return capital(parts.map((part) => SPELLINGS[part] ?? part).join(" "));
}

function numberInput(field, current) {
  const { scale, shift } = shownUnit(field.unit);
  const shown = (value) => Number((value * scale + shift).toFixed(3));
  const input = element("input", { type: "number", step: field.kind === "float" ? "any" : 1 });
  if (field.kind === "pin") {
    Object.assign(input, { min: 0, placeholder: "none", defaultValue: current ?? "" });
  } else {
    Object.assign(input, { min: shown(field.low), max: shown(field.high), required: true });
    input.defaultValue = shown(current);
  }
  const value = () => (input.value === "" ? null : Number(((input.value - shift) / scale).toFixed(3)));
  return { input, value };
}

/** Only edited fields are sent, so a value shown in °F is never rounded on its way back. */
function editor(field) {
  const current = board.settings[field.name];
  let input, value = () => input.value, edited = () => input.value !== input.defaultValue;
  if (field.kind === "flag") {
    input = element("input", { type: "checkbox", defaultChecked: current });
    [value, edited] = [() => input.checked, () => input.checked !== current];
  } else if (field.kind === "choice") {
    const option = (choice) => element("option", { defaultSelected: choice === current }, choice);
    input = element("select", {}, ...field.choices.map(option));
    edited = () => input.value !== current;
  } else if (field.kind === "secret") {
    const placeholder = field.is_set ? "unchanged" : "not set";
    input = element("input", { type: "password", autocomplete: "new-password", placeholder });
    edited = () => input.value !== "" || input.placeholder === "removed";
  } else if (field.kind === "time") {
    input = element("input", { type: "time", defaultValue: current, required: true });
  } else if (field.kind === "text") {
    input = element("input", { defaultValue: current, autocapitalize: "off", spellcheck: false });
  } else {
    ({ input, value } = numberInput(field, current));
  }
  input.id = `set-${field.name}`;
  return { field, input, value, edited };
}

function removeButton(input) {
  const onclick = () => {
    Object.assign(input, { value: "", placeholder: "removed" });
    $("#form").oninput();
  };
  return element("button", { type: "button", className: "plain", onclick }, "Remove");
}

function row({ field, input }) {
  const unit = shownUnit(field.unit).name;
  const removable = field.is_set && field.name !== "web_password"; // that would lock the owner out
  return element("div", { className: "field" },
    element("label", { htmlFor: input.id, title: field.name }, label(field), unit && `, ${unit}`),
    input,
    element("p", {}, field.help, removable && removeButton(input)));
}

function showForm(fields) {
  const open = [...document.querySelectorAll("details[open] summary")].map((title) => title.textContent);
  const first = board.state.system.setup_mode ? ["Network"] : [];
  open.push(...first);
  editors = fields.map(editor);
  const group = (title) =>
    element("details", { className: "card", open: open.includes(title) },
      element("summary", {}, title),
      ...editors.filter(({ field }) => field.group === title).map(row));
  const titles = new Set([...first, ...fields.map((field) => field.group)]);
  $("#groups").replaceChildren(...[...titles].map(group));
  $("#save").hidden = true;
}

function showCalibration() {
  const { calibration, sensors, fan, system } = board.state;
  const running = ["settling", "measuring"].includes(calibration?.state);
  $("#setup").hidden = !system.setup_mode;
  $("#calibration").hidden = !sensors.outdoor;
  Object.assign($("#calibration progress"), { hidden: !running, value: calibration?.progress ?? 0 });
  $("#calibration-report").textContent = capital(calibration?.message ?? "");
  $("#calibrate").textContent = running ? "Stop" : "Calibrate";
  $("#calibrate").onclick = reporting(() => change(running ? "DELETE" : "POST", "/api/calibration"));
  $("#forget").hidden = fan.offset_k === null;
}

export async function show() {
  showCalibration();
  if (!$("#save").hidden) return; // edits outlast a look at another view
  board.settings = await get("/api/settings");
  const { fields } = await get("/api/schema");
  if ($("#save").hidden) showForm(fields); // or typing began meanwhile
}

/** Where the page will be after the restart, if not here. */
function whereNext(changes) {
  const { wifi_ssid, name } = { ...board.settings, ...changes };
  if (!wifi_ssid) return " Its Wi-Fi will be off.";
  if (board.state.system.setup_mode || "wifi_ssid" in changes) {
    return ` Then join ${wifi_ssid} and open http://${name}.local/`;
  }
  return "name" in changes ? ` Then open http://${name}.local/` : "";
}

async function store(path, body, changes) {
  const answer = await change("PUT", path, body);
  if (!answer) return;
  $("#save").hidden = true;
  if (changes?.web_password) forgetPassword(); // the old one would count as a wrong guess
  if (!answer.restart) {
    toast("Saved.");
    return show();
  }
  const next = changes ? whereNext(changes) : "";
  toast(`Saved. The board restarts, which takes half a minute.${next}`, false, next ? 60000 : 9000);
}

/** A refusal such as "outdoor_min_c (15) must be...", in the form's own labels and units. */
function inFormTerms(message) {
  return message.replace(/\b([a-z\d]+_\w+)(?: \((-?[\d.]+)\))?/g, (found, name, number) => {
    const field = editors.find((editor) => editor.field.name === name)?.field;
    if (!field) return found;
    return number ? `“${label(field)}” (${quantity(Number(number), field.unit).trim()})` : `“${label(field)}”`;
  });
}

const command = (method, path, done, body = () => undefined) =>
  reporting(async () => (await change(method, path, body())) && toast(done));

$("#form").oninput = () => ($("#save").hidden = !editors.some(({ edited }) => edited()));
$("#form").onreset = () => showForm(editors.map(({ field }) => field));
$("#form").addEventListener("invalid", ({ target }) => (target.closest("details").open = true), true);
$("#form").onsubmit = reporting((event) => {
  event.preventDefault();
  const pairs = editors.filter(({ edited }) => edited()).map(({ field, value }) => [field.name, value()]);
  const changes = Object.fromEntries(pairs);
  return store("/api/settings", JSON.stringify(changes), changes).catch((error) => {
    throw new Error(inFormTerms(error.message));
  });
});

$("#restore").onclick = () => $("#backup-file").click();
$("#backup-file").onchange = reporting(async ({ target }) => {
  const [file] = target.files;
  // As it is, since text() would hide a wrong encoding; and just enough to be refused as too large.
  const bytes = await file.slice(0, 10000).arrayBuffer();
  target.value = "";
  await store("/api/backup", bytes);
});
$("#forget").onclick = command("DELETE", "/api/learning", "The offset will be learned afresh.");
$("#restart").onclick = command("POST", "/api/restart", "The board restarts.");
$("#set-clock").onclick = command("PUT", "/api/clock", "The board has this device's time.", () =>
  JSON.stringify({ time: Math.round(Date.now() / 1000) }));
document.addEventListener("state", reporting(({ detail }) => (detail.wasAway ? show() : showCalibration())));
