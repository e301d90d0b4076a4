// The page's frame, and the view "Now". The other views load when they are first opened.

import {
  $, CLOCK, FAULTS, NO_ANSWER, PLACES, appliance, board, capital, change, duration, element, get,
  localTime, pause, pressOnly, quantity, reporting, sensorFault, words,
} from "./common.js";

const POLL_MS = 4000;
const MINUTES = [15, 30, 60, 240, 1440];

const WARNINGS = {
  fan_no_effect: "The room's air doesn't respond to the fan. Check the fan and its duct.",
  wrong_air: "The fan's air is damper than the sensors say, so it now waits for a wider gap. " +
    "Check the outdoor sensor, and that the fan draws its air from outside.",
  clock_unset: "The clock is not set, so the schedule waits. Set it under Settings.",
  sensors_disagree: "The two sensors disagree. Calibrate them under Settings.",
};
const NOTICES = {
  sensor: (subject) => {
    const [place] = subject.split(":");
    const recovered = board.state.sensors[place]?.fault === null;
    return recovered ? `The ${place} sensor failed, and works again.` : `${sensorFault(subject)}.`;
  },
  crash: (subject) => `The board restarted after a fault (${subject}).`,
  watchdog: () => "The board hung, and its watchdog restarted it.",
  settings: () => "The settings were damaged. Their last good copy is in use.",
  storage: () => "The flash is full or failing, so some history is not stored.",
  lost: () => "Some stored data was lost. Events says which.",
  resets: () => "The board keeps restarting. Check its power supply.",
};
const MOULD = [[1, "Low"], [3, "Raised"], [Infinity, "High"]]; // the same steps as on the display

const rows = (pairs) =>
  pairs
    .filter(([, value]) => value)
    .map(([name, value]) => element("div", {}, element("dt", {}, name), element("dd", {}, value)));

const tile = (className, title, figure, ...rest) =>
  element("div", { className: `card ${className}` },
    element("h3", {}, title), element("p", { className: "figure" }, figure), ...rest);

function showProblems({ warnings, notices }) {
  const texts = [
    ...warnings.map((code) => WARNINGS[code] ?? capital(words(code))),
    ...notices
      .filter(({ code }) => !warnings.includes(code))
      .map(({ code, subject }) =>
        NOTICES[code]?.(subject) ?? (code in WARNINGS ? `Earlier: ${WARNINGS[code]}` : `${code} ${subject}`)),
  ];
  $("#problems").hidden = !texts.length;
  $("#problems ul").replaceChildren(...texts.map((text) => element("li", {}, text)));
  $("#acknowledge").hidden = !notices.length;
}

/** The owner's usual time comes preselected; a choice made here stays until that changes. */
function showMinutes(usual) {
  if ($("#minutes [selected]")?.value === String(usual)) return;
  const option = (minutes) =>
    element("option", { value: minutes, defaultSelected: minutes === usual },
      minutes % 60 ? `for ${minutes} min` : `for ${minutes / 60} h`);
  $("#minutes").replaceChildren(...[...new Set([...MINUTES, usual])].sort((a, b) => a - b).map(option));
}

function showFan({ role, fan }) {
  $("#fan").hidden = role === "display";
  $("#fan").classList.toggle("on", fan.on);
  $("#fan-state").textContent = `${appliance()} ${fan.on ? "on" : "off"}`;
  $("#fan-why").textContent = capital(fan.sentence.replace(/^(On|Off): /, "").replace(/(\d) /g, "$1\u00a0"));
  pressOnly($("#modes"), fan.mode);
  showMinutes(board.settings.manual_min);
}

function sensorTile(place, sensor) {
  if (sensor.fault) {
    const why = capital(FAULTS[sensor.fault] ?? words(sensor.fault));
    return tile(place, PLACES[place], "–", element("p", { className: "alarm" }, why),
      sensor.fault === "probation" && element("button", { value: place }, "I replaced it"));
  }
  const known = (value, unit, digits) => value !== null && quantity(value, unit, digits);
  const details = rows([
    ["Humidity", known(sensor.humidity_pct, "%", 0)],
    ["Dew point", known(sensor.dew_point_c, "°C")],
    ["Water", known(sensor.absolute_g_m3, "g/m³")],
    ["Pressure", known(sensor.pressure_hpa, "hPa", 0)],
  ]);
  return tile(place, PLACES[place], quantity(sensor.temperature_c, "°C"), element("dl", {}, ...details),
    sensor.warning && element("p", { className: "alarm" }, "These readings look suspect"));
}

