// The view "Now" shows the troubles, the fan and why, the readings, and the totals.

import {
  $, EXTRAS, appliance, board, change, element, get, phrase, presentCause, pressOnly, reporting, rows, say, sayAs, sensorFault,
  tile, trouble,
} from "./common.js";
import { decimalMark, duration, quantity, shownUnit, signed, timeBeside } from "./units.js";

const MINUTES = [15, 30, 60, 240, 1440];
const MOULD = [[1, "low"], [3, "raised"], [Infinity, "high"]]; // The display has the same steps.

const BROKER_STATES = [
  [/user name or password/, "broker.login"],
  [/certificate is refused: (.*)/, "broker.certificate"],
  [/too little memory/, "broker.memory"],
  [/(.*)/, "broker.refuses"],
];

/** Returns why MQTT is not connected, or an empty text. */
export function brokerTrouble() {
  const { mqtt } = board.state.network;
  const { mqtt_host, mqtt_port } = board.settings;
  if (!mqtt || /^(connect(ed|ing)|waiting.*)$/.test(mqtt)) return "";
  return /lost|reached|answer/.test(mqtt) ? say("no_broker", `${mqtt_host}:${mqtt_port}`) : sayAs(mqtt, BROKER_STATES);
}

/** Words a trouble that lasts. A plug that is strange, or has no timer, gets the button for a new plug. */
function presentTrouble({ code, subject }, { sensors, plugs }) {
  const [family, place] = code.split(".");
  if (family === "sensor") { // "No recent reading" names no cause, so the advice goes by the kind of sensor.
    return [(subject === "stale" && phrase(`trouble.${code}.${sensors[place]?.chip}`)) || sensorFault(`${place}:${presentCause(place, subject)}`)];
  }
  const text = phrase(`trouble.${code}.${subject}`) ?? trouble(code);
  if (!/plug_(stranger|no_timer)$/.test(code)) return [text];
  const name = code.startsWith("second") ? "second" : "fan";
  const { stranger } = plugs[name];
  return [text, stranger && `MAC ${stranger}`, element("button", { value: name }, say("replaced_plug"))];
}

const pastTrouble = ({ code, subject }) => [phrase(`trouble.${code}.over`) ?? trouble(code, subject)];

/** Returns when a trouble began and ended, as far as the clock was set. */
function troubleTimes({ code, present, began, ended }, now) {
  const [from, until] = [began, ended].map((time) => time && timeBeside(time, now ?? 0));
  if (present) return from && say("since", from);
  if (!until) return from;
  return from ? say(code === "outage" ? "off_span" : "lasted", from, until) : say("ended_at", until);
}

const earlier = element("section", { id: "earlier", className: "card", hidden: true });
$("#problems").after(earlier);

/** What lasts stands in the red card, and what is over in a plain one. */
function showTroubles(state) {
  const { troubles, system, time } = state;
  const dismiss = $("#acknowledge");
  const entry = (tag, it, [text, ...rest]) => {
    const times = troubleTimes(it, time);
    const lines = [text, times && element("small", {}, times), ...rest].filter(Boolean);
    return element(tag, {}, ...lines.map((line) => element("div", {}, line)));
  };
  const present = [
    ...troubles.filter((it) => it.present).map((it) => entry("li", it, presentTrouble(it, state))),
    ...[system.on_trial && say("on_trial"), brokerTrouble()].filter(Boolean).map((text) => element("li", {}, text)),
  ];
  const past = troubles.filter((it) => !it.present).map((it) => entry("p", it, pastTrouble(it)));
  $("#problems").hidden = !present.length;
  $("#problems ul").replaceChildren(...present);
  earlier.hidden = !past.length;
  for (const old of earlier.querySelectorAll("h3, p")) old.remove();
  earlier.prepend(element("h3", {}, say("earlier")), ...past);
  dismiss.hidden = !troubles.some((it) => !it.present || it.severity === "advice");
  const holder = past.length ? earlier : $("#problems");
  if (dismiss.parentNode !== holder) holder.append(dismiss);
}

let chosenMinutes = null; // A time chosen in the menu replaces manual_min.

