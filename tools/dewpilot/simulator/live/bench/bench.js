// The simulated board's display, button and clock, beside its page.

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

for (let skipped = false; ; await pause(400)) {
  try {
    const { skipping, seconds, fan, password, serial } = await (await fetch("/bench/status")).json();
    const relay = skipping ? `Skipping: day ${(seconds / 86400).toFixed(1)}.` : `The relay is ${fan ? "on" : "off"}.`;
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
