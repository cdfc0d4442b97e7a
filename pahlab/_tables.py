"""The engine's FeatureTable to a Features table and back."""

import math
from collections.abc import Iterable
from contextlib import suppress

import astropy.units as u
import numpy as np
from astropy.table import MaskedColumn, Table

from . import _meta
from ._errors import TableError, UnitError
from ._features import Features
from ._parameters import (
    COLUMNS,
    ERROR_COLUMNS,
    FIELDS,
    PARAMETER_DTYPE,
    PARAMETER_NAMES,
    holds_parameters,
    is_hidden,
    read_parameters,
    unit_of,
)
from ._reading import instrument_for_engine
from ._spectra import as_redshift, instrument_for_meta
from ._summary import uncertainties
from ._wire import Record

_ENGINE_KEYS = {"fwhm_source": "fwhmSource", "applies_to": "appliesTo"}

# NumPy cuts text to a column's width without a word. Columns get this much to spare, and text
# that fills one is refused.
_SPARE_WIDTH = 256

# In the fwhm column's meta, so that an edited width is also recognised in a copy or a slice.
_UNEDITED_WIDTHS = "unedited"


def show(table: Record, features: Features) -> None:
    """Make `features` show `table`, in place: held columns and the user's own stay live."""
    rows = table["features"]
    columns = [_column_of(name, table) for name in COLUMNS] + _error_columns(table)
    names = [row["name"] for row in rows]
    is_complete = {*COLUMNS, *ERROR_COLUMNS} <= set(features.colnames)
    if not is_complete or features["name"].tolist() != names:
        _match_rows(features, names, columns)
    for column in columns:
        _put(features, column)
    _index_by_name(features, names)
    features["fwhm"].meta[_UNEDITED_WIDTHS] = _widths_of(table)
    features.meta["instrument"] = instrument_for_meta(table["instrument"])
    features.meta["redshift"] = table["redshift"]
    features.meta["pahlab"] = _meta.to_meta(table)
    features.meta["user_unit"] = {"flux": u.Unit(table["fluxUnit"])} if table["fluxUnit"] else {}


def fingerprint(features: Features) -> list[object]:
    """Return a value that changes whenever the table is edited."""
    marks: list[object] = [repr(features.meta.get(key)) for key in ("instrument", "redshift")]
    marks += [repr(features.meta.get(key)) for key in ("user_unit", "pahlab")]
    return marks + _marks(features, COLUMNS)


def error_fingerprint(features: Features) -> list[object]:
    """Return a value that changes whenever a read-only column is edited."""
    return _marks(features, ERROR_COLUMNS)


def _marks(features: Features, names: Iterable[str]) -> list[object]:
    marks: list[object] = []
    for name in names:
        if name in features.colnames:
            column = features[name]
            data = np.asarray(column)
            values = data.tobytes() if data.dtype.kind in "Vf" else repr(data.tolist())
            marks.append((name, column.unit, values, np.ma.getmaskarray(column).tobytes()))
    return marks


def to_engine(features: Table, before: Record | None = None) -> Record:
    """Return the table for the engine to check. `before` is what it showed before any edits."""
    if not isinstance(features, Table):
        raise TableError(
            f"A {type(features).__name__} is not a Features table: use Model.from_yaml for a "
            "pack, or Model.from_saved for a file."
        )
    features = Table(features, copy=False, copy_indices=False)  # A QTable gives plain columns.
    for name in COLUMNS if before else ("name", "kind"):
        if name not in features.colnames:
            raise TableError(f"The Features table has no column {name!r}: add it.")
    flux_unit = _flux_unit_of(features)
    rows: list[Record] = [{} for _ in range(len(features))]
    for name in [name for name in COLUMNS if name in features.colnames]:
        is_parameter = name in PARAMETER_NAMES
        cells = _parameters(features, name, flux_unit) if is_parameter else _texts(features, name)
        for row, cell in zip(rows, cells, strict=True):
            if cell is not None:
                row[_ENGINE_KEYS.get(name, name)] = cell
    widths = None
    if before:
        _apply_masking(features, rows, before)
        widths = _widths_of(before)
    else:
        _restore_held_back(features, rows)
        if "fwhm" in features.colnames:
            widths = features["fwhm"].meta.get(_UNEDITED_WIDTHS)
    for row in rows:
        if row.get("kind") == "line":
            _credit_width(row, widths)
    return {
        "features": rows,
        **_meta.from_meta(features, before),
        "instrument": instrument_for_engine(features.meta.get("instrument")),
        "redshift": as_redshift(features.meta.get("redshift") or 0),
        "fluxUnit": flux_unit,
        "fit": None,
    }