const endOfManual = ({ time, fan }) =>
  time ? say("until", timeBeside(time + fan.manual_left_s, time)) : say("for", duration(fan.manual_left_s));

/** The menu shows the time in force, or else what on and off would last. */
function showMinutes(state) {
  const menu = $("#minutes");
  const usual = board.settings.manual_min;
  const inForce = state.fan.mode !== "auto";
  const options = [...new Set([...MINUTES, usual])].sort((a, b) => a - b).map((minutes) =>
    element("option", { value: minutes }, say("for", minutes % 60 ? `${minutes} min` : `${minutes / 60} h`)));
  if (inForce) options.unshift(element("option", { value: "", disabled: true }, endOfManual(state)));
  if (menu.textContent !== options.map((option) => option.text).join("")) menu.replaceChildren(...options);
  menu.value = inForce ? "" : (chosenMinutes ?? usual);
  menu.ariaLabel = say("set.manual_min").split("|")[0];
}

/** Words what was asked for by hand, until when, and whether the board can follow. */
function byHand(state) {
  const { fan } = state;
  if (fan.mode === "auto") return "";
  const end = endOfManual(state);
  if (fan.mode === "off") return say("hand.off", end);
  const { longest_run_min, humidifier_rest_min } = board.settings;
  const rests = appliance() === say("humidifier") && fan.manual_left_s > 60 * longest_run_min;
  const limit = rests ? ` ${say("hand.rests", longest_run_min, humidifier_rest_min)}` : "";
  return say(fan.on ? "hand.on" : "hand.blocked", end) + limit;
}

function showFan(state) {
  const { role, fan } = state;
  $("#fan").hidden = $("#fan-numbers").hidden = role === "display";
  $("#fan").classList.toggle("on", fan.on);
  $("#fan-state").textContent = say(fan.on ? "is_on" : "is_off", appliance());
  const isTried = fan.reason === "switching" && board.settings.fan_switch === "zigbee2mqtt" && state.plugs.fan?.timer === null;
  $("#fan-why").textContent = phrase(isTried ? "timer.trial" : `why.${fan.reason}`) ?? fan.sentence;
  const second = role === "cellar" && state.sensors.outdoor && board.settings.second_relay;
  $("#second").hidden = second !== "dehumidifier";
  $("#second").classList.toggle("on", fan.second_on);
  $("#second").textContent = say(fan.second_on ? "is_on" : "is_off", say("dehumidifier"));
  $("#fan-hand").textContent = byHand(state);
  $("#fan-hand").classList.toggle("alarm", fan.mode === "on" && !fan.on);
  const demandWaits = fan.demand_left_s > 0 && !fan.on && !/^(switching|damper)/.test(fan.reason);
  $("#remote").hidden = !(fan.hold || demandWaits);
  $("#remote span").textContent = say(fan.hold ? "remote.hold" : "remote.waits");
  $("#remote button").hidden = !fan.hold;
  $("#fan-numbers").textContent = fan.sentence.replace(/(\d) /g, "$1\u00a0").replace(/\.(?=\d)/g, decimalMark());
  pressOnly($("#modes"), fan.mode);
  showMinutes(state);
}

let warnings = {}; // A weather display's frost, dry or damp, for each place.

const warned = (key) => element("p", { className: "alarm" }, `⚠ ${say(key)}`);

function sensorTile(place, sensor) {
  const alarm = (cause) => element("p", { className: "alarm" }, say(`cause.${cause}`));
  if (sensor.fault) {
    return tile(place, say(place), "–", alarm(sensor.fault),
      ["probation", "replayed"].includes(sensor.fault) && element("button", { value: place }, say("replaced")));
  }
  const known = (value, unit, digits) => Number.isFinite(value) && quantity(value, unit, digits);
  const details = rows([
    [say("humidity"), known(sensor.humidity_pct, "%", 0)],
    [say("dew_point"), known(sensor.dew_point_c, "°C")],
    [say("water"), known(sensor.absolute_g_m3, "g/m³")],
    [say("battery_level"), known(sensor.radio?.battery_pct, "%", 0)],
    [say("signal"), known(sensor.radio?.rssi, "dBm", 0)],
  ]);
  return tile(place, say(place), quantity(sensor.temperature_c, "°C"), element("dl", {}, ...details),
    warnings[place] && warned(`warn.${warnings[place]}`), sensor.warning && alarm(sensor.warning));
}

