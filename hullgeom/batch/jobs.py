"""From files, patterns, options and sweeps to a list of jobs."""

import glob
import math
import os
import re
from collections.abc import Iterable, Iterator, Mapping
from itertools import product
from pathlib import Path
from typing import Any, NamedTuple, TypeAlias

from hullgeom.batch.batch_options import COMMANDS, SHAPING, SWEPT, commands_in, options_of, own_options
from hullgeom.core.constants import SHIP_FILE
from hullgeom.core.errors import InputError, OutputError
from hullgeom.core.load_options import FILE_OPTIONS
from hullgeom.core.options import NUMBERS
from hullgeom.core.output import PathLike
from hullgeom.core.wording import flag_of

Entry: TypeAlias = PathLike | Mapping[str, Any]

MOST_JOBS = 1_000_000
ALIASES = {"deadweight": "dwt", "layer": "layers", "skip_layer": "skip_layers", "speeds": "speed"}
# The key under which an entry says where in a table it stands.
PLACE = " place"


class Job(NamedTuple):
    """One command on one file. Only `size` may have none, and then `file` is empty.

    `options` are checked, and each swept one is a number. `shown` are those that are not the same for all jobs.
    """

    file: str
    command: str
    options: dict[str, Any]
    shown: dict[str, Any]

    @property
    def is_a_ship(self) -> bool:
        """Whether its file is a ship file."""
        return _is_a_ship_file(self.file)

    @property
    def writes_a_ship(self) -> bool:
        """Whether it writes a ship file."""
        return _is_a_ship_file(self.options.get("write", ""))

    def among(self, keys: Iterable[str]) -> dict[str, Any]:
        """The job's values for those of some options that it has."""
        return {key: self.options[key] for key in keys if key in self.options}


def _is_a_ship_file(name: str) -> bool:
    return name.lower().endswith(SHIP_FILE)


def jobs_of(command: str, entries: Iterable[Entry], common: Mapping[str, Any], table: Path | None = None) -> list[Job]:
    """A job for each file that an entry names or matches, each combination of its swept options, and each command."""
    jobs: list[Job] = []
    # On a second run, a pattern may fit the first one's table.
    own_files = [table, journal] if table and (journal := journal_of(table)).exists() else []
    skipped, used = set(map(_identity, own_files)), set[str]()
    common = {ALIASES.get(key, key): value for key, value in common.items() if value is not None}
    for entry in list(entries) or ([{}] if command == "size" else []):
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
    pattern = given.pop("file", None)
    given = {ALIASES.get(key, key): value for key, value in given.items() if value is not None}
    commands = commands_in(given.get("command", command))
    if not pattern and commands != ["size"]:
        raise InputError("A job has no file. Name a hull or a ship file for every job.")
    known = {key for name in commands for key in options_of(name)}
    if unknown := sorted(given.keys() - known - {"command"}):
        raise _unknown(unknown[0], commands[0])
    used.update(known)
    checked = {name: _checked(name, {**common, **given}, has_a_file=bool(pattern)) for name in commands}
    sweep = {key: values for key in SWEPT if (values := checked[commands[0]].get(key))}
    drafts = _design_draft(checked, is_swept=bool(sweep.keys() & {*SHAPING}))
    # The jobs of one variant come together, so that a worker builds it once.
    runs = [run for name, options in checked.items() for run in _runs(name, drafts | options)]
    files = [""] if not pattern else _matching(os.fspath(pattern))
    files = [file for file in files if not skipped or _identity(file) not in skipped]
    has_its_draft = "dwt" in sweep or drafts or all(map(_is_a_ship_file, files))
    if sweep.keys() & {"cb", "lcb"} and not has_its_draft:
        raise InputError("--cb and --lcb apply at one draft. Give that draft with --design-draft.")
    if before + len(files) * math.prod(map(len, sweep.values())) * len(runs) > MOST_JOBS:
        raise InputError(f"This batch has more than {MOST_JOBS} jobs. Use larger steps, or run several batches.")
    count = before
    for file, *values in product(files, *sweep.values()):
        first, written = count + 1, set[object]()
        for name, options, own in runs:
            count, varied = count + 1, dict(zip(sweep, values, strict=True)) | own
            shown = {key: options.get(key, name) for key in given if key in (*options, "command") and key not in sweep}
            if len(commands) > 1:
                shown |= {"command": name, "variant": first}
            if "write" in options:
                varied["write"] = _named(options["write"], file, count, varied)
            taken = options | varied if varied else options
            # All ship commands would write the same variant, so the first does.
            if COMMANDS[name].is_for_ships and varied.get("write") in written:
                del taken["write"]
            written.add(varied.get("write", ""))
            yield Job(file, name, taken, shown | varied)


