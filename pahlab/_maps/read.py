"""Saved maps back to Maps."""

import json
import warnings
import zlib
from pathlib import Path
from typing import Any

import astropy.units as u
import numpy as np
from astropy.io import fits
from astropy.wcs import WCS

from .._cubes.axes import Axes
from .._cubes.convert import as_cube
from .._engine import call
from .._errors import FileError, OptionError, PahlabError
from .._files import PathLike, as_path
from .maps import PENDING, Maps
from .plan import Plan
from .spaxels import is_of
from .write import COLUMN_KEY, FORMAT, FORMAT_KEY


def read_maps(path: PathLike, cube: Any = None) -> Maps:
    """Load what `Maps.save` wrote.

    `cube` is the one that was fitted, with the same masks. Only `residual_cube` and the covariance
    of a spaxel's `model` need it.
    """
    maps = _read(as_path(path))
    if cube is not None:
        maps._cube = as_cube(cube).copy()
        if not is_of(maps._plan, maps._cube):
            raise OptionError(
                "The cube is not the one that was fitted: its values, errors or masks differ."
            )
        maps._cube.redshift = maps._plan.axis["redshift"]
    return maps


def _read(path: Path) -> Maps:
    name = repr(str(path))
    try:
        with warnings.catch_warnings(), path.open("rb") as file:
            warnings.simplefilter("ignore")  # What matters of a damaged file is raised below.
            with fits.open(file, memmap=False) as hdus:
                _check_format(hdus[0].header.get(FORMAT_KEY), name)
                return _maps_in(hdus, path.name)
    except PahlabError:
        raise
    except (OSError, EOFError, zlib.error, LookupError, TypeError, ValueError) as error:
        if cause := getattr(error, "strerror", None):
            raise FileError(f"Cannot read {name} ({cause}): check the path.") from None
        raise FileError(f"{name} is not a whole file of pahlab's maps: save them again.") from error


def _check_format(found: object, name: str) -> None:
    if not isinstance(found, int):
        raise FileError(f"{name} holds no maps by pahlab: for a cube, use read_cube.")
    if found > FORMAT:
        raise FileError(
            f"{name} is in version {found} of the format for maps, and this pahlab reads version "
            f"{FORMAT}: upgrade pahlab."
        )


def _maps_in(hdus: fits.HDUList, name: str) -> Maps:
    about = json.loads(hdus["FIT"].data["JSON"].tobytes())
    planes, status = hdus["WAVELENGTH"].data, hdus["STATUS"]
    wavelength = np.array(planes["WAVELENGTH"], np.float64)
    plan = Plan(
        table=call("readTable", bytes=hdus["FEATURES"].data["ECSV"].tobytes(), name=name)["table"],
        axis={**about["axis"], "wavelength": wavelength, "covered": np.array(planes["COVERED"])},
        **{key: about[key] for key in ("options", "columns", "statuses", "warnings", "has_sigma")},
        shape=status.data.shape,
        digests=np.array(hdus["DIGESTS"].data["DIGEST"], np.int64),
    )
    values = plan.blank()
    images = {hdu.header[COLUMN_KEY]: hdu for hdu in hdus if COLUMN_KEY in hdu.header}
    for column in range(len(plan.columns)):
        values[:, column] = images[column].data.ravel()
    values[status.data.ravel() == PENDING] = np.nan
    wcs = WCS(status.header, fix=False) if "CTYPE1" in status.header else None
    area = about["pixel_area_sr"]
    axes = Axes((len(wavelength), *plan.shape), wavelength, wcs, area and area * u.sr)
    maps = Maps(plan, values, dict(about["failures"]), axes)
    maps.warnings = about["warnings"]
    return maps
