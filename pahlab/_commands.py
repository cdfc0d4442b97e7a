"""What each command of `pahlab` does. Each returns False for a result that is not to be trusted."""

import io
import re
import sys
from argparse import Namespace
from pathlib import Path

from . import _files, _reading
from ._engine import call
from ._errors import FileError, OptionError, SpectrumError, warn
from ._json_result import as_json
from ._summary import describe_fit, without_fit
from ._wire import Record

_FLAT_ENDINGS = {"votable": "xml", "latex": "tex", "commented_header": "txt", "basic": "txt"}


def fit(arguments: Namespace) -> bool:
    path = _files.as_path(arguments.spectrum)
    output = _files.as_path(arguments.output or f"{_stem_of(path)}_pahlab.ecsv")
    flat = _flat_format(arguments.saveoutput, output)
    figure = _figure_path(arguments.savefig, output)
    measured = _measurements_path(arguments.measure)
    targets = [output, flat and flat[1], figure, measured]
    _check_targets(targets, arguments, _reading.matches(path))
    table = _read_model(arguments.pack, path)
    spectrum = _read_spectrum(arguments, arguments.instrument)
    options = {
        "maxiter": arguments.fit_maxiter,
        "errorFloor": arguments.error_floor,
        "scaleErrors": arguments.scale_errors,
        "scaleSegments": arguments.scale_segments,
        "referenceSegment": arguments.reference_segment,
    }
    table = call("fit", table=without_fit(table), spectrum=spectrum, options=options)

    text = call("writeTable", table=table)
    _files.write_bytes(output, text.encode(), arguments.overwrite)
    warn(table["fit"]["warnings"])
    print(
        as_json(table, output)
        if arguments.json
        else f"{describe_fit(table['fit'])}\nSaved {output}"
    )
    if flat:
        _write_flat(text, *flat, arguments.overwrite)
    if measured:
        from . import _measurements

        _measurements.measured(table).export(measured, arguments.overwrite)
    _draw(table, spectrum, figure, arguments.showplot, arguments)
    return bool(table["fit"]["converged"])


def cube(arguments: Namespace) -> bool:
    from . import Model, read_cube

    path = _files.as_path(arguments.cube)
    output = _files.as_path(arguments.output or f"{_stem_of(path)}_pahlab.fits")
    parts = ("model", "continuum", "residual") if arguments.savecubes else ()
    cubes = {part: _beside(output, part) for part in parts}
    targets = [output, *cubes.values()]
    errors = False if arguments.uncertainty == "none" else arguments.uncertainty
    others = [_files.as_path(name) for name in (errors, arguments.pack) if name]
    _check_targets([*targets], arguments, [path, _beside(path, "unc"), *others])
    checkpoint = arguments.checkpoint
    if checkpoint and _files.as_path(checkpoint).resolve() in map(Path.resolve, targets):
        raise FileError(f"The checkpoint and an output are both named {checkpoint!r}: rename one.")
    maps = Model._of(_read_model(arguments.pack, None)).fit_cube(
        read_cube(path, errors, arguments.instrument, arguments.redshift, arguments.flux_unit),
        workers=arguments.workers,
        checkpoint=checkpoint,
        progress=sys.stderr.isatty(),
        maxiter=arguments.fit_maxiter,
        error_floor=arguments.error_floor,
        scale_errors=arguments.scale_errors,
        verbose=False,
    )
    maps.save(output, arguments.overwrite)
    for part, target in cubes.items():
        getattr(maps, f"{part}_cube")().write(target, arguments.overwrite)
    # Only now, since a closed pipe ends the command.
    print(maps._outcome(), *(f"Saved {target}" for target in targets), sep="\n")
    counts = maps.counts
    return not counts["unconverged"] and counts["fitted"] + counts["partial"] > 0


def plot(arguments: Namespace) -> bool:
    saved = _files.as_path(arguments.fit)
    figure = _figure_path(
        arguments.savefig or (None if arguments.showplot else "png"), Path(saved.name)
    )
    _check_targets(
        [figure], arguments, [*_reading.matches(_files.as_path(arguments.spectrum)), saved]
    )
    table = _reading.read_saved(saved)
    spectrum = _read_spectrum(arguments, None)
    if arguments.redshift is None:
        spectrum["redshift"] = table["redshift"]
    # The fit's instrument holds, unless the files' own say which segment had which.
    stated = {name for part in spectrum["segments"] for name in part["instrument"] or [None]}
    if stated != set(table["instrument"] or []):
        for segment in spectrum["segments"]:
            segment["instrument"] = table["instrument"]
    _draw(table, spectrum, figure, arguments.showplot, arguments)
    if figure:
        print(f"Saved {figure}")
    return True


def instruments(arguments: Namespace) -> bool:
    segments = call("instruments", match=_reading.instrument_for_engine(arguments.match))
    width = max(len(segment["name"]) for segment in segments)
    for segment in segments:
        print(f"{segment['name']:{width}}  {segment['min']:g}-{segment['max']:g} um")
    return True


