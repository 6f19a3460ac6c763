"""Screenshots of the workbench and of the booklet's 3D view, taken in Chromium."""

import io
import re
import shutil
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

from PIL import Image

from pictures.booklet_pages import booklet
from pictures.images import outlined, trimmed
from pictures.sample_ships import COASTER_LINES, LOADED, ship_file

if TYPE_CHECKING:
    from playwright.sync_api import Page

BROWSERS = ("chromium", "chromium-browser", "google-chrome")
# WebGL is drawn in software, and the browser makes no requests of its own.
FLAGS = ["--enable-unsafe-swiftshader", "--disable-background-networking", "--disable-component-update"]
# In milliseconds: the longest wait for a page, and the time in which its transitions end.
PATIENCE, SETTLING = 180_000, 2_000
WORKBENCH_WINDOW = (1280, 760)
# The section that is picked in the body plan is the one nearest to this x.
PICKED_STATION = 74
SHEET = "getElement(document.querySelector('.sheet-view'))?.sheet?"


@contextmanager
def browser_page(address: str, window: tuple[int, int], scale: float) -> Iterator["Page"]:
    """A page in a window of this size, with so many pixels of the picture to one of the page."""
    from playwright.sync_api import sync_playwright

    program = next(filter(None, map(shutil.which, BROWSERS)), None)
    if program is None:
        raise SystemExit("The screenshots need Chromium. Install it, or name only the other pictures.")
    with sync_playwright() as driver, driver.chromium.launch(executable_path=program, args=FLAGS) as browser:
        page = browser.new_page(viewport={"width": window[0], "height": window[1]}, device_scale_factor=scale)
        page.set_default_timeout(PATIENCE)
        page.goto(address)
        yield page


@contextmanager
def workbench_on(file: Path) -> Iterator["Page"]:
    """The page of a workbench that has this file open."""
    command = [sys.executable, "-m", "hullgeom", "open", file.as_posix(), "--no-browser"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            address = re.search(r"http://\S+", server.stdout.readline() if server.stdout else "")
            if address is None:
                raise SystemExit("The workbench did not start. It needs the extra `app`.")
            with browser_page(address[0], WORKBENCH_WINDOW, 1.25) as page:
                page.locator(".readout tbody tr").first.wait_for()
                yield page
        finally:
            server.terminate()


def workbench() -> Image.Image:
    """The screen Load, with the coaster in ballast."""
    with workbench_on(ship_file("coaster")) as page:
        page.get_by_role("tab", name="Load", exact=True).click()
        page.locator(".verdict", has_text="Intact").wait_for()
        page.get_by_label("Condition", exact=True).click()
        page.get_by_role("option", name="ballast departure").click()
        page.locator(".command .lines", has_text="ballast departure").wait_for()
        page.locator(".hull-view[data-triangles]").wait_for()
        return _window(page)


def workbench_drawing() -> Image.Image:
    """The screen Drawing, with the coaster's body plan and one of its sections picked."""
    with workbench_on(COASTER_LINES) as page:
        page.get_by_role("tab", name="Drawing", exact=True).click()
        whole = page.wait_for_function(f"{SHEET}.scale").json_value()
        page.get_by_role("button", name="Body plan", exact=True).click()
        page.wait_for_function(f"{SHEET}.scale > {whole}")
        x, y = page.locator(".sheet-view").evaluate(
            """(element, station) => {
              const { sheet } = getElement(element);
              const away = ({ positions }) => Math.abs(positions[0] - station);
              const sections = sheet.curves.filter(({ points, positions }) => points.length > 4 && positions?.length);
              const { points } = sections.sort((one, other) => away(one) - away(other))[0];
              const middle = 2 * Math.floor(points.length / 3);
              return sheet.onScreen(points[middle], points[middle + 1]);
            }""",
            PICKED_STATION,
        )
        page.locator(".sheet-view canvas").click(position={"x": x, "y": y})
        page.locator(".picked", has_text="STATION").wait_for()
        return _window(page)


def booklet_view() -> Image.Image:
    """The booklet's 3D view of the loaded coaster at a heel."""
    with browser_page(booklet()[1].resolve().as_uri(), (1200, 1100), 1.5) as page:
        page.locator("#case").select_option(label=LOADED)
        page.locator("#heel").fill("20")
        page.locator("#heel").blur()
        page.add_style_tag(content="#explore > p:not(#reading) { display: none; }")  # The manual has its own words.
        page.wait_for_timeout(SETTLING)
        return trimmed(Image.open(io.BytesIO(page.locator("#explore").screenshot())))


def _window(page: "Page") -> Image.Image:
    page.mouse.move(0, 0)
    page.wait_for_timeout(SETTLING)
    return outlined(Image.open(io.BytesIO(page.screenshot())))
