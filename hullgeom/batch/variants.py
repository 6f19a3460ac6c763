"""The hull or the ship that a job runs on: its file, sized if it has a deadweight, and then transformed."""

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

import hullgeom
from hullgeom.batch.batch_options import COMMANDS, LOADING, SHAPING, SWEPT
from hullgeom.batch.jobs import Job
from hullgeom.core.errors import InputError
from hullgeom.core.findings import Finding, fold
from hullgeom.core.load_options import FILE_OPTIONS
from hullgeom.core.wording import flag_of
from hullgeom.geometry.hull import Hull

if TYPE_CHECKING:
    from hullgeom.design.sizing import Sizing
    from hullgeom.design.transformation import Transformation
    from hullgeom.ship.model import Ship

Made = TypeVar("Made")


class _Latest:
    """A store for the last thing that was made, since the jobs of one hull come together."""

    def __init__(self) -> None:
        self._key: object = None
        self._value: Any = None

    def get(self, key: object, make: Callable[[], Made]) -> Made:
        if key != self._key:
            self._key = self._value = None
            self._value, self._key = make(), key
        value: Made = self._value
        return value


_loaded, _sized, _transformed = _Latest(), _Latest(), _Latest()


class Variant:
    """The steps from a job's file to its model. Each is skipped if the job before has taken it."""

    def __init__(self, job: Job, source: str, moved: dict[str, str]) -> None:
        """`source` is a digest of the job's files, and `moved` says where any from another machine are."""
        self._job, self._moved = job, moved
        self._file_key = source, job.among(LOADING)
        self._parent_key = self._file_key, job.options.get("dwt")

    @property
    def parent(self) -> "Hull | Ship":
        """What the file holds, or the bulk carrier that was made of that."""
        return self._bulk_carrier[1] if "dwt" in self._job.options else self._read

    @property
    def transformation(self) -> "Transformation":
        """The parent with the job's changes, which may be none."""
        form: dict[str, Any] = self._job.among(SHAPING) | {"draft": self._job.options.get("design_draft")}
        return _transformed.get((self._parent_key, form), lambda: hullgeom.transform(self.parent, **form))

    @property
    def model(self) -> "Hull | Ship":
        """What the command runs on. Of a transformed ship, a command for hulls gets the moulded hull alone."""
        job, needs_a_ship = self._job, self._needs_a_ship
        if not self._is_transformed:
            return self.parent
        needs_patches = job.command == "check" or "write" in job.options or job.options.get("exact")
        if needs_a_ship:
            return self.transformation.ship if needs_patches else self.transformation.meshed_ship
        return self.transformation.hull if needs_patches else self.transformation.mesh

    @property
    def findings(self) -> list[Finding]:
        """Warnings of a design draft that does nothing, and of given figures that do not follow a sweep."""
        job, findings = self._job, []
        if "design_draft" in job.options and self._needs_a_ship and not self._is_transformed:
            message = (
                "--design-draft was not used, so the ship keeps its own summer draft. "
                "The option applies only to variants. To make variants, give an option such as --length or --cb."
            )
            findings.append(Finding("unused-keys", "warning", message))
        if job.among(SWEPT) and "given" in job.options and COMMANDS[job.command].is_for_ships:
            from hullgeom.design.fates import of_one_ship

            if fixed := of_one_ship(job.command, job.options["given"]):
                message = (
                    f"--set gives every variant the same {fold(fixed)}. "
                    "Give such values in the ship file instead, where they change with each variant."
                )
                findings.append(Finding("from-the-parent", "warning", message))
        return findings

    def sizing(self, path: str) -> "Sizing":
        """The particulars of the bulk carrier. It is written if there is a path."""
        from hullgeom.io.bulk_carrier import saved_to

        if not self._job.file:
            return hullgeom.size(self._job.options["dwt"])
        sizing, ship = self._bulk_carrier
        if self._job.writes_a_ship:
            return saved_to(path, sizing, ship)
        return sizing.with_findings(hullgeom.save(ship, path)) if path else sizing

    @property
    def _is_transformed(self) -> bool:
        # Even a ship that is only written is transformed, so that its file names none of the parent's.
        job = self._job
        return bool(job.among(SHAPING)) or job.command == "transform" or (job.writes_a_ship and self._needs_a_ship)

    @property
    def _needs_a_ship(self) -> bool:
        job = self._job
        if isinstance(self.parent, Hull):
            return False
        takes_its_draft = job.command == "resistance" and "draft" not in job.options
        return COMMANDS[job.command].is_for_ships or "condition" in job.options or job.writes_a_ship or takes_its_draft

    @property
    def _bulk_carrier(self) -> "tuple[Sizing, Ship]":
        from hullgeom.io.bulk_carrier import bulk_carrier_of

        deadweight = self._job.options["dwt"]
        return _sized.get(self._parent_key, lambda: bulk_carrier_of(hullgeom.size(deadweight), self._read))

    @property
    def _read(self) -> "Hull | Ship":
        return _loaded.get(self._file_key, self._load)

    def _load(self) -> "Hull | Ship":
        job, moved = self._job, self._moved
        options: dict[str, Any] = job.among(LOADING)
        options |= {key: moved.get(file, file) for key, file in job.among(FILE_OPTIONS).items()}
        if not (job.is_a_ship or (COMMANDS[job.command].is_for_ships and "dwt" not in job.options)):
            return hullgeom.load(moved.get(job.file, job.file), **options)
        from hullgeom.io.ship_file import ship_of

        if options and job.is_a_ship:
            flag = flag_of(next(iter(options)))
            raise InputError(
                f"{job.file} is a ship file, so it has its own options for reading the hull. "
                f"Leave out {flag}, and give it as a key under [hull] in that file instead."
            )
        return ship_of(Path(job.file), lambda path: Path(moved.get(str(path), path)))
