"""From files, patterns, options and sweeps to a list of jobs."""

import glob
import math
import os
import re
from collections.abc import Iterable, Iterator, Mapping
from itertools import product
from pathlib import Path
from typing import Any, NamedTuple, TypeAlias

from hullgeom.batch.batch_options import COMMANDS, SWEPT, options_of, own_options
from hullgeom.core.constants import SHIP_FILE
from hullgeom.core.errors import InputError, OutputError
from hullgeom.core.load_options import FILE_OPTIONS
from hullgeom.core.options import NUMBERS
from hullgeom.core.output import PathLike
from hullgeom.core.wording import flag_of

Entry: TypeAlias = PathLike | Mapping[str, Any]

MOST_JOBS = 1_000_000
ALIASES = {"layer": "layers", "skip_layer": "skip_layers", "speeds": "speed"}
# The key under which an entry says where in a table it stands.
PLACE = " place"


class Job(NamedTuple):
    """One command on one file.

    `options` are checked, and each swept one is a number. `shown` are those that are not the same for all jobs.
    """

    file: str
    command: str
    options: dict[str, Any]
    shown: dict[str, Any]

    @property
    def is_a_ship(self) -> bool:
        """Whether its file is a ship file."""
        return self.file.lower().endswith(SHIP_FILE)

    def among(self, keys: Iterable[str]) -> dict[str, Any]:
        """The job's values for those of some options that it has."""
        return {key: self.options[key] for key in keys if key in self.options}


def jobs_of(command: str, entries: Iterable[Entry], common: Mapping[str, Any], table: Path | None = None) -> list[Job]:
    """A job for each file that an entry names or matches, and for each combination of its swept options."""
    jobs: list[Job] = []
    # On a second run, a pattern may fit the first one's table.
    own_files = [table, journal] if table and (journal := journal_of(table)).exists() else []
    skipped, used = set(map(_identity, own_files)), set[str]()
    common = {ALIASES.get(key, key): value for key, value in common.items() if value is not None}
    for entry in entries:
        given = dict(entry) if isinstance(entry, Mapping) else {"file": entry}
        place = given.pop(PLACE, None)
        try:
            jobs += _jobs(given, command, common, used, skipped, len(jobs))
        except InputError as error:
            raise (InputError(f"{place}: {error}") if place else error) from None
    if not jobs:
        raise InputError("There are no jobs. Give files, patterns or a table of jobs (--jobs).")
    if unused := sorted(common.keys() - used):
        raise _unknown(unused[0], jobs[0].command)
    _require_distinct_outputs(jobs, table)
    return jobs


def _jobs(
    given: dict[str, Any], command: str, common: Mapping[str, Any], used: set[str], skipped: set[str], before: int
) -> Iterator[Job]:
    if not (pattern := given.pop("file", None)):
        raise InputError("A job has no file. Give it one.")
    given = {ALIASES.get(key, key): value for key, value in given.items() if value is not None}
    known = options_of(command := given.get("command", command))
    if unknown := sorted(given.keys() - known.keys() - {"command"}):
        raise _unknown(unknown[0], command)
    used.update(known)
    options = {key: known[key].parse(value) for key, value in {**common, **given}.items() if key in known}
    if missing := [key for key, option in known.items() if option.is_needed and key not in options]:
        raise InputError(f"{command} needs {flag_of(missing[0])}. Give it.")
    if command == "convert" and "write" not in options:
        raise InputError('convert needs --write. Give it, such as --write "out/{name}.stl".')
    sweep = {key: options.pop(key) for key in SWEPT if key in options}
    if sweep and (COMMANDS[command].is_for_ships or "condition" in options):
        raise InputError(
            f"{flag_of(next(iter(sweep)))} changes a hull, and a ship's spaces would not follow. Leave it out."
        )
    if (sweep or command == "transform") and "draft" in options:
        drafts = NUMBERS.parse("--draft", options["draft"])
        if len(drafts) == 1:
            options.setdefault("design_draft", drafts[0])
    if sweep.keys() & {"cb", "lcb"} and "design_draft" not in options:
        raise InputError("--cb and --lcb hold at one draft. Give it, with --design-draft.")
    files = [file for file in _matching(os.fspath(pattern)) if not skipped or _identity(file) not in skipped]
    if before + len(files) * math.prod(map(len, sweep.values())) > MOST_JOBS:
        raise InputError(f"That is more than {MOST_JOBS} jobs. Take larger steps, or run several batches.")
    shown = {key: options.get(key, command) for key in given if key not in sweep}
    for count, (file, *values) in enumerate(product(files, *sweep.values()), before + 1):
        varied = dict(zip(sweep, values, strict=True))
        if "write" in options:
            varied["write"] = _named(options["write"], file, count, varied)
        yield Job(file, command, options | varied if varied else options, shown | varied if varied else shown)


def _unknown(key: str, command: str) -> InputError:
    flags = ", ".join(option.on_the_command_line for option in own_options(command).values())
    more = f", and {flags}" if flags else ""
    return InputError(f"{command} takes no {flag_of(key)}. It takes those for reading a hull{more}.")


def _matching(pattern: str) -> list[str]:
    """The files that fit a pattern, which Windows leaves to the program. They come as people count: 2 before 10."""
    if not re.search(r"[*?\[]", pattern) or Path(pattern).exists():
        return [pattern]
    found = [name for name in glob.glob(pattern, recursive=True) if not Path(name).is_dir()]  # noqa: PTH207
    if not found:
        raise InputError(f'No file fits "{pattern}". Check the folder and the suffix.')
    return sorted(found, key=lambda name: (re.sub(r"\d+", lambda digits: digits[0].zfill(20), name.casefold()), name))


def _named(pattern: str, file: str, count: int, varied: dict[str, float]) -> str:
    name = Path(re.sub(r"\.gz$", "", file, flags=re.I)).stem
    words = {"name": name, "folder": Path(file).absolute().parent.name, "job": str(count)}
    words |= {key: f"{value:.10g}" for key, value in varied.items()}

    def word(found: re.Match[str]) -> str:
        if found[1] not in words:
            raise InputError(f"--write has {found[0]}. It may have {', '.join(f'{{{key}}}' for key in words)}.")
        return words[found[1]]

    return re.sub(r"\{([^{}]*)\}", word, pattern)


def journal_of(table: Path) -> Path:
    """The file that lets a batch resume."""
    return table.absolute().with_name(f"{table.name}.resume")


def _identity(path: PathLike) -> str:
    return os.path.normcase(os.path.realpath(path))


def _require_distinct_outputs(jobs: list[Job], table: Path | None) -> None:
    if not (outputs := [job.options["write"] for job in jobs if "write" in job.options]):
        return
    inputs, seen = {_identity(file) for job in jobs for file in named_files(job)}, set()
    for output in (*outputs, *filter(None, [table])):
        if (identity := _identity(output)) in inputs:
            raise OutputError(f"{output} is an input of this batch, and would be lost. Write to another folder.")
        if identity.casefold() in seen:
            raise OutputError(
                f"Two jobs, or a job and the table, would both write {output}. "
                f"Put {{job}}, {{name}} or {{folder}} into --write."
            )
        seen.add(identity.casefold())


def named_files(job: Job) -> list[str]:
    """A job's file, and those that its options name."""
    return [job.file, *job.among(FILE_OPTIONS).values()]
