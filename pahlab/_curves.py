"""The model's curves, as specutils spectra."""

from typing import Any, TypeAlias

import astropy.units as u
import numpy as np

from . import _spectra
from ._engine import call
from ._errors import OptionError
from ._spectra import Spectrum
from ._wire import Record

Tabulated: TypeAlias = Spectrum | dict[str, Spectrum]

DIMMING_KINDS = ("attenuation", "absorption")


def tabulate(table: Record, wavelengths: Any, options: Record) -> Tabulated | list[Tabulated]:
    """Evaluate `table`. The engine's `options` override what a Spectrum says of itself."""
    is_list = isinstance(wavelengths, list | tuple)
    if is_list and any(isinstance(item, Spectrum) for item in wavelengths):
        redshift = _spectra.to_engine(wavelengths, options["redshift"])["redshift"]
        return [_tabulate(table, spec, {**options, "redshift": redshift}) for spec in wavelengths]
    return _tabulate(table, wavelengths, options)


def selection(feature_mask: Any) -> list[bool] | list[str] | None:
    if feature_mask is None:
        return None
    if isinstance(feature_mask, str):
        return [feature_mask]
    # A comparison with a masked cell, as in features["geometry"] == "screen", selects nothing.
    if isinstance(feature_mask, np.ma.MaskedArray) and feature_mask.dtype == bool:
        feature_mask = feature_mask.filled(False)
    items = list(feature_mask) if np.iterable(feature_mask) else [None]
    if all(isinstance(item, str) for item in items):
        return [str(item) for item in items]
    if all(isinstance(item, bool | np.bool_) for item in items):
        return [bool(item) for item in items]
    raise OptionError(
        "feature_mask must be one True or False a row, or names of features, groups or kinds."
    )


def component_values(curves: Record, component: Record) -> _spectra.Floats:
    values = np.zeros(len(curves["wavelength"]))
    values[component["start"] : component["start"] + len(component["values"])] = component["values"]
    return values


def _tabulate(table: Record, wavelengths: Any, options: Record) -> Tabulated:
    axis, defaults = None, {}
    if isinstance(wavelengths, Spectrum):
        spectrum = _spectra.to_engine(wavelengths)
        defaults = {key: spectrum["segments"][0][key] for key in ("instrument", "fluxUnit")}
        defaults["redshift"] = spectrum["redshift"]
        wavelengths = wavelengths.spectral_axis
    if wavelengths is not None:
        axis = _axis_of(wavelengths)
        defaults["wavelength"] = _spectra.microns(axis)
    given = {key: value for key, value in options.items() if value is not None}
    curves = call("tabulate", table=table, options={**defaults, **given})
    unit = u.Unit(curves["fluxUnit"])
    if not options["components"]:
        return _spectra.curve_spectrum(curves, curves["flux"] * unit, axis)
    dimming = {row["name"] for row in table["features"] if row["kind"] in DIMMING_KINDS}
    return {
        part["name"]: _spectra.curve_spectrum(
            curves,
            component_values(curves, part) * (u.one if part["name"] in dimming else unit),
            axis,
        )
        for part in curves["components"]
    }


def _axis_of(wavelengths: Any) -> u.Quantity:
    try:
        axis = u.Quantity(wavelengths, dtype=float, ndmin=1)
    except (TypeError, ValueError):
        axis = None
    if axis is None or axis.ndim != 1 or axis.size == 0:
        raise OptionError(
            "wavelengths must be a Spectrum, a list of them, a 1-D Quantity or an array in µm."
        )
    if axis.unit == u.one:
        return axis * u.um
    # A velocity means nothing without the rest value, which only the original carries.
    return _spectra.microns(wavelengths) * u.um if axis.unit.is_equivalent(u.m / u.s) else axis
