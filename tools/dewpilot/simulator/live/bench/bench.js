// The simulated board's display, button, clock and router, beside its page.

const part = (name) => document.getElementById(`bench-${name}`);
const pause = (ms) => new Promise((resolve) => setTimeout(resolve, ms));

let actions = Promise.resolve(); // in order, and slower than the button's bounce
function act(path) {
  actions = actions.then(() => fetch(`/bench/${path}`, { method: "PUT" })).catch(() => {}).then(() => pause(60));
}

const button = part("button");
button.onpointerdown = (event) => {
  button.setPointerCapture(event.pointerId);
  act("button/down");
};
button.onpointerup = button.onpointercancel = () => act("button/up");
button.onclick = (event) => event.detail === 0 && ["button/down", "button/up"].forEach(act); // by keyboard
for (const control of document.querySelectorAll("#bench [value]")) control.onclick = () => act(control.value);
const switches = document.querySelectorAll("#bench input");
for (const box of switches) box.onchange = () => act(`${box.name}/${box.checked ? "on" : "off"}`);

function showNetwork(status) {
  for (const box of switches) box.checked = status[box.name];
  const key = status.router === "new-router" ? ", with the password new-password" : "";
  const memory = status.board ? ` The system has ${(status.system_free / 1000).toFixed(1)} kB free.` : "";
  const alert = status.alert ? ` The simulated push service got: ${status.alert}` : "";
  const text = `The router is called ${status.router}${key}.${memory}${alert}`;
  if (part("network").textContent !== text) part("network").textContent = text;
}

for (let skipped = false; ; await pause(400)) {
  try {
    await actions;
    const status = await (await fetch("/bench/status")).json();
    const { skipping, seconds, fan, password, serial } = status;
    showNetwork(status);
    const relay = skipping ? `Skipping: day ${(seconds / 86400).toFixed(1)}.` : `The relay or plug is ${fan ? "on" : "off"}.`;
    const text = password ? `${relay} Password: ${password}` : relay;
    if (part("status").textContent !== text) part("status").textContent = text; // keeps a selection
    part("serial").textContent = serial.join("\n");
    part("display").src = `/bench/display.png?${seconds}`;
    if (skipped && !skipping) window.dispatchEvent(new Event("hashchange")); // redraws the view
    skipped = skipping;
  } catch {
    part("status").textContent = "The simulator has stopped.";
  }
}
