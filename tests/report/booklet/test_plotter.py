"""A figure comes out the same whichever process draws it, and no process is left behind."""

import re
import subprocess
import sys

import pytest
from matplotlib import rc_context

from hullgeom.report.booklet import plotter
from hullgeom.report.booklet.plotter import Plotter
from hullgeom.report.plots.rendering import PlainFigure, picture_bytes


def figure(number):
    made = PlainFigure(figsize=(3, 2), layout="constrained")
    made.subplots().plot([0, number], label=f"Curve {number}")
    made.legend()
    return made


def undated(content):
    return re.sub(rb"/CreationDate \(.*?\)", b"", content)


def plainly(number):
    return undated(picture_bytes(figure(number), "pdf", 200))


@pytest.fixture
def processes(monkeypatch):
    started, start = [], subprocess.Popen
    monkeypatch.setattr(plotter, "usable_cores", lambda: 2)
    monkeypatch.setattr(
        subprocess, "Popen", lambda *given, **named: started.append(start(*given, **named)) or started[-1]
    )
    return started


def test_the_second_process_draws_what_this_one_would_with_the_user_s_settings(processes, monkeypatch):
    monkeypatch.setattr(plotter, "_contents", lambda *_: pytest.fail("It was drawn in this process."))
    with rc_context({"savefig.facecolor": "red", "pdf.compression": 0}), Plotter(["pdf", "svg"]) as drawing:
        for made in (figures := [figure(1), figure(2)]):
            drawing.add(made)
        drawing._waiting[-1][1].result()
        assert [undated(drawing.content(made, "pdf")) for made in figures] == [plainly(1), plainly(2)]
        assert b">Curve 2<" in drawing.content(figures[1], "svg")
    assert processes[0].returncode is not None


@pytest.mark.parametrize("script", ["pass", "print('Welcome'); input()", "import time; time.sleep(600)"])
def test_figures_are_drawn_here_if_the_process_ends_talks_or_hangs(processes, monkeypatch, script):
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL}
    monkeypatch.setattr(plotter, "_started", lambda: subprocess.Popen([sys.executable, "-c", script], **pipes))
    with Plotter(["pdf"]) as drawing:
        for made in (figures := [figure(1), figure(2)]):
            drawing.add(made)
        assert [undated(drawing.content(made, "pdf")) for made in figures] == [plainly(1), plainly(2)]
    assert processes[0].returncode is not None


def test_an_interruption_ends_the_process(processes):
    with pytest.raises(KeyboardInterrupt), Plotter(["pdf"]) as drawing:
        drawing.add(figure(1))
        raise KeyboardInterrupt
    assert processes[0].returncode is not None


def test_the_process_ends_of_itself_when_nobody_is_left_to_ask():
    with plotter._started() as process:
        process.stdin.close()
        assert process.wait(120) is not None


def test_one_core_starts_no_process(processes, monkeypatch):
    monkeypatch.setattr(plotter, "usable_cores", lambda: 1)
    with Plotter(["pdf"]) as drawing:
        drawing.add(made := figure(1))
        assert undated(drawing.content(made, "pdf")) == plainly(1)
    assert not processes
