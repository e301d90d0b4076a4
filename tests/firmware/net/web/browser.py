"""Headless Chromium, driven through its DevTools pipe. It can reach loopback and nothing else."""

import base64
import json
import os
import select
import shutil
import signal
import subprocess
import time

_FLAGS = [
    "--headless",
    "--disable-gpu",
    "--disable-dev-shm-usage",
    "--disable-background-networking",
    "--disable-component-update",
    "--no-proxy-server",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
    "--force-prefers-reduced-motion",
    "--hide-scrollbars",
    "--lang=en-GB",
    "--remote-debugging-pipe",
]
if os.geteuid() == 0:  # as in a container: Chromium has no sandbox for root
    _FLAGS.append("--no-sandbox")
_PATIENCE_S = 60


def find_chromium():
    return next(filter(None, map(shutil.which, ("chromium", "google-chrome"))), None)


def _text_on_show(selector):
    found = f"document.querySelector({selector!r})"
    return f"({found}?.checkVisibility() ? {found}.innerText : '')"


class Browser:
    def __init__(self, profile):
        pipes = 'exec "$@" 3<&0 4>&1 </dev/null >/dev/null 2>&1'
        command = ["sh", "-c", pipes, "sh", find_chromium(), *_FLAGS, f"--user-data-dir={profile}"]
        self._process = subprocess.Popen(
            command,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            bufsize=0,
            start_new_session=True,
        )
        self.errors, self.requested = [], []
        self._unread, self._count, self._session = b"", 0, {}
        tab = self.call("Target.createTarget", url="about:blank")
        self._session = self.call("Target.attachToTarget", flatten=True, **tab)
        for domain in ("Runtime", "Network", "Log"):
            self.call(f"{domain}.enable")
        self.emulate()

    def close(self):
        os.killpg(self._process.pid, signal.SIGKILL)
        self._process.communicate()

    def call(self, method, **params):
        self._count += 1
        message = {"id": self._count, "method": method, "params": params, **self._session}
        self._process.stdin.write(json.dumps(message).encode() + b"\0")
        while (answer := self._receive()).get("id") != self._count:
            self._note(answer.get("method"), answer.get("params"))
        assert "error" not in answer, answer
        return answer["result"]

    def _receive(self):
        while b"\0" not in self._unread:
            assert select.select([self._process.stdout], [], [], _PATIENCE_S)[0], "Chromium hangs"
            more = self._process.stdout.read(1 << 20)
            assert more, "Chromium has stopped"
            self._unread += more
        message, _, self._unread = self._unread.partition(b"\0")
        return json.loads(message)

    def _note(self, event, details):
        if event == "Runtime.exceptionThrown":
            self.errors.append(details["exceptionDetails"])
        elif event == "Log.entryAdded" and details["entry"]["source"] == "security":
            self.errors.append(details["entry"]["text"])
        elif event == "Network.requestWillBeSent":
            self.requested.append(details["request"]["url"])

    def emulate(self, width=390, height=844, scheme="light", scale=1):
        screen = {"width": width, "height": height, "deviceScaleFactor": scale}
        self.call("Emulation.setDeviceMetricsOverride", mobile=width < 600, **screen)
        preference = {"name": "prefers-color-scheme", "value": scheme}
        self.call("Emulation.setEmulatedMedia", features=[preference])

    def open(self, url):
        self.call("Page.navigate", url="about:blank")
        self.call("Page.navigate", url=url)

    def run(self, script):
        answer = self.call(
            "Runtime.evaluate", expression=script, awaitPromise=True, returnByValue=True
        )
        assert "exceptionDetails" not in answer, answer
        return answer["result"].get("value")

    def text(self, selector="body"):
        return self.run(_text_on_show(selector))

    def until(self, condition):
        deadline = time.monotonic() + _PATIENCE_S / 2
        while not self.run(condition):
            assert time.monotonic() < deadline, f"{condition}: {self.text()!r}; {self.errors}"
            time.sleep(0.05)

    def wait_for(self, words, selector="body"):
        self.until(f"{_text_on_show(selector)}.includes({words!r})")

    def choose_file(self, selector, path):
        found = self.call("Runtime.evaluate", expression=f"document.querySelector({selector!r})")
        self.call("DOM.setFileInputFiles", files=[str(path)], objectId=found["result"]["objectId"])

    def click(self, selector):
        self.run(f"document.querySelector({selector!r}).click()")

    def press(self, selector, seconds):
        box = self.run(f"document.querySelector({selector!r}).getBoundingClientRect().toJSON()")
        where = {"x": box["x"] + 10, "y": box["y"] + 10, "button": "left", "clickCount": 1}
        self.call("Input.dispatchMouseEvent", type="mousePressed", **where)
        time.sleep(seconds)
        self.call("Input.dispatchMouseEvent", type="mouseReleased", **where)

    def type(self, selector, text):
        field = f"document.querySelector({selector!r})"
        self.run(f"{field}.value = {json.dumps(text)}")
        self.run(field + ".dispatchEvent(new Event('input', {bubbles: true}))")

    def screenshot(self):
        return base64.b64decode(self.call("Page.captureScreenshot")["data"])
