"""Writing files: checksummed JSON, atomic writes, and ``save`` by the name of the file. Nothing here loads Sage."""

from __future__ import annotations

import hashlib
import json
import os
import re
import secrets
import stat
import warnings
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

from .. import __version__

FORMAT = 1
# Only the result of a search for characters has the second format, and only one without the lifts the third.
CHARACTERS_FORMAT, NONLIFTS_FORMAT = 2, 3
# Browsers and jq hold a number as a double, which tells integers apart only up to this one.
MAX_BARE_INTEGER = 2**53 - 1
# An object of JSON: a whole file, or an entry in one. Whoever reads a value checks its type.
Document = dict[str, Any]
# Whoever gives a file such a name does not expect a pickle.
_OTHER_FORMATS = ".csv .gp .htm .html .jpg .json .m .magma .md .pdf .png .py .sage .svg .tex .tsv .txt .xlsx".split()


def portable(data: object) -> Any:
    """Return JSON data as any reader gets it back whole: the keys, and the integers that a double rounds, are text.

    EXAMPLES::

        sage: from sage_borcherds.support.files import portable
        sage: portable({int(2): [int(2^53 - 1), int(-2^53)]})
        {'2': [9007199254740991, '-9007199254740992']}
    """
    if isinstance(data, dict):
        return {key if isinstance(key, str) else json.dumps(key): portable(value) for key, value in data.items()}
    if isinstance(data, list | tuple):
        return [portable(value) for value in data]
    return str(data) if isinstance(data, int) and abs(data) > MAX_BARE_INTEGER else data


def json_text(data: object) -> str:
    """Return :func:`portable` data as indented JSON, with no checksum.

    EXAMPLES::

        sage: from sage_borcherds.support.files import json_text
        sage: json_text(int(10^16))
        '"10000000000000000"'
    """
    return json.dumps(portable(data), indent=1)


def checksum(document: Document) -> str:
    """Return the SHA-256 of the content of a document, whatever its spacing and order of keys.

    EXAMPLES::

        sage: from sage_borcherds.storage.documents import checksum
        sage: checksum({})[:16]
        '44136fa355b3678a'
    """
    content = {key: value for key, value in document.items() if key != "sha256"}
    return hashlib.sha256(json.dumps(content, sort_keys=True, separators=(",", ":")).encode()).hexdigest()


def text_of(head: Document, entries: list[Document], key: str = "products") -> str:
    """Return a document with its format and checksum, and last the list ``key``, one entry on each line.

    The data are first made :func:`portable`, so a long integer is read back as text.

    INPUT:

    - ``head`` -- the keys of the first line; ``"format"`` is 1 unless it is among them
    - ``entries`` -- the objects in the list
    - ``key`` -- (default: ``"products"``) the name of the list

    OUTPUT: the text of the file, with a line end

    EXAMPLES::

        sage: from sage_borcherds.storage.documents import text_of
        sage: print(text_of({}, []))
        {"format": 1, "sha256": "...", "products": [
        ]}
    """
    head, entries = portable({"format": FORMAT, **head}), portable(entries)
    head["sha256"] = checksum({**head, key: entries})
    lines = ",".join("\n" + json.dumps(entry, separators=(",", ":")) for entry in entries)
    return f"{json.dumps(head)[:-1]}, {json.dumps(key)}: [{lines}\n]}}\n"


def is_stale(attempt: Document | None) -> bool:
    """Return whether a saved attempt at a proof has failed in an older version of the package than this one.

    EXAMPLES::

        sage: from sage_borcherds.support.files import is_stale
        sage: is_stale({"proved": False}), is_stale({"proved": False, "version": "99.0"}), is_stale({"proved": True})
        (True, False, False)
    """
    if attempt is None or attempt["proved"]:
        return False
    saved, own = ([*map(int, re.findall("[0-9]{1,9}", str(text)))] for text in (attempt.get("version"), __version__))
    return saved < own


def _inherit_access(descriptor: int, old: os.stat_result) -> None:
    """Give a new file the owner, group and mode of the one that it replaces, as far as the system lets us."""
    for owner, group in ((old.st_uid, -1), (-1, old.st_gid)):
        with suppress(OSError):
            os.fchown(descriptor, owner, group)
    with suppress(OSError):
        os.fchmod(descriptor, stat.S_IMODE(old.st_mode))


def write_atomically(path: str | Path, text: str) -> None:
    """Write a file so that a kill or a full disk leaves either all of the new text or the old file.

    The permissions of the old file are kept, and a link is followed.

    EXAMPLES::

        sage: from sage_borcherds.storage.documents import write_atomically
        sage: path = tmp_filename()
        sage: write_atomically(path, "text")
        sage: os.path.getsize(path)
        4
    """
    target = Path(path).expanduser()
    if target.exists() and not target.is_file():
        # A pipe or a device cannot be replaced, and a folder gives the fitting error.
        target.write_text(text, encoding="utf-8")
        return
    target = target.resolve()
    old = target.stat() if target.exists() else None
    # Only the start of the name is used, as all of it may be as long as the system allows.
    temporary = target.with_name(f".{target.name[:24]}.{secrets.token_hex(6)}.tmp")
    try:
        descriptor = os.open(temporary, os.O_WRONLY | os.O_CREAT | os.O_EXCL, 0o666 if old is None else 0o600)
        with open(descriptor, "w", encoding="utf-8", newline="") as file:
            if old is not None:
                _inherit_access(descriptor, old)
            file.write(text)
            file.flush()
            os.fsync(descriptor)
        os.replace(temporary, target)
    except OSError as error:
        raise OSError(error.errno, error.strerror, str(path)) from None
    finally:
        with suppress(OSError):
            temporary.unlink()


class SavedByName:
    """For a ``SageObject`` whose ``save`` heeds the suffix of the file. It goes first among the base classes.

    A subclass names its formats in ``_text_formats``.

    EXAMPLES::

        sage: from sage_borcherds import borcherds_products
        sage: from sage_borcherds.support.files import SavedByName
        sage: isinstance(borcherds_products(10, 1), SavedByName)
        True
    """

    def _text_formats(self) -> dict[str, Callable[[], str]]:
        """For each suffix, such as ``".json"``, the function that gives the text of such a file."""
        return {}

    def save(self, filename: str | Path | None = None, compress: bool = True) -> None:
        """Write a file in the format that its suffix names, or else a pickle ``.sobj`` as Sage does.

        If the suffix names a format that this object does not have, the pickle comes with a warning.

        EXAMPLES::

            sage: from sage_borcherds import borcherds_products, load_products
            sage: S, path = borcherds_products(10, 1), tmp_filename(ext=".json")
            sage: S.save(path)
            sage: load_products(path) == S
            True
        """
        name = None if filename is None else os.path.expanduser(filename)
        suffix, formats = os.path.splitext(name or "")[1].lower(), self._text_formats()
        if name and suffix in formats:
            write_atomically(name, formats[suffix]().rstrip("\n") + "\n")
            return
        if suffix in _OTHER_FORMATS:
            others = f"; it can be saved as {', '.join(formats)}" if formats else ""
            warnings.warn(f"this object has no {suffix} format, so {name}.sobj gets a pickle{others}", stacklevel=2)
        super().save(name, compress)  # type: ignore[misc]