function totalTiles({ role, fan, mould_index }) {
  if (role !== "cellar") return [];
  const runs = `Estimate, from ${duration(fan.run_s)} of airing`;
  return [
    tile("", "Water removed", quantity(fan.litres, "L", fan.litres < 100 ? 1 : 0), element("p", {}, runs)),
    tile("", "Mould risk", MOULD.find(([below]) => mould_index < below)[1],
      element("p", {}, `Index ${mould_index.toFixed(1)} of 6; visible from 3`)),
  ];
}

function boardRows({ version, role, fan, network, system }) {
  return rows([
    [`${appliance()} starts`, role !== "display" && String(fan.starts)],
    ["Learned offset", fan.offset_k !== null && quantity(fan.offset_k, "K")],
    ["Wi-Fi", network.address && `${network.address}, ${quantity(network.rssi, "dBm", 0)}`],
    ["MQTT", network.mqtt],
    ["MQTT topic", network.mqtt_topic],
    ["Outdoor topic", network.mqtt_outdoor],
    ["Running for", duration(system.uptime_s)],
    ["Started by", system.reset_cause],
    ["Version", version],
  ]);
}

function showState(state) {
  document.title = $("#name").textContent = state.name;
  $("#link").textContent = state.time === null ? "Clock not set" : localTime(state.time, CLOCK);
  showProblems(state);
  showFan(state);
  const sensors = Object.keys(PLACES).filter((place) => state.sensors[place]);
  $("#sensors").replaceChildren(...sensors.map((place) => sensorTile(place, state.sensors[place])));
  $("#totals").replaceChildren(...totalTiles(state));
  $("#board").replaceChildren(...boardRows(state));
}

let viewOutdated = false; // to be loaded again once the board is back

async function refresh() {
  const { classList } = document.body;
  try {
    const state = await get("/api/state");
    const wasAway = !board.state || classList.contains("stale") || state.system.uptime_s < board.state.system.uptime_s;
    if (wasAway) board.settings = await get("/api/settings");
    showState((board.state = state));
    classList.remove("stale");
    document.dispatchEvent(new CustomEvent("state", { detail: { wasAway } }));
    if (wasAway && viewOutdated) window.onhashchange();
  } catch {
    classList.add("stale"); // old readings must not look current
    $("#link").textContent = "No answer";
  }
}

const modules = {};
let failedImports = 0;

async function viewModule(view) {
  // Some browsers remember that an address failed, and never ask for it again.
  modules[view] ??= import(`./${view}.js?${failedImports}`);
  try {
    return await modules[view];
  } catch {
    delete modules[view];
    failedImports++;
    throw new Error(NO_ANSWER);
  }
}

async function showView() {
  const links = [...document.querySelectorAll("nav a")];
  const home = board.state.system.setup_mode ? links[3] : links[0];
  const current = links.find((link) => link.hash === location.hash) ?? home;
  const view = current.hash.slice(1);
  for (const link of links) link.setAttribute("aria-current", link === current);
  for (const section of document.querySelectorAll("[data-view]")) {
    section.hidden = section.dataset.view !== view;
  }
  viewOutdated = false;
  try {
    if (view !== "now") await (await viewModule(view)).show();
  } catch (error) {
    viewOutdated = true;
    throw error;
  }
}

$("#modes").onclick = reporting(({ target }) => {
  const wish = { mode: target.value, minutes: Number($("#minutes").value) };
  return target.value && change("PUT", "/api/manual", JSON.stringify(wish));
});
$("#sensors").onclick = reporting(({ target }) =>
  target.value && change("POST", "/api/replaced", JSON.stringify({ sensor: target.value })));
$("#acknowledge").onclick = reporting(() => change("DELETE", "/api/notices"));
document.addEventListener("changed", () => setTimeout(refresh, 200));

for (await refresh(); !board.state; await refresh()) await pause(POLL_MS);
window.onhashchange = reporting(showView);
window.onhashchange();
document.onvisibilitychange = () => {
  if (document.hidden) return;
  document.body.classList.add("stale"); // a phone may have slept for days
  viewOutdated = true;
  refresh();
};
for (;;) {
  await pause(POLL_MS);
  if (!document.hidden) await refresh();
}
