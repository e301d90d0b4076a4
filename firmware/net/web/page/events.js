// The view "Events": the newest first.

import { $, CLOCK, DATE, capital, duration, element, get, localTime, sensorFault, words } from "./common.js";

function row({ time, uptime_s, code, detail }) {
  const when = time ? localTime(time, { ...DATE, ...CLOCK }) : `${duration(uptime_s)} after a start`;
  return element("li", {},
    element("strong", {}, capital(words(code))),
    element("time", {}, when),
    element("p", {}, code === "sensor" ? sensorFault(detail) : detail));
}

export async function show() {
  const { events } = await get("/api/events", 30000);
  $("#event-list").replaceChildren(...events.reverse().map(row));
}