def _checked(command: str, values: dict[str, Any], *, has_a_file: bool) -> dict[str, Any]:
    """The checked values of those options that a command takes."""
    known = options_of(command)
    options = {key: known[key].parse(value) for key, value in values.items() if key in known}
    needed = [key for key, option in known.items() if option.is_needed or (command, key) == ("size", "dwt")]
    if missing := [key for key in needed if key not in options]:
        raise InputError(
            f"{command} needs {flag_of(missing[0])}. Add that option, or a column for it in the table of jobs."
        )
    if command == "convert" and "write" not in options:
        raise InputError('convert needs --write to name the files. Give, for example, --write "out/{name}.stl".')
    if command == "size" and (changes := [key for key in (*SHAPING, "design_draft") if key in options]):
        raise InputError(
            f"size works out the dimensions itself. Leave out {flag_of(changes[0])}, or use the command transform."
        )
    if not has_a_file and (unused := [key for key in options if key != "dwt"]):
        raise InputError(f"{flag_of(unused[0])} needs a parent hull. Give its file.")
    return options


def _design_draft(checked: dict[str, dict[str, Any]], *, is_swept: bool) -> dict[str, float]:
    """The design draft that all commands share, if there is one. It is given, or else it is the one draft.

    One command's draft does not become the summer draft of a ship that another one loads.
    """
    has_a_ship = any(COMMANDS[command].is_for_ships for command in checked)
    for command, options in checked.items():
        if "design_draft" in options:
            return {"design_draft": options["design_draft"]}
        if (is_swept or command == "transform") and "draft" in options and not has_a_ship:
            drafts = NUMBERS.parse("--draft", options["draft"])
            if len(drafts) == 1:
                return {"design_draft": drafts[0]}
    return {}


def _runs(command: str, options: dict[str, Any]) -> Iterator[tuple[str, dict[str, Any], dict[str, float]]]:
    """The command and its options, once for each combination of those that it sweeps itself."""
    own = [key for key in COMMANDS[command].swept if key in options]
    for values in product(*(options[key] for key in own)):
        yield command, options, dict(zip(own, values, strict=True))


def _unknown(key: str, command: str) -> InputError:
    flags = ", ".join(option.on_the_command_line for option in own_options(command).values())
    more = f", and {flags}" if flags else ""
    return InputError(f"{command} takes no {flag_of(key)}. It takes the options for reading a hull{more}.")


def _matching(pattern: str) -> list[str]:
    """The files that fit a pattern, which Windows leaves to the program. They come as people count: 2 before 10."""
    if not re.search(r"[*?\[]", pattern) or Path(pattern).exists():
        return [pattern]
    found = [name for name in glob.glob(pattern, recursive=True) if not Path(name).is_dir()]  # noqa: PTH207
    if not found:
        raise InputError(f'No file matches "{pattern}". Check the folder and the suffix.')
    return sorted(found, key=lambda name: (re.sub(r"\d+", lambda digits: digits[0].zfill(20), name.casefold()), name))


def _named(pattern: str, file: str, count: int, varied: dict[str, float]) -> str:
    name = Path(re.sub(r"\.gz$", "", file, flags=re.I)).stem
    words = {"name": name, "folder": Path(file).absolute().parent.name, "job": str(count)}
    words |= {key: f"{value:.10g}" for key, value in varied.items()}

    def word(found: re.Match[str]) -> str:
        if found[1] not in words:
            raise InputError(
                f"--write has the unknown field {found[0]}. "
                f"The fields that you can use are {', '.join(f'{{{key}}}' for key in words)}."
            )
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
    readers = {(job.file, *named_files(job)): job for job in jobs}.values()
    inputs, seen = {_identity(file) for job in readers for file in files_of(job)}, set()
    _require_no_input_beside([job.options["write"] for job in jobs if job.writes_a_ship], inputs)
    for output in (*outputs, *filter(None, [table])):
        if (identity := _identity(output)) in inputs:
            raise OutputError(
                f"{output} is an input of this batch, and would be lost if it were overwritten. "
                "Write to another folder."
            )
        if identity.casefold() in seen:
            raise OutputError(
                f"Two jobs, or a job and the table, would both write {output}. "
                f"Put {{job}}, {{name}} or {{folder}} into --write."
            )
        seen.add(identity.casefold())


def _require_no_input_beside(ship_files: list[str], inputs: set[str]) -> None:
    """Refuse a ship file whose hull or meshes would take the place of an input."""
    if not ship_files:
        return
    from hullgeom.io.ship_file import HULL_FILE, MESH_FILE

    stems = {_identity(Path(name).with_suffix("")): name for name in ship_files}
    for name in inputs:
        if (found := re.fullmatch(rf"(.*)({HULL_FILE}|{MESH_FILE}\d+)\.(igs|obj)", name)) and found[1] in stems:
            raise OutputError(
                f"{name} is an input of this batch, and would be lost when {stems[found[1]]} is written. "
                "Write to another folder."
            )


def named_files(job: Job) -> list[str]:
    """A job's file, and those that its options name."""
    return [*filter(None, [job.file]), *job.among(FILE_OPTIONS).values()]


def files_of(job: Job) -> list[str]:
    """The names of all files that a job reads."""
    return _with_its_files(job.file) if job.is_a_ship else named_files(job)


def files_written(job: Job) -> list[str]:
    """The names of the files that a job has written."""
    return _with_its_files(job.options["write"]) if job.writes_a_ship else list(job.among(["write"]).values())


def _with_its_files(ship_file: str) -> list[str]:
    from hullgeom.io.ship_file import files_named_in

    return [str(Path(ship_file)), *map(str, files_named_in(Path(ship_file)))]