function totalTiles({ role, sensors, fan, mould_index }) {
  const text = (key, ...values) => element("p", {}, say(key, ...values));
  if (role === "habitat") {
    const { band_unit, [`${fan.band}_low`]: low, [`${fan.band}_high`]: high } = board.settings;
    return [
      tile("", say(`band.${fan.band}`), `${low}–${high}\u202f${band_unit === "rh" ? "%" : "g/m³"}`),
      tile("", say("ran", appliance()), duration(fan.run_s), text("in_all")),
    ];
  }
  if (role !== "cellar") return [];
  if (!sensors.outdoor) return [tile("", say("ran", appliance()), duration(fan.run_s), text("in_all"))];
  return [
    tile("", say("removed"), quantity(fan.litres, "L", fan.litres < 100 ? 1 : 0), text("removed.how", duration(fan.run_s))),
    tile("", say("mould"), say(`risk.${MOULD.find(([below]) => mould_index < below)[1]}`),
      text("mould.how", quantity(mould_index, "").trim())),
  ];
}

function plugTiles({ plugs }) {
  return Object.entries(plugs).sort().map(([name, { on, trouble, watts, kwh, cost, timer }]) =>
    tile("", say(`plug.${name}`), trouble ? "–" : watts === null ? say(on ? "mode.on" : "mode.off") : quantity(watts, "W", 0),
      element("dl", {}, ...rows([
        [say("energy"), kwh !== null && quantity(kwh, "kWh", 2)],
        [say("cost"), cost !== null && quantity(cost, board.settings.currency, 2)],
        [say("timer"), board.settings[`${name}_switch`] === "zigbee2mqtt" && say(`timer.${timer ?? "untried"}`)],
      ])),
      trouble && name !== "fan" && element("p", { className: "alarm" }, say(`why.${trouble}`))));
}

function boardRows({ version, role, fan, network, system, sensors }) {
  return rows([
    [say("starts_of", appliance()), role !== "display" && String(fan.starts)],
    [say("offset"), fan.offset_k !== null && quantity(fan.offset_k, "K")],
    [say("Wi-Fi"), network.rssi && `${network.address}, ${quantity(network.rssi, "dBm", 0)}`],
    ["MQTT", network.mqtt && (network.mqtt === "connected" ? say("online") : say("offline"))],
    [say("mqtt_topic"), network.mqtt_topic],
    ...Object.entries(sensors).sort().map(([place, { topic }]) => [phrase(`mqtt_${place}`) ?? say(place), topic]),
    [say("uptime"), duration(system.uptime_s)],
    [say("reset"), say(`reset.${system.reset_cause}`)],
    [say("version"), version],
  ]);
}

function showSensors({ sensors }) {
  const places = ["indoor", "outdoor", "wall", ...EXTRAS].filter((place) => sensors[place]);
  $("#sensors").replaceChildren(...places.map((place) => sensorTile(place, sensors[place])));
}

export function showState(state) {
  showTroubles(state);
  showFan(state);
  showSensors(state);
  $("#totals").replaceChildren(...totalTiles(state), ...plugTiles(state));
  $("#board").replaceChildren(...boardRows(state));
}

/** Uses the chosen time up, also if the owner gives up, so that only what the menu shows ever counts. */
async function setMode(mode) {
  const minutes = chosenMinutes;
  try {
    await change("PUT", "/api/manual", JSON.stringify({ mode, minutes }));
  } finally {
    chosenMinutes = null;
    showMinutes(board.state);
  }
}

$("#modes").onclick = reporting(({ target }) => target.value && setMode(target.value));
$("#minutes").onchange = reporting(({ target }) => {
  chosenMinutes = Number(target.value);
  return board.state.fan.mode !== "auto" && setMode(board.state.fan.mode);
});
$("#sensors").onclick = reporting(({ target }) =>
  target.value && change("POST", "/api/replaced", JSON.stringify({ sensor: target.value })));
