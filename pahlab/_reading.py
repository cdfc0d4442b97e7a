"""Files to the engine's spectra and tables. It imports no astropy, so that commands start fast."""

import glob
import io
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from . import _files
from ._engine import call
from ._errors import FileError, FormatError, OptionError, warn
from ._wire import Record

_PACK_ENDINGS = (".yaml", ".yml")


def is_glob(path: Path) -> bool:
    return any(sign in str(path) for sign in "*?[") and not path.exists()


def read_spectra(patterns: Iterable[Path], options: Record) -> list[Record]:
    """Return the engine's Spectrum of each file that the paths and globs name."""
    return [_read_one(file, options) for pattern in patterns for file in matches(pattern)]


def read_saved(path: Path) -> Record:
    result = call("readTable", bytes=_checked_bytes(path), name=path.name)
    warn(result["warnings"])
    table: Record = result["table"]
    return table


def read_packs(packs: Iterable[object]) -> Record:
    table: Record = call("readPacks", packs=[_pack_source(pack) for pack in packs])
    return table


def read_instrument(path: _files.PathLike, match: str | None = None) -> list[str]:
    """Read an instrument pack, or its segments that match a glob, for use as an `instrument`.

    The names start with that of the file. Each string that comes back spells out one segment, so
    a saved fit does not need the file.
    """
    file = _files.as_path(path)
    segments: list[str] = call("readInstrument", name=file.name, text=_pack_text(file), match=match)
    return segments


def instrument_for_engine(names: object) -> list[str] | None:
    """A name, a glob, the path of an instrument pack, or a list of these."""
    if names is None:
        return None
    is_many = isinstance(names, Iterable) and not isinstance(names, str | bytes | dict)
    listed: list[object] = [*names] if is_many else [names]  # type: ignore[misc]
    if not all(isinstance(name, str | Path) for name in listed):
        raise OptionError(f"The instrument is {names!r}: give a name or a list of names.")
    return [
        pattern
        for name in map(str, listed)
        for pattern in (read_instrument(name) if name.lower().endswith(_PACK_ENDINGS) else [name])
    ]


def matches(path: Path) -> list[Path]:
    if not is_glob(path):
        return [path]
    # A folder that exists is meant as it is written, brackets and all.
    root = next((folder for folder in path.parents if folder.is_dir()), Path())
    found = sorted(glob.glob(str(path.relative_to(root)), root_dir=root, recursive=True))  # noqa: PTH207
    if not found:
        raise FileError(f"No file matches {str(path)!r}: check the folder and the pattern.")
    return [root / name for name in found]


def _checked_bytes(path: Path) -> bytes:
    size = 0
    with suppress(OSError):  # Reading gives the better message.
        size = path.stat().st_size
    call("checkFileSize", name=path.name, bytes=size)
    return _files.read_bytes(path)


def _read_one(path: Path, options: Record) -> Record:
    try:
        result = call("readSpectrum", bytes=_checked_bytes(path), name=path.name, options=options)
    except FormatError:
        from ._other_formats import as_ecsv

        if options.get("extension") is not None:
            raise
        converted = as_ecsv(path, options.get("format"))
        if converted is None:
            raise
        options = {**options, "format": "ecsv"}
        result = call("readSpectrum", bytes=converted, name=path.name, options=options)
    warn(result["warnings"])
    spectrum: Record = result["spectrum"]
    return spectrum


def _pack_text(path: Path) -> str:
    return _files.decode_text(_checked_bytes(path), path)


def _pack_source(pack: object) -> Record:
    """A file wins over a built-in pack of the same name. A Path or a folder means a file."""
    if isinstance(pack, io.TextIOBase):
        return {"name": str(getattr(pack, "name", "the pack")), "text": pack.read()}
    path = _files.as_path(pack)
    if pack != path.name or path.is_file():
        return {"name": str(path), "text": _pack_text(path)}
    return {"name": pack}
