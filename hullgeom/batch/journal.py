"""The answers so far, in an SQLite file beside the table. Each is kept under a digest of all that it depends on."""

import hashlib
import json
import sqlite3
import stat
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import hullgeom
from hullgeom.batch.answers import Answer
from hullgeom.batch.jobs import Job, files_written
from hullgeom.converters.input_file import checksums
from hullgeom.core.errors import OutputError


class Journal:
    """The store of a batch's answers. Without a path it is in memory. Only one batch at a time can have a file open."""

    def __init__(self, path: Path | None) -> None:
        self._path = path
        with self._guarded():
            if path:
                path.parent.mkdir(parents=True, exist_ok=True)
            self._database = sqlite3.connect(
                path or ":memory:", timeout=1, isolation_level=None, check_same_thread=False
            )
            self._database.text_factory = lambda stored: stored.decode(errors="replace")
            # Exclusive, the log needs no shared memory, and so works on a network drive.
            self._database.executescript(
                "PRAGMA locking_mode = EXCLUSIVE; PRAGMA journal_mode = WAL; PRAGMA synchronous = NORMAL;"
                "CREATE TABLE IF NOT EXISTS answers (key BLOB PRIMARY KEY, holds TEXT, head TEXT, body TEXT);"
                "BEGIN IMMEDIATE; COMMIT;"
            )

    def head(self, key: bytes, job: Job, timeout: float) -> str | None:
        """The head of the stored answer, if the job need not be done again."""
        with self._guarded():
            found = self._database.execute("SELECT holds, head, body FROM answers WHERE key = ?", (key,)).fetchone()
        if found is None or not all(isinstance(text, str) for text in found):
            return None
        holds, answer = found[0], Answer(*found[1:])
        return answer.head if holds == _sealed(answer, job, timeout) else None

    def add(self, key: bytes, job: Job, timeout: float, answer: Answer) -> None:
        """Store an answer, so that it outlasts a kill."""
        with self._guarded():
            row = key, _sealed(answer, job, timeout), *answer
            self._database.execute("INSERT OR REPLACE INTO answers VALUES (?, ?, ?, ?)", row)

    def answer(self, key: bytes) -> Answer:
        """The answer that is stored under a key."""
        with self._guarded():
            found = self._database.execute("SELECT head, body FROM answers WHERE key = ?", (key,)).fetchone()
        if found is None:
            raise OutputError(
                f"{self._path} no longer holds the results of this batch. "
                "Read the table that the batch wrote, or run the batch again."
            )
        return Answer(*found)

    def close(self) -> None:
        """Free the file."""
        if self._path:
            self._database.close()

    @contextmanager
    def _guarded(self) -> Iterator[None]:
        try:
            yield
        except (OSError, sqlite3.Error) as error:
            if getattr(error, "sqlite_errorcode", None) in (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB):
                raise OutputError(
                    f"{self._path} is damaged: {error}. Delete it, and the batch starts afresh."
                ) from None
            remedy = (
                "Check that you may write to the folder and that the disk is not full. "
                "If the file is damaged, delete it."
            )
            if getattr(error, "sqlite_errorcode", None) in (sqlite3.SQLITE_BUSY, sqlite3.SQLITE_LOCKED):
                remedy = "Another batch is writing this table. Wait until it ends."
            raise OutputError(f"{self._path} cannot store the results: {error}. {remedy}") from None


def _sealed(answer: Answer, job: Job, timeout: float) -> str | None:
    """The text of `_holds`, with a checksum of the answer.

    SQLite fills the end of a truncated file with zeros, and a damaged answer is worked again.
    """
    holds = _holds(answer.head, job, timeout)
    return None if holds is None else f"{zlib.crc32(''.join(answer).encode()):08x} {holds}"


def _holds(head: str, job: Job, timeout: float) -> str | None:
    """A text for what else must be unchanged for an answer to hold, or None if it cannot hold.

    A crash may have been the machine's fault, so its answer never holds.
    """
    if head.startswith('{"status":"crashed"'):
        return None
    if head.startswith('{"status":"timeout"'):
        return repr(timeout)
    if "write" not in job.options:
        return ""
    written = stamps_of(files_written(job))
    return repr(written) if written and not head.startswith('{"status":"error"') else None


def stamps_of(files: list[str]) -> list[tuple[int, int]]:
    """The size and the time of last change of each file that is a plain file."""
    stamps = []
    for name in files:
        with suppress(OSError, ValueError):
            if stat.S_ISREG((found := Path(name).stat()).st_mode):
                stamps.append((found.st_size, found.st_mtime_ns))
    return stamps


def digest_of(files: list[str]) -> str:
    """A digest of the names and the contents of some files."""
    return hashlib.sha256(ascii((files, [[*checksums([Path(name)]).values()] for name in files])).encode()).hexdigest()


def key_of(job: Job, source: str) -> bytes:
    """The key of a job's answer in the journal. `source` is the digest of its files."""
    text = json.dumps([hullgeom.__version__, source, job.command, job.options], sort_keys=True)
    return hashlib.sha256(text.encode()).digest()[:16]