$("#problems ul").onclick = reporting(({ target }) =>
  target.matches("button") && change("POST", "/api/replaced", JSON.stringify({ plug: target.value })));
$("#remote button").onclick = reporting(() => change("DELETE", "/api/hold"));
$("#acknowledge").onclick = reporting(() => change("DELETE", "/api/notices"));

// The weather tiles show what the display's weather pages do.

const SKIES = { sun: "☀", moon: "☾", sun_cloud: "☀☁", moon_cloud: "☾☁", cloud: "☁", rain: "☔", snow: "❄", storm: "⚡" };

const list = (pairs) => element("dl", {}, ...rows(pairs));

function forecastTile({ sky, rain_chance_pct, tonight_low_c, frost_tonight, sea_level_hpa }) {
  const saying = sea_level_hpa ? say(`forecast.${sky === "snow" ? sky : (board.state.forecast ?? "None")}`) : say("outdoor");
  const card = tile("wide", saying, sky && `${SKIES[sky]} ${quantity(rain_chance_pct, "%", 0)}`,
    sky && element("p", {}, say(sky === "snow" ? "snow_chance" : "rain_chance")),
    list([[say("tonight_low"), tonight_low_c !== null && quantity(tonight_low_c, "°C", 0)]]),
    frost_tonight && warned("frost_tonight"));
  return (sea_level_hpa || tonight_low_c !== null) && card;
}

function closeWindow({ min, pct, c }) {
  return say(min ? "close_after" : "close_at").replace("{}", min ?? (pct ? quantity(pct, "%", 0) : quantity(c, "°C", 0)));
}

function weatherTiles(weather) {
  const { role, sensors } = board.state;
  const trend = weather.pressure_change_hpa;
  const pressure = weather.sea_level_hpa !== null &&
    tile("wide", say(board.settings.altitude_m ? "sea_level" : "pressure"), quantity(weather.sea_level_hpa, "hPa", 0),
      element("p", {}, trend === null ? say("no_trend") : say("in_3_h", signed(trend, "hPa", 1))));
  if (role !== "display") return [pressure];

  const { scale } = shownUnit("m");
  const cloudBase = weather.cloud_base_m !== null && quantity((50 / scale) * Math.round((scale * weather.cloud_base_m) / 50), "m", 0);
  const range = ([low, high], unit, digits) => `${quantity(low, unit, digits).split("\u202f")[0]}…${quantity(high, unit, digits)}`;
  return [
    forecastTile(weather),
    pressure,
    tile("", say(sensors.outdoor ? "outdoor" : "indoor"), "", list([
      [say("feels_like"), quantity(weather.feels_like_c, "°C")],
      [say("frost_point"), weather.frost_point_c > 0 ? say("no_frost") : quantity(weather.frost_point_c, "°C")],
      [say("cloud_base"), cloudBase],
    ])),
    sensors.outdoor && tile("", say(`window.${weather.window ?? "unknown"}`), "", list([
      [say("room_now"), quantity(sensors.indoor.humidity_pct, "%", 0)],
      [say("room_aired"), quantity(weather.aired_humidity_pct, "%", 0)],
    ]), weather.close_window && element("p", {}, closeWindow(weather.close_window))),
    Object.keys(weather.today).length > 0 && tile(sensors.outdoor ? "wide" : "", say("today"), "", list(
      Object.entries(weather.today).sort().flatMap(([place, { temperature_c, humidity_pct }]) =>
        [[say(place), range(temperature_c, "°C")], [say(place), range(humidity_pct, "%", 0)]]))),
  ];
}

let weatherOf = ""; // This names the sample and the settings that the tiles show.

export async function showWeather({ role, system }) {
  const current = `${system.samples} ${system.revision}`;
  if (role === "habitat" || current === weatherOf || $("[data-view=now]").hidden) return;
  const weather = await get("/api/weather");
  warnings = weather.warnings ?? {};
  showSensors(board.state);
  $("#weather").replaceChildren(...weatherTiles(weather).filter(Boolean));
  weatherOf = current;
}