def _error_columns(table: Record) -> list[MaskedColumn]:
    found, columns = uncertainties(table), []
    for name, (parameter, field) in ERROR_COLUMNS.items():
        entries = (found.get((row["name"], parameter)) for row in table["features"])
        data = np.array([entry[field] if entry else math.nan for entry in entries], dtype=float)
        unit = unit_of(parameter, table["fluxUnit"])
        columns.append(MaskedColumn(data, name=name, mask=np.isnan(data), unit=unit))
    return columns


def _column_of(name: str, table: Record) -> MaskedColumn:
    rows = table["features"]
    if name in PARAMETER_NAMES:
        absent = dict.fromkeys(FIELDS, math.nan)
        cells = [tuple(row.get(name, absent)[field] for field in FIELDS) for row in rows]
        mask = [(is_hidden(row, name), name not in row, name not in row) for row in rows]
        data = np.ma.array(np.array(cells, dtype=PARAMETER_DTYPE), mask=mask)
        return MaskedColumn(data, name=name, unit=unit_of(name, table["fluxUnit"]))
    key = _ENGINE_KEYS.get(name, name)
    texts = [row.get(key, "") for row in rows]
    width = max(map(len, texts), default=0) + _SPARE_WIDTH
    return MaskedColumn(texts, name=name, dtype=f"U{width}", mask=[key not in row for row in rows])


def _match_rows(features: Features, names: list[str], columns: list[MaskedColumn]) -> None:
    """Give the table these rows. The user's own columns follow their features by name."""
    old_names = features["name"].tolist() if "name" in features.colnames else []
    kept = [(new, old_names.index(name)) for new, name in enumerate(names) if name in old_names]
    rebuilt = {column.name: column for column in columns}
    for name, old in Table(features, copy=False, copy_indices=False).columns.items():
        if name not in rebuilt:
            empty = np.zeros((len(names), *old.shape[1:]), dtype=old.dtype)
            rebuilt[name] = MaskedColumn(empty, name=name, mask=True, unit=old.unit)
            for new_index, old_index in kept:
                rebuilt[name][new_index] = old[old_index]
        rebuilt[name].meta = old.meta
    features.remove_columns(features.colnames)
    features.add_columns(list(rebuilt.values()))


def _index_by_name(features: Features, names: list[str]) -> None:
    """Leave a sound index alone, since another thread may be using it."""
    # Looking each name up would take longer than a fit, so this reads the index's own columns.
    with suppress(AttributeError, KeyError, IndexError, ValueError):
        index = features.indices["name"].data
        entries = zip(index.row_index.tolist(), index.data.columns[0].tolist(), strict=True)
        is_sound = list(entries) == sorted(enumerate(names), key=lambda entry: entry[1])
        if is_sound and features.primary_key == ("name",):
            return
    features.remove_indices("name")
    features.add_index("name")
    features.primary_key = ("name",)


