"""How soon the workbench answers a slider on the 37,000 t tanker, measured in Chromium.

A key moves a slider by one step. The page's own clock runs from that key to the moment when the figures have changed,
and on to the end of the next frame, which has the water and the curves. Each is set against the calculation alone.
"""

import re
import shutil
import statistics
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path

from playwright.sync_api import Locator, Page, expect, sync_playwright

import hullgeom
from hullgeom.workbench.hull_afloat import Sliders, floated
from hullgeom.workbench.ship_afloat import loaded

SHIP = Path(__file__).parent.parent / "samples/tanker37000/ship.toml"
STEPS, PAUSE_MS, PATIENCE_MS = 40, 500, 300_000
OFFLINE = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]
STOPWATCH = """() => {
  window.timed = new Promise((resolve) => {
    let began;
    window.addEventListener("keydown", (event) => (began = event.timeStamp), { capture: true, once: true });
    const observer = new MutationObserver(() => {
      const figures = performance.now() - began;
      observer.disconnect();
      const afterTheFrame = () => resolve([figures, performance.now() - began]);
      // The second frame begins only when the first has been drawn.
      requestAnimationFrame(() => requestAnimationFrame(afterTheFrame));
    });
    observer.observe(document.querySelector(".panel.right"), { subtree: true, characterData: true, childList: true });
  });
}"""


def answers_of(page: Page, slider: Locator, key: str) -> list[list[float]]:
    """The milliseconds to the figures and to the picture, for each step but the first, which may compile."""
    times = []
    for _ in range(STEPS + 1):
        page.wait_for_timeout(PAUSE_MS)
        page.evaluate(STOPWATCH)
        slider.locator("[tabindex]").or_(slider).last.press(key)
        times.append(page.evaluate("window.timed"))
    return times[1:]


def milliseconds_of(calculate: Callable[[int], object]) -> float:
    """The median time of a calculation for some steps."""
    times = []
    for step in range(STEPS + 1):
        began = time.perf_counter()
        calculate(step)
        times.append(1000 * (time.perf_counter() - began))
    return statistics.median(times)


def main() -> None:
    """Print a row for each slider."""
    ship = hullgeom.load_ship(SHIP)
    fill = ship.to_dict()["conditions"][0]["fill"]

    def with_a_tank(step: int) -> hullgeom.Ship:
        return ship.with_condition("departure", fill=fill | {"COT3P": {"percent": 97 - step, "density": 0.66}})

    floating = milliseconds_of(lambda step: floated(ship, Sliders(9 + step / 100, 0.5, 10, 8.8, 1.025)))
    loading = milliseconds_of(lambda step: loaded(with_a_tank(step), "departure", None))
    sliders = [("Float", name, "ArrowRight", floating) for name in ("Draft", "Trim", "Heel", "KG")]
    sliders.append(("Load", "COT3P fill", "ArrowLeft", loading))

    command = [sys.executable, "-m", "hullgeom", "open", str(SHIP), "--no-browser"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server, sync_playwright() as driver:
        try:
            assert server.stdout is not None
            address = re.findall(r"http\S+", server.stdout.readline())[0]
            arguments = ["--enable-unsafe-swiftshader", *OFFLINE]
            browser = driver.chromium.launch(executable_path=shutil.which("chromium"), args=arguments)
            page = browser.new_page(viewport={"width": 1366, "height": 680})
            page.set_default_timeout(PATIENCE_MS)
            page.goto(address)
            expect(page.get_by_label("Particulars")).to_contain_text("Length", timeout=PATIENCE_MS)
            print("| Slider | Figures, ms: median, worst | Picture, ms: median, worst | Figures over the calculation |")
            print("|---|---|---|---|")
            for screen, name, key, alone in sliders:
                page.get_by_role("tab", name=screen).click()
                expect(page.locator(".panel.right")).to_contain_text("GM", timeout=PATIENCE_MS)
                times = answers_of(page, page.get_by_label(re.compile(f"^{name}.* slider")), key)
                figures, picture = zip(*times, strict=True)
                cells = (f"{statistics.median(values):.0f}, {max(values):.0f}" for values in (figures, picture))
                print(f"| {name} | {' | '.join(cells)} | {statistics.median(figures) / alone:.1f} |")
        finally:
            server.terminate()


if __name__ == "__main__":
    main()
