"""Set up a virtual environment in .venv, then turn the sample coaster's lines plan into a booklet and a hull in out/.

With `open` it starts the workbench instead, and with `test` it runs the tests. It needs only Python 3.11 or later.
"""

import hashlib
import json
import os
import signal
import subprocess
import sys
import venv
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
OLDEST_PYTHON = (3, 11)

SHIP = ROOT / "samples" / "coaster" / "ship.toml"
# The commands say this much on the side when all is well. The summary says it once, and anything else is passed on.
ROUTINE = ("Wrote ", "Compiling ")


def python(*arguments: str, folder: Path = ROOT) -> None:
    """Run the environment's Python, by default in the checkout, and stop if it fails."""
    done = subprocess.run([PYTHON, *arguments], cwd=folder, check=False)
    if done.returncode:
        sys.exit(done.returncode)


def install(extra: str) -> None:
    """Install the checkout, unless that was done for this folder and this pyproject.toml."""
    digest = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + os.fsencode(ROOT)).hexdigest()
    done = ENVIRONMENT / f"installed-{digest[:16]}{extra}"
    if not (done.exists() and PYTHON.exists()):
        print("Installing into .venv; this takes a minute or two.", flush=True)
        if not any(PYTHON.parent.glob("pip*")):
            venv.create(ENVIRONMENT, with_pip=True)
        python("-m", "pip", "install", "--quiet", "--disable-pip-version-check", "--editable", f".{extra}")
        # pip compiles the modules of any other install to bytecode. Without it, each command would start later.
        python("-m", "compileall", "-q", "hullgeom", "converters")
        done.touch()


class MainJob:
    """Takes a ship from its lines plan to a booklet and the exported hull, and prints a summary as it goes."""

    def __init__(self, interpreter: Path, ship: Path, folder: Path) -> None:
        self.interpreter, self.ship, self.folder = interpreter, ship, folder
        self.warnings: list[str] = []
        self.has_passed = True

    def run(self) -> bool:
        """Write the files into `out`, and return whether every check was passed."""
        if not (self.folder / "out").exists():
            print("The first run takes longer, because it compiles the calculations.\n", flush=True)
        self._describe_the_ship()
        self._check_the_conditions()
        self._write_the_files()
        verdict = "Every check was passed" if self.has_passed else "A check was NOT passed"
        print(f"\n{verdict}. Warnings: {len(self.warnings) or 'none'}.")
        print(f"Next, open {self.folder / 'out' / 'booklet.html'}, or run `python start.py open` for the workbench.")
        print(f"To try your own hull, run {self.interpreter.with_name('hullgeom')} check FILE")
        return self.has_passed

    def _describe_the_ship(self) -> None:
        import tomllib  # An older Python lacks it, and must still get as far as being told so.

        file = tomllib.loads(self.ship.read_text(encoding="utf-8"))
        hull = self._hullgeom("check")
        (afloat,) = self._hullgeom("hydrostatics", "--draft", str(file["summer_draft"]))["rows"]
        print(f"{hull['name']}, from {file['hull']['file']} and {self.ship.name} in {self.ship.parent}")
        print(f"  The hull reproduces {100 * hull['explained']:.1f} % of the curves in the lines plan.")
        print(f"  Loa {hull['length']:.2f} m, Lpp {hull['fp'] - hull['ap']:.2f} m, breadth {hull['breadth']:.2f} m")
        print(f"  Summer draft {afloat['draft']:.2f} m, displacement {afloat['displacement']:,.0f} t", flush=True)

    def _check_the_conditions(self) -> None:
        conditions = self._hullgeom("stability")["rows"]
        print(f"\n{'Intact stability':<22}Displacement  Draft aft  Draft fwd      GM  Criteria")
        line = "  {name:<20}{displacement:10,.0f} t{draft_aft:9.2f} m{draft_fwd:9.2f} m{gm:6.2f} m  {status}"
        print(*map(line.format_map, conditions), "", sep="\n", flush=True)

    def _write_the_files(self) -> None:
        booklet = self._hullgeom("report", "out/booklet.html", "out/booklet.pdf")
        print(f"out/booklet.html, .pdf  Trim and stability booklet, {len(booklet['chapters'])} chapters", flush=True)
        surface = self._hullgeom("fit", "out/hull.igs")
        print(f"out/hull.igs            Fair surface, within {1000 * surface['deviation']:.0f} mm of the hull")
        mesh = self._hullgeom("convert", "out/hull.stl")
        print(f"out/hull.stl            Closed mesh, {mesh['triangles']:,} triangles", flush=True)
        self._hullgeom("lines", "out/lines.dxf")
        self._hullgeom("lines", "out/lines.pdf")
        print("out/lines.dxf, .pdf     Lines plan, redrawn from the hull")

    def _hullgeom(self, command: str, *arguments: str) -> Any:
        """Run a command on the ship and return its JSON. Show each new warning, and stop if there is no result."""
        done = subprocess.run(
            [self.interpreter, "-m", "hullgeom", command, self.ship, *arguments, "--json"],
            cwd=self.folder,
            env=os.environ | {"PYTHONIOENCODING": "utf-8"},
            capture_output=True,
            encoding="utf-8",
            errors="replace",
            check=False,
        )
        for line in done.stderr.splitlines():
            if not line.startswith(ROUTINE):
                print(line, file=sys.stderr)
        if done.returncode not in (0, 1) or not done.stdout:
            sys.exit(f"`hullgeom {command}` stopped with exit status {done.returncode}.")
        result = json.loads(done.stdout)
        for finding in result["findings"]:
            warning = f"warning [{finding['code']}]: {finding['message']}"
            if finding["severity"] == "warning" and warning not in self.warnings:
                self.warnings.append(warning)
                print(warning, file=sys.stderr)
        if done.returncode:
            self.has_passed = False
            print(f"`hullgeom {command}` found a check that is not passed.", file=sys.stderr)
        return result


def main(arguments: list[str]) -> None:
    """Do what the command line asks."""
    if sys.version_info < OLDEST_PYTHON:
        sys.exit(f"hullgeom needs Python 3.11 or later, and this is {sys.version.split()[0]}.")
    if arguments[:1] == ["test"]:
        install("[test]")
        os.environ.setdefault("OMP_NUM_THREADS", "1")  # Each core has a process of its own.
        python("-m", "pytest", "--numprocesses=auto", "--maxprocesses=4", "--dist=loadfile", *arguments[1:])
    elif arguments[:1] == ["open"]:
        install("[app]")
        signal.signal(signal.SIGINT, lambda *_: None)  # Ctrl-C is for the workbench, which needs a moment to close.
        python("-m", "hullgeom", *arguments, folder=Path.cwd())
    elif arguments:
        sys.exit("Usage: python start.py [open [FILE] [options] | test [options for pytest]]")
    else:
        install("")
        if not MainJob(PYTHON, SHIP, ROOT).run():
            sys.exit(1)


if __name__ == "__main__":
    main(sys.argv[1:])
