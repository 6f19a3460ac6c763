"""A worker process: it reads a job from each line of its input, and answers with a line."""

import gc
import json
import os
import queue
import signal
import threading
from contextlib import suppress
from dataclasses import replace
from itertools import count
from typing import TextIO

import hullgeom
from hullgeom.batch.answers import Answer, answer_of
from hullgeom.batch.batch_options import COMMANDS, own_options
from hullgeom.batch.jobs import Job
from hullgeom.batch.variants import Variant
from hullgeom.batch.workers import COMPILING, READY
from hullgeom.core.compiled import load_compiler, on_compile, use_twins
from hullgeom.core.errors import HullgeomError, InputError
from hullgeom.core.results import Result
from hullgeom.core.wording import in_a_command
from hullgeom.design.fit_result import SurfaceFit
from hullgeom.geometry.hull import Hull, hull_of, in_water
from hullgeom.report.tables import digested, flat_records

# After so many jobs a worker checks its meshes with compiled twins. A smaller batch need not wait for those.
JOBS_BEFORE_TWINS = 10
# Garbage is searched for after so many new objects. Few hulls leave any that counting references does not free.
COLLECT_EVERY = 20_000


def answer_to(job: Job, source: str, moved: dict[str, str]) -> Answer:
    """A job's answer. `source` is a digest of its files, and `moved` says where any from another machine are."""
    try:
        with in_a_command():  # The table words each message for its own reader.
            result = _result(job, source, moved)
    except HullgeomError as error:
        return answer_of("error", error=str(error))
    except Exception as error:  # A fault of ours, or too little memory. The other jobs go on.
        return answer_of(
            "crashed",
            error=f"{job.file}: {type(error).__name__}: {error}. Run this job as a single command to see more.",
        )
    if (digest := COMMANDS[job.command].batch_rows) is None:
        rows, particulars, units = flat_records(result), result.particulars(), result.units
    else:
        rows, particulars, units = digested(result, digest.rows, digest.items)
    common = {key: value for key, value in particulars.items() if key not in rows[0] and key != "steps"}
    status = {None: "ok", True: "pass", False: "fail"}[getattr(result, "passed", None)]
    return answer_of(status, result.findings, common, rows, units)


def _result(job: Job, source: str, moved: dict[str, str]) -> Result:
    variant, options = Variant(job, source, moved), job.among(own_options(job.command))
    path = moved.get(named := job.options.get("write", ""), named)
    if job.command == "size":
        return variant.sizing(path)
    model = variant.model
    if "density" in own_options(job.command) and isinstance(model, Hull):
        options["density"] = in_water(variant.parent, options.get("density"))[1]
    result: Result
    if job.command == "transform":
        result = variant.transformation
        if job.writes_a_ship:
            result = replace(result, findings=model.findings)
    elif job.command == "convert":
        result = hullgeom.check(hull_of(model))
    else:
        result = COMMANDS[job.command].run(model, options)
        if idle := variant.findings:
            result = result.with_findings(idle)
    if isinstance(result, SurfaceFit):
        model = result.hull
    if job.writes_a_ship:
        if isinstance(model, Hull):
            raise InputError(
                f"{job.command} on {job.file} gives a bare hull, so no ship file can be written. "
                "Give --write the suffix of a hull, such as .igs or .stl."
            )
        return result.with_findings(hullgeom.save_ship(model, path))
    if path:
        return result.with_findings(hullgeom.save(model, path, **options if job.command == "convert" else {}))
    return result


def _listen(lines: TextIO, jobs: "queue.SimpleQueue[str]") -> None:
    """Queue the jobs. The input ends when the batch does, and then this process and its helpers end at once."""
    for line in lines:
        jobs.put(line)
    if os.name == "posix":
        with suppress(OSError):
            os.killpg(os.getpid(), signal.SIGKILL)
    os._exit(0)


def serve() -> None:
    """Answer until the input ends."""
    # The standard streams are set aside, so that nothing that a library prints gets among the answers.
    lines, answers = os.fdopen(os.dup(0), encoding="ascii"), os.fdopen(os.dup(1), "w", 1, encoding="ascii")
    for stream in (0, 1):
        os.dup2(os.open(os.devnull, os.O_RDWR), stream)
    jobs: queue.SimpleQueue[str] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(lines, jobs), daemon=True).start()
    load_compiler()  # That is no job's time.
    on_compile(lambda: print(COMPILING, file=answers))
    gc.freeze()
    gc.set_threshold(COLLECT_EVERY)
    gc.enable()
    print(READY, file=answers)
    for done in count():
        if done == JOBS_BEFORE_TWINS:
            use_twins()
        job, source, moved = json.loads(jobs.get())
        print(*answer_to(Job(*job), source, moved), sep="\t", file=answers)
