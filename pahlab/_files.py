"""Reading and writing the user's files, with one-line errors."""

import os
import shutil
import uuid
from contextlib import suppress
from pathlib import Path

from ._errors import FileError, OptionError

PathLike = str | os.PathLike[str]


def as_path(path: object) -> Path:
    if not isinstance(path, str | os.PathLike):
        raise OptionError(f"A {type(path).__name__} is not a path: give text or a pathlib.Path.")
    return Path(os.path.expanduser(path))  # noqa: PTH111 (pathlib raises on an unknown ~user)


def read_bytes(path: Path) -> bytes:
    try:
        return path.read_bytes()
    except OSError as error:
        raise FileError(f"Cannot read {str(path)!r} ({error.strerror}): check the path.") from None


def decode_text(data: bytes, path: Path) -> str:
    try:
        return data.decode("utf-16" if data[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig")
    except UnicodeDecodeError:
        raise FileError(f"{str(path)!r} is not UTF-8 text: save it as UTF-8.") from None


def write_bytes(path: Path, data: bytes, overwrite: bool) -> None:
    """Write the whole file or, on any failure, leave what was there."""
    target = Path(os.path.realpath(path))
    draft = target.parent / f".pahlab-{uuid.uuid4().hex}.tmp"
    try:
        with draft.open("xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        if overwrite and target.exists():
            shutil.copymode(target, draft)
            draft.replace(target)
        else:
            _publish_new(draft, target)
    except FileExistsError:
        raise FileError(f"{str(path)!r} exists: pass overwrite=True to replace it.") from None
    except OSError as error:
        raise FileError(f"Cannot write {str(path)!r} ({error.strerror}): check the path.") from None
    finally:
        with suppress(OSError):
            draft.unlink()


def _publish_new(draft: Path, target: Path) -> None:
    try:
        os.link(draft, target)  # Unlike a rename, this never replaces a file.
    except OSError:
        if target.exists():
            raise FileExistsError from None
        draft.replace(target)  # Some file systems have no hard links.