def _put(features: Features, column: MaskedColumn) -> None:
    old = features[column.name]
    if column.dtype.kind != "U":
        fits = old.dtype == column.dtype
    else:
        longest = _width(column) - _SPARE_WIDTH
        fits = _width(old) >= _SPARE_WIDTH and _width(old) > longest
    if fits and isinstance(old, MaskedColumn):
        np.asarray(old)[:], old.mask, old.unit = np.asarray(column), column.mask, column.unit
    else:
        features.remove_indices(column.name)
        features.replace_column(column.name, column)


def _width(column: MaskedColumn) -> int:
    return int(column.dtype.itemsize) // 4 if column.dtype.kind == "U" else 0


def _flux_unit_of(features: Table) -> str | None:
    units = features.meta.get("user_unit") or {}
    try:
        return None if units.get("flux") is None else str(u.Unit(units["flux"]))
    except (AttributeError, TypeError, ValueError):
        raise UnitError(f"meta['user_unit'] is {units!r}: give {{'flux': a unit}}.") from None


def _parameters(features: Table, name: str, flux_unit: str | None) -> list[Record | None]:
    if not holds_parameters(features, name):
        raise TableError(f"The column {name!r} must hold (val, min, max): edit its 'val' field.")
    unit, expected = features[name].unit, unit_of(name, flux_unit)
    if unit is not None and unit != (expected or u.one):
        raise UnitError(
            f"The column {name!r} is in {str(unit)!r}: give it in {expected or 'no unit'}, "
            "and convert units in a copy."
        )
    return read_parameters(features[name])


def _texts(features: Table, name: str) -> list[str | None]:
    column = features[name]
    texts = [None if text is None else str(text) for text in column.tolist()]
    for index, text in enumerate(texts):
        if text and len(text) == _width(column) >= _SPARE_WIDTH:
            raise TableError(f"The {name} in row {index} is too long: keep it under {len(text)}.")
    return [text or None for text in texts]


def _apply_masking(features: Table, rows: list[Record], before: Record) -> None:
    """Only a line's width can be masked away. Any other would come back as its default."""
    old_rows = {row["name"]: row for row in before["features"]}
    for name in PARAMETER_NAMES:
        for row, masked in zip(rows, np.ma.getmaskarray(features[name]["val"]), strict=True):
            old = old_rows.get(row.get("name"))
            if not masked or old is None or old["kind"] != row.get("kind") or name not in old:
                continue
            hidden = is_hidden(old, name) or is_hidden({"status": "active", **row}, name)
            if name in row and hidden:
                continue
            if (row["kind"], name) != ("line", "fwhm"):
                raise TableError(
                    f"The {name} of {row['name']!r} cannot be masked: give it a value, and use "
                    "mask_feature to leave the feature out."
                )
            row.pop(name, None)


def _restore_held_back(features: Table, rows: list[Record]) -> None:
    """In a saved file that astropy has read, the values beneath the mask are in the meta."""
    held = {row["name"]: row for row in features.meta.get("pahlab", {}).get("held_back", [])}
    for index, row in enumerate(rows):
        for name, value in held.get(row.get("name"), {}).items():
            if name in PARAMETER_NAMES and name in row and features[name].mask["val"][index]:
                beneath = row[name]["val"]
                row[name]["val"] = value if beneath == 0 or math.isnan(beneath) else beneath


def _widths_of(table: Record) -> dict[str, str]:
    return {row["name"]: _width_key(row) for row in table["features"] if row["kind"] == "line"}


def _width_key(row: Record) -> str:
    return repr([float(row["fwhm"][field]) for field in FIELDS]) if "fwhm" in row else ""


def _credit_width(line: Record, unedited: dict[str, str] | None) -> None:
    """Make an edited width the user's, and give a removed one back to the instrument."""
    key = _width_key(line)
    if unedited is None:
        is_edited = False
    elif line.get("name") in unedited:
        is_edited = key != unedited[line["name"]]
    else:
        is_edited = key not in unedited.values()
    if is_edited or "fwhmSource" not in line:
        line["fwhmSource"] = "user" if key else "instrument"
