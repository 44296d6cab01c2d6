"""Reading text as people really save it, and writing files without losing any."""

import codecs
import os
import re
import shutil
import uuid
from collections.abc import Mapping
from pathlib import Path

from .errors import InputError

# UTF-32 comes first because its little-endian mark starts with UTF-16's.
_MARKED_ENCODINGS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)


def read_text(path: Path, *, limit: int) -> str:
    """Return a UTF-8, UTF-16 or Shift-JIS file's text, with plain line ends.

    An empty file, or one of more than `limit` bytes, is refused.
    """
    try:
        with path.open("rb") as file:
            data = file.read(limit + 1)
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}") from None
    if len(data) > limit:
        raise InputError(f"{path}: is over the limit of {limit / 1e6:g} MB")
    text = _decode(data)
    if text is None:
        raise InputError(
            f"{path}: is not text in UTF-8, UTF-16 or Shift-JIS; save it as UTF-8"
        )
    if not text.strip():
        raise InputError(f"{path}: is empty")
    return text.replace("\r\n", "\n").replace("\r", "\n")


def _decode(data: bytes) -> str | None:
    for encoding in _likely_encodings(data):
        try:
            text = data.decode(encoding)
        except UnicodeDecodeError:
            continue
        if "\0" not in text and not (encoding == "cp932" and _is_misread(text)):
            return text
    return None


def _is_misread(text: str) -> bool:
    """Most other code pages decode as Shift-JIS too, but into half-width katakana."""
    foreign = len(text) - len(text.encode("ascii", "ignore"))
    return 2 * len(re.findall("[\uff61-\uff9f]", text)) > foreign


def _likely_encodings(data: bytes) -> tuple[str, ...]:
    for mark, encoding in _MARKED_ENCODINGS:
        if data.startswith(mark):
            return (encoding,)
    if b"\0" in data:
        # Unmarked UTF-16: the zero bytes are the high halves of ASCII characters.
        little_endian = data[1::2].count(0) > data[::2].count(0)
        return ("utf-16-le" if little_endian else "utf-16-be",)
    return ("utf-8", "cp932")


def write_files(contents: Mapping[Path, str | bytes]) -> None:
    """Replace each file atomically, and none until all are written in full."""
    drafts: dict[Path, Path] = {}
    path = Path()
    try:
        for path, content in contents.items():
            if path.is_dir():
                raise InputError(f"{path}: cannot be written: it is a folder")
            target = path.resolve()  # Write through a link, not over it.
            target.parent.mkdir(parents=True, exist_ok=True)
            draft = drafts[target] = target.with_name(f".{uuid.uuid4().hex}.tmp")
            draft.write_bytes(content.encode() if isinstance(content, str) else content)
            if target.exists():
                shutil.copymode(target, draft)
        for path, draft in drafts.items():
            os.replace(draft, path)
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {error.strerror}") from None
    finally:
        for draft in drafts.values():
            draft.unlink(missing_ok=True)
