"""Spectra and instruments, as the engine reads them."""

import glob
from collections.abc import Iterable, Sequence
from pathlib import Path

import astropy.units as u
from astropy.table import Table
from specutils import Spectrum

from ._engine import call
from ._errors import FileError, warn
from ._files import PathLike, as_path, read_bytes
from ._spectra import as_redshift, from_engine, instrument_for_engine


def read_spectrum(
    path: PathLike | Iterable[PathLike],
    format: str | None = None,
    instrument: str | Sequence[str] | None = None,
    redshift: float | None = None,
    wavelength_unit: str | u.UnitBase | None = None,
    flux_unit: str | u.UnitBase | None = None,
    columns: Sequence[str | int] | None = None,
) -> Spectrum | list[Spectrum]:
    """Read an observed spectrum from an IPAC, ECSV or FITS table.

    A list of paths or a glob gives a list: the segments of one spectrum. Every row is kept, sorted
    by wavelength. The other arguments override what the file says. `columns` gives the wavelength,
    flux and perhaps error columns, by name or 0-based position.
    """
    options = {
        "format": format,
        "instrument": instrument_for_engine(instrument),
        "redshift": None if redshift is None else as_redshift(redshift),
        "wavelengthUnit": None if wavelength_unit is None else str(wavelength_unit),
        "fluxUnit": None if flux_unit is None else str(flux_unit),
        "columns": columns,
    }
    is_many = isinstance(path, Iterable) and not isinstance(path, str | bytes)
    patterns = [as_path(item) for item in (path if is_many else [path])]  # type: ignore[union-attr]
    if not patterns:
        raise FileError("The list of paths is empty: give at least one file.")
    spectra = []
    for file in (file for pattern in patterns for file in _matches(pattern)):
        result = call("readSpectrum", bytes=read_bytes(file), name=file.name, options=options)
        warn(result["warnings"])
        spectra += from_engine(result["spectrum"])
    return spectra if is_many or _is_glob(patterns[0]) or len(spectra) > 1 else spectra[0]


def example_spectrum() -> Spectrum:
    """Return a synthetic galaxy spectrum, with errors and an instrument, ready to fit."""
    return from_engine(call("exampleSpectrum"))[0]


def instruments(match: str | Sequence[str] | None = None) -> Table:
    """List the instrument segments, or those that match a name, a glob or a list of them.

    `coefficients` are those of the resolving power as a polynomial in µm, constant term first.
    """
    segments = call("instruments", match=instrument_for_engine(match))
    table = Table(segments, names=("name", "min", "max", "coefficients"))
    table["min"].unit = table["max"].unit = u.um
    return table


def _is_glob(path: Path) -> bool:
    return any(sign in str(path) for sign in "*?[") and not path.exists()


def _matches(path: Path) -> list[Path]:
    if not _is_glob(path):
        return [path]
    found = sorted(glob.glob(str(path), recursive=True))  # noqa: PTH207 (may be absolute)
    if not found:
        raise FileError(f"No file matches {str(path)!r}: check the folder and the pattern.")
    return [Path(name) for name in found]
