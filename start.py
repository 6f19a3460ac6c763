"""Set up a virtual environment in .venv, then run the main job on a sample ship.

With `open` it starts the workbench instead, and with `test` it runs the tests. It needs only Python 3.11 or later.
"""

import hashlib
import os
import signal
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
OLDEST_PYTHON = (3, 11)

SHIP = "samples/tanker37000/ship.toml"
MAIN_JOB = (
    f"stability {SHIP} -o out/stability.xlsx",
    f"report {SHIP} out/booklet.html out/booklet.pdf",
    f"lines {SHIP} out/lines.dxf",
    f"lines {SHIP} out/lines.pdf",
    f"convert {SHIP} out/hull.stl",
)


def python(*arguments: str, quiet: bool = False, folder: Path = ROOT) -> None:
    """Run the environment's Python, by default in the checkout, and stop if it fails."""
    done = subprocess.run([PYTHON, *arguments], cwd=folder, stdout=subprocess.DEVNULL if quiet else None, check=False)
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
        for command in MAIN_JOB:
            print(f"\n$ hullgeom {command}", flush=True)
            python("-m", "hullgeom", *command.split(), quiet=not command.startswith("stability"))
        print(f"\nOpen {ROOT / 'out' / 'booklet.html'}. The command is {PYTHON.with_name('hullgeom')}.")


if __name__ == "__main__":
    main(sys.argv[1:])
