"""`achci edit` as a process, and its page in Chromium, used as a person would use it."""

import io
import math
import os
import shutil
import signal
import subprocess
from contextlib import contextmanager

from PIL import Image

QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]
LAPTOP, TABLET = {"width": 1366, "height": 768}, {"width": 820, "height": 1180}
_TO_SCREEN = """async (point) => {
  const [x, y] = (await import("/page/view.js")).toScreen(point);
  const { left, top } = document.getElementById("map").getBoundingClientRect();
  return [x + left, y + top];
}"""


class Editor(subprocess.Popen):
    def __init__(self, *arguments, folder):
        command = ["achci", "edit", "--no-browser", *map(str, arguments)]
        super().__init__(command, cwd=folder, stdout=subprocess.PIPE, stderr=subprocess.PIPE)
        self.address = self.stdout.readline().decode().strip()
        assert self.address.startswith("http://"), self.communicate()

    def end(self):
        if self.poll() is None:
            self.send_signal(signal.SIGINT)
            try:
                _, log = self.communicate(timeout=30)
            finally:
                self.kill()
            assert self.returncode == 0 and b"Traceback" not in log, log.decode()


def chromium_path():
    return os.environ.get("ACHCI_CHROMIUM") or shutil.which("chromium")


@contextmanager
def chromium():
    from playwright.sync_api import expect, sync_playwright

    expect.set_options(timeout=60_000)
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=chromium_path(), args=[*QUIET, "--disable-quic", "--disable-gpu"]
        )
        yield browser
        browser.close()


class Page:
    """Places are (x, y) in the world. `page["#id"]` finds an element."""

    def __init__(self, browser, address, **device):
        self.context = browser.new_context(**{"viewport": LAPTOP} | device)
        self.context.set_default_timeout(120_000)
        self.tab, self.errors = self.context.new_page(), []
        self.tab.on("pageerror", lambda error: self.errors.append(error))
        self.mouse, self.press = self.tab.mouse, self.tab.keyboard.press
        self.open(address)

    def __getitem__(self, selector):
        return self.tab.locator(selector)

    def open(self, address):
        self.tab.goto(address)
        self["#alert"].wait_for(state="hidden")
        self.settle()

    def settle(self):
        """Until the tour on the screen is that of the mission."""
        self.tab.evaluate("new Promise(requestAnimationFrame)")
        self["#summary[aria-busy=false]"].wait_for()

    def state(self, key):
        return self.tab.evaluate("async key => (await import('/page/state.js')).state[key]", key)

    def at(self, place):
        return self.tab.evaluate(_TO_SCREEN, list(place))

    def shows(self, place, colour, offset=0, within=0):
        """Waits, as tiles come in their own time."""
        x, y = self.at(place)
        for _ in range(50):
            shot = self.tab.screenshot(clip={"x": x + offset, "y": y, "width": 1, "height": 1})
            pixel = Image.open(io.BytesIO(shot)).convert("RGB").getpixel((0, 0))
            if math.dist(pixel, colour) <= within:
                return True
        return False

    def button(self, name):
        self.tab.get_by_role("button", name=name, exact=True).last.click()

    def tool(self, name):
        self[f"#tools [value={name}]"].click()

    def show(self, tab):
        self.tab.get_by_role("tab", name=tab).click()

    def click(self, *places):
        for place in places:
            self.mouse.click(*self.at(place))
        self.settle()

    def drag(self, start, end, drop=True):
        self.mouse.move(*self.at(start))
        self.mouse.down()
        self.mouse.move(*self.at(end), steps=4)
        if drop:
            self.mouse.up()
        self.settle()

    def fill(self, form, **values):
        for name, value in values.items():
            field = self[f"#{form} [name={name}]"]
            if isinstance(value, bool):
                field.set_checked(value)
            elif field.evaluate("field => field.tagName") == "SELECT":
                field.select_option(value)
            else:
                field.fill(str(value))
                field.blur()
            self.settle()

    def save(self):
        self["#save"].click()
        self["#file-state:text-is('Saved')"].wait_for()