def _stem_of(path: Path) -> str:
    """Of a glob, what is left of its name, or else its folder's name."""
    stem = re.sub(r"(\.[a-zA-Z]\w*)?(\.gz)?$", "", path.name)
    if _reading.is_glob(path):
        stem = re.sub(r"(?:[*?]|\[[^]]*])+", "", stem).strip("_-. ") or path.parent.name
    return re.sub(r"[*?]", "", stem) or "spectrum"


def _beside(path: Path, part: str) -> Path:
    """a.fits.gz becomes a_part.fits.gz."""
    return path.parent / re.sub(r"(\.[a-zA-Z]\w*)?(\.gz)?$", rf"_{part}\g<0>", path.name, count=1)


def _read_model(pack: str, spectrum: Path | None) -> Record:
    path = _files.as_path(pack)
    if path.suffix.lower() == ".ecsv":
        return _reading.read_saved(path)
    if spectrum and path.suffix and path.suffix == spectrum.suffix:
        raise OptionError(
            f"{pack!r} is given as the pack: to fit several segments, quote the glob."
        )
    return _reading.read_packs([pack])


def _read_spectrum(arguments: Namespace, instrument: str | None) -> Record:
    options = {
        "format": arguments.format,
        "instrument": _reading.instrument_for_engine(instrument),
        "redshift": arguments.redshift,
        "wavelengthUnit": arguments.wavelength_unit,
        "fluxUnit": arguments.flux_unit,
        "columns": arguments.columns,
        "extension": arguments.extension,
    }
    spectra = _reading.read_spectra([_files.as_path(arguments.spectrum)], options)
    redshifts = sorted({spectrum["redshift"] for spectrum in spectra} - {None})
    if len(redshifts) > 1:
        raise SpectrumError(f"The files have different redshifts, {redshifts}: give --redshift.")
    segments = [segment for spectrum in spectra for segment in spectrum["segments"]]
    return {"segments": segments, "redshift": redshifts[0] if redshifts else None}


def _check_targets(targets: list[Path | None], arguments: Namespace, inputs: list[Path]) -> None:
    """Refuse before the work is done, and before anything is written."""
    places = [target.resolve() for target in targets if target]
    for target in filter(None, targets):
        if places.count(target.resolve()) > 1:
            raise FileError(f"Two outputs are named {str(target)!r}: rename one.")
        if not target.parent.is_dir():
            raise FileError(f"Cannot write {str(target)!r}: its folder does not exist.")
        if target.exists() and any(path.exists() and target.samefile(path) for path in inputs):
            raise FileError(f"{str(target)!r} is an input: choose another name for the output.")
        if target.exists() and not arguments.overwrite:
            raise FileError(f"{str(target)!r} exists: pass --overwrite to replace it.")


def _measurements_path(choice: str | None) -> Path | None:
    if choice is None:
        return None
    from ._measurements import export_format

    path = _files.as_path(choice)
    export_format(path)
    return path


def _figure_path(choice: str | None, fit: Path) -> Path | None:
    if choice is None:
        return None
    from matplotlib.backend_bases import FigureCanvasBase

    path = fit.with_suffix(f".{choice}") if choice.isalnum() else _files.as_path(choice)
    formats = FigureCanvasBase.get_supported_filetypes()
    if path.suffix[1:].lower() not in formats:
        raise OptionError(f"--savefig is {choice!r}: give one of {', '.join(formats)}.")
    return path


def _draw(
    table: Record, spectrum: Record, path: Path | None, show: bool, arguments: Namespace
) -> None:
    if path is None and not show:
        return
    import matplotlib.pyplot as plt

    from ._plot import plot

    figure = plot(without_fit(table), spectrum, arguments.scalefac_resid)
    if path:
        image = io.BytesIO()
        figure.savefig(image, format=path.suffix[1:].lower(), dpi=150)
        _files.write_bytes(path, image.getvalue(), arguments.overwrite)
    if show:
        plt.show()


def _flat_format(choice: str | None, output: Path) -> tuple[str, Path] | None:
    """Return astropy's name for a format other than ECSV, and the path of the file in it."""
    name = (choice or "ecsv").removeprefix("ascii.")
    if name == "ecsv":
        return None
    known = ("csv", "ipac", "html", "fits", *_FLAT_ENDINGS)
    if name not in known:
        raise OptionError(f"--saveoutput is {choice!r}: give one of ecsv, {', '.join(known)}.")
    path = output.with_suffix(f".{_FLAT_ENDINGS.get(name, name)}")
    if path == output:
        raise OptionError(f"--output is always ECSV: name it {output.with_suffix('.ecsv').name}.")
    return (name if name in ("fits", "votable") else f"ascii.{name}"), path


def _write_flat(saved: str, format: str, path: Path, overwrite: bool) -> None:
    from ._flat import flatten, render

    _files.write_bytes(path, render(flatten(saved), format), overwrite)
