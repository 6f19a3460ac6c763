"""What the page fetches beside its socket: meshes, sheets and downloads."""

import json
import secrets
from pathlib import Path
from typing import Any

import numpy as np
from starlette.responses import FileResponse, Response

HANDOUTS = "/handouts/"
WORD = 4


class Handouts:
    """Bytes and files, each under a random address. A page has one for each purpose, and the last replaces the rest."""

    def __init__(self) -> None:
        self._items: dict[str, bytes | Path] = {}
        self._keys: dict[tuple[str, str], str] = {}

    def offer(self, page: str, purpose: str, item: bytes | Path) -> str:
        """The address of something new."""
        self._items.pop(self._keys.get((page, purpose), ""), None)
        key = self._keys[page, purpose] = secrets.token_hex(8)
        self._items[key] = item
        return HANDOUTS + key

    def forget(self, page: str) -> None:
        """Let go of all that a closed page was offered."""
        for owner in [owner for owner in self._keys if owner[0] == page]:
            del self._items[self._keys.pop(owner)]

    def response(self, key: str) -> Response:
        """The answer to a request. A file is a download, and is never shown as a page of this site."""
        if isinstance(item := self._items.get(key), Path):
            return FileResponse(item, filename=item.name, media_type="application/octet-stream")
        return Response(item, 404 if item is None else 200, media_type="application/octet-stream")


def packed(content: dict[str, Any]) -> bytes:
    """JSON with its arrays behind it as they are in memory, for `unpacked` in packed_arrays.js."""
    arrays = bytearray()

    def place(array: np.ndarray[Any, Any]) -> dict[str, Any]:
        start = len(arrays)
        arrays.extend(array.tobytes() + bytes(-array.nbytes % WORD))
        return {"$array": array.dtype.name, "start": start, "length": array.size}

    head = json.dumps(content, default=place).encode()
    head += b" " * (-len(head) % WORD)
    return len(head).to_bytes(WORD, "little") + head + arrays
