// The view "History": a chart for each quantity, over a shared time axis.

import {
  $, CLOCK, DATE, PLACES, appliance, board, element, get, localTime, pressOnly, quantity, reporting,
  shownUnit, zoneOffset,
} from "./common.js";

const HOUR = 3600;
const DAY = 24 * HOUR;
const SPANS = {
  day: { seconds: DAY, tick: 4 * HOUR, label: { hour: "numeric" }, moment: CLOCK },
  week: { seconds: 7 * DAY, tick: DAY, label: { weekday: "short" }, moment: { weekday: "short", ...CLOCK } },
  year: { seconds: 365 * DAY, label: { month: "short" }, moment: DATE },
};
const CHARTS = [
  ["Dew point", "dew_point_c", "°C"],
  ["Humidity", "humidity_pct", "%"],
  ["Temperature", "temperature_c", "°C"],
  ["Water in the air", "absolute_g_m3", "g/m³"],
];
const HEIGHT = 150, LEFT = 30, TOP = 8, BOTTOM = 20;

let span = "day";
let series = null;

function shape(tag, attributes, ...children) {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  made.append(...children);
  return made;
}

/** The points as objects. One recorded while the clock was unset goes just before the next. */
function timed({ columns, points, period_s }) {
  const objects = points.map((point) => Object.fromEntries(columns.map((name, i) => [name, point[i]])));
  const end = Math.max(board.state.time ?? Date.now() / 1000, ...objects.map((point) => point.time));
  let next = end + period_s;
  for (const point of [...objects].reverse()) next = point.time ??= next - period_s;
  const start = end - SPANS[span].seconds;
  return { start, end, period: period_s, points: objects.filter((point) => point.time >= start) };
}

function timeTicks({ start, end }) {
  const { tick } = SPANS[span];
  const ticks = [];
  const step = tick ?? DAY;
  for (let local = Math.ceil((start + zoneOffset()) / step) * step; local < end + zoneOffset(); local += step) {
    const date = new Date(1000 * local);
    if (tick || (date.getUTCDate() === 1 && date.getUTCMonth() % 2 === 0)) ticks.push(local - zoneOffset());
  }
  return ticks;
}

/** Round values that enclose all of these, in at most five steps. */
function valueTicks(values) {
  const low = Math.min(...values), high = Math.max(...values);
  const step = [0.5, 1, 2, 5, 10, 20, 50].find((size) => (high - low) / size <= 4) ?? 100;
  const first = Math.floor(low / step);
  const count = Math.max(2, Math.ceil(high / step) - first + 1);
  return Array.from({ length: count }, (_, i) => (first + i) * step);
}

/** A line that breaks where a reading is missing or the board was off. */
function path(column, x, y) {
  let previous = null;
  return series.points.map((point) => {
    const joined = previous && Math.abs(point.time - previous.time) <= 2 * series.period;
    previous = point[column] === null ? null : point;
    const place = previous && `${x(point.time).toFixed(1)} ${y(point[column]).toFixed(1)}`;
    return !previous ? "" : joined ? `L${place}` : `M${place}h0`;
  }).join("");
}

function chart([title, name, unit], width) {
  const column = (place) => `${place}_${name}`;
  const known = (place) => series.points.map((point) => point[column(place)]).filter((v) => v !== null);
  const places = ["outdoor", "indoor"].filter((place) => known(place).length);
  if (!places.length) return null;

  const { scale, shift, name: unitName } = shownUnit(unit);
  const ticks = valueTicks(places.flatMap(known).map((value) => value * scale + shift));
  const floor = HEIGHT - BOTTOM;
  const x = (time) => LEFT + ((width - LEFT) * (time - series.start)) / (series.end - series.start);
  const level = (shown) => floor - ((floor - TOP) * (shown - ticks[0])) / (ticks.at(-1) - ticks[0]);
  const y = (value) => level(value * scale + shift);
  const band = (point) => {
    const left = Math.max(LEFT, x(point.time - series.period));
    return shape("rect", { x: left, width: x(point.time) - left, y: TOP, height: floor - TOP, opacity: point.fan });
  };

  const cursor = shape("line", { class: "cursor", y1: TOP, y2: floor });
  const drawing = shape("svg", { viewBox: `0 0 ${width} ${HEIGHT}`, role: "img", "aria-label": title },
    shape("g", { class: "fan" }, ...series.points.filter((point) => point.fan).map(band)),
    ...ticks.flatMap((tick) => [
      shape("line", { x1: LEFT, x2: width, y1: level(tick), y2: level(tick) }),
      shape("text", { x: LEFT - 6, y: level(tick) + 4, "text-anchor": "end" }, String(tick).replace("-", "−")),
    ]),
    ...timeTicks(series).filter((time) => x(time) < width - 10).map((time) =>
      shape("text", { x: x(time), y: HEIGHT - 3, "text-anchor": "middle" }, localTime(time, SPANS[span].label))),
    ...places.map((place) => shape("path", { class: place, d: path(column(place), x, y) })),
    cursor);

  const moment = element("time");
  const legend = element("p", { className: "legend" });
  function pointAt(point) {
    for (const end of ["x1", "x2"]) cursor.setAttribute(end, x(point.time));
    moment.textContent = localTime(point.time, SPANS[span].moment);
    const key = (className, text) => element("span", { className }, text);
    legend.replaceChildren(
      ...[...places].reverse().map((place) => key(place, `${PLACES[place]} ${quantity(point[column(place)], unit)}`)),
      board.state.role === "display" ? "" : key("fan", `${appliance()} ${quantity(100 * point.fan, "%", 0)}`));
  }
  drawing.onpointerdown = drawing.onpointermove = (event) => {
    const at = event.clientX - drawing.getBoundingClientRect().left;
    const distance = (point) => Math.abs(x(point.time) - at);
    pointAt(series.points.reduce((best, point) => (distance(point) < distance(best) ? point : best)));
  };
  pointAt(series.points.at(-1));
  return element("div", { className: "card chart" }, element("h3", {}, `${title}, ${unitName}`), moment, drawing, legend);
}

const note = (text) => element("p", { className: "card" }, text);

function draw() {
  if (!series || !$("#charts").clientWidth) return;
  const width = $("#charts").clientWidth - 34; // inside a card's padding and border
  const charts = CHARTS.map((kind) => chart(kind, width)).filter(Boolean);
  if (!charts.length) charts.push(note("Nothing yet. The board stores a record every ten minutes."));
  $("#charts").replaceChildren(...charts);
}

export async function show() {
  const asked = span;
  pressOnly($("#spans"), span);
  series = null;
  $("#charts").replaceChildren(note("Loading…"));
  const answer = await get(`/api/history?span=${span}`, 120000).catch((error) => {
    if (asked === span) $("#charts").replaceChildren(note("The history could not be loaded."));
    throw error;
  });
  if (asked !== span) return;
  series = timed(answer);
  draw();
}

$("#spans").onclick = reporting(({ target }) => {
  span = target.value ?? span;
  return show();
});
window.addEventListener("resize", draw);
