"""Files as astronomers bring them."""

import gzip
import json
import warnings
from pathlib import Path

import astropy.units as u
import jsonschema
import numpy as np
import pytest
import specutils
import yaml
from astropy.io import fits
from astropy.nddata import InverseVariance, VarianceUncertainty
from astropy.table import Table

import pahlab

pytestmark = pytest.mark.filterwarnings("ignore::pahlab.PahlabWarning")

PACKS = Path(__file__).resolve().parents[2] / "packs"
IRS = "spitzer.irs.*.[12]"


def chi2_of(spec, **options):
    model = pahlab.Model.from_yaml("classic")
    model.fit(spec, verbose=False, **options)
    return model.fit_info["chi2"]


def cassis(path):
    return Table(fits.getdata(path)[:, :3], names=["w", "f", "e"]).columns.values()


def ipac(*names):
    def read(path):
        lines = [line for line in path.read_text().splitlines() if not line.startswith("use ")]
        return Table.read(lines, format="ascii.ipac")[names].columns.values()

    return read


def fits_table(*names):
    return lambda path: Table.read(path, hdu=1, unit_parse_strict="silent")[names].columns.values()


X1D = fits_table("WAVELENGTH", "FLUX", "FLUX_ERROR")


@pytest.mark.parametrize(
    ("pattern", "options", "truth", "unit", "instrument", "redshift"),
    [
        ("NGC7469/*ch2*", {}, X1D, "Jy", "jwst.miri.mrs.ch2.*", 0),
        ("jw02736*", {}, X1D, "Jy", "jwst.nirspec.g395.medium", 0),
        ("NGC7469_Ring1*", {}, fits_table("wavelength", "flux"), "MJy/sr", None, 0),
        ("cassis*.fits", {}, cassis, "Jy", IRS, 0.058314),
        ("cassis*.tbl", {}, ipac("wavelength", "flux", "error"), "Jy", IRS, 0.058314),
        ("SPITZER*", {}, ipac("wavelength", "flux_density", "error"), "Jy", IRS, 0),
        ("NGC7023*", {}, ipac("WAVELENGTH", "FLUX"), "MJy/sr", "spitzer.irs.sl.[12]", 0),
        ("*arcsec.dat", {"flux_unit": "Jy"}, lambda path: np.loadtxt(path).T, "Jy", None, 0),
        (
            "pdrs4all*",
            {"flux_unit": "MJy/sr", "columns": ["Wave", "flux T2", 5]},
            lambda path: np.loadtxt(path, skiprows=7).T[[0, 4, 5]],
            "MJy/sr",
            None,
            0,
        ),
    ],
)
def test_real_files_agree_with_astropy(shared, pattern, options, truth, unit, instrument, redshift):
    (path,) = (shared / "data/spectra").glob(pattern)
    spec = pahlab.read_spectrum(path, **options)
    with warnings.catch_warnings(action="ignore"):
        expected = np.array(
            [np.ma.filled(np.ma.array(c, dtype=float), np.nan) for c in truth(path)]
        )
    errors = [] if spec.uncertainty is None else [spec.uncertainty.array]
    found = [spec.spectral_axis.value, spec.flux.value, *errors]
    # astropy's text reader drops the last digit of the longest numbers.
    np.testing.assert_allclose(found, expected[:, np.argsort(expected[0], kind="stable")], 1e-14)
    assert (spec.unit, spec.meta.get("instrument")) == (u.Unit(unit), instrument)
    assert float(spec.redshift) == pytest.approx(redshift)


@pytest.fixture
def example():
    spec = pahlab.example_spectrum()
    columns = [u.Quantity(spec.spectral_axis), spec.flux, spec.uncertainty.quantity]
    return Table(columns, names=["wavelength", "flux", "error"]), chi2_of(spec)


@pytest.mark.parametrize(
    ("name", "format"),
    [("a.vot", "votable"), ("a.mrt", "ascii.mrt"), ("a.fits.gz", "fits"), ("a.csv", "csv")],
)
def test_formats_and_row_orders_give_the_same_fit(example, tmp_path, name, format):
    table, chi2 = example
    table[np.random.default_rng(1).permutation(len(table))].write(tmp_path / name, format=format)
    options = {"flux_unit": "MJy/sr"} if format == "csv" else {}
    spec = pahlab.read_spectrum(tmp_path / name, instrument=IRS, redshift=0.01, **options)
    assert chi2_of(spec) == pytest.approx(chi2, rel=1e-9)


def test_repeated_wavelengths_all_count(example, tmp_path):
    table, chi2 = example
    table[np.tile(np.arange(len(table))[::-1], 2)].write(tmp_path / "twice.ecsv")
    spec = pahlab.read_spectrum(tmp_path / "twice.ecsv", instrument=IRS, redshift=0.01)
    assert chi2_of(spec) == pytest.approx(2 * chi2, rel=1e-9)


@pytest.mark.parametrize(("kind", "power"), [(VarianceUncertainty, 2), (InverseVariance, -2)])
@pytest.mark.filterwarnings("ignore::astropy.utils.exceptions.AstropyDeprecationWarning")
def test_any_specutils_spectrum(example, kind, power):
    table, _ = example
    mask = table["wavelength"] > 30
    plain = pahlab.example_spectrum()
    plain.mask = mask
    spec = specutils.Spectrum1D(
        spectral_axis=table["wavelength"].quantity.to(u.THz, u.spectral()),
        flux=table["flux"].quantity,
        uncertainty=kind(table["error"].quantity.to(u.Jy / u.sr) ** power),
        mask=mask,
        redshift=0.01,
        meta={"instrument": IRS},
    )
    assert chi2_of(spec) == pytest.approx(chi2_of(plain), rel=1e-8)


def test_what_is_no_spectrum_or_too_large_is_refused(tmp_path):
    (tmp_path / "page.xml").write_text("<html><p>1 2 3</p></html>")
    with pytest.raises(pahlab.FileError, match="xml: its format is not recognised"):
        pahlab.read_spectrum(tmp_path / "page.xml")
    (tmp_path / "bomb.gz").write_bytes(gzip.compress(bytes(2**25)))
    with pytest.raises(pahlab.FileError, match="expands more than"):
        pahlab.read_spectrum(tmp_path / "bomb.gz")
    with (tmp_path / "huge.fits").open("wb") as file:
        file.truncate(2**28 + 1)
    with pytest.raises(pahlab.FileError, match="more than 256 MB"):
        pahlab.read_spectrum(tmp_path / "huge.fits")


def test_an_instrument_pack_is_saved_with_the_fit(tmp_path):
    spec = pahlab.example_spectrum()
    expected = chi2_of(spec)
    spec.meta["instrument"] = pahlab.read_instrument(PACKS / "instrument/spitzer.yaml", "*.[12]")
    model = pahlab.Model.from_yaml("classic")
    model.fit(spec, verbose=False)
    assert model.fit_info["chi2"] == expected
    model.save(tmp_path / "fit.ecsv")
    loaded = pahlab.Model.from_saved(tmp_path / "fit.ecsv")
    np.testing.assert_array_equal(loaded.tabulate().flux, model.tabulate().flux)


@pytest.fixture
def validate():
    schema = json.loads((PACKS / "science.schema.json").read_text("utf-8"))
    return lambda text: jsonschema.validate(yaml.safe_load(text), schema)


def test_the_schema_takes_our_packs_and_the_documented_one(validate):
    documented = (PACKS.parent / "docs/packs.md").read_text("utf-8").split("```yaml")[1:]
    texts = [path.read_text("utf-8") for path in (PACKS / "science").glob("*.yaml")]
    assert texts
    assert documented
    for text in [*texts, *(block.split("```")[0] for block in documented)]:
        validate(text)


def test_the_schema_takes_pahfit_users_packs(shared, validate):
    for name in ("classic.yaml", "pdr_pack_v2.yaml", "PDR_pack_early.yml"):
        validate((shared / "data/packs" / name).read_text())


@pytest.mark.parametrize(
    "text",
    [
        "a: {kind: lime, wavelength: 5}",
        "a: {wavelength: 5}",
        "a: {kind: line, wavelenght: 5}",
        "a: {kind: line, wavelength: {value: 5, bounds: [4]}}",
        "a: {kind: line, features: {b: {wavelength: 5 um}}}",
    ],
)
def test_the_schema_and_the_loader_refuse_alike(validate, model_of, text):
    with pytest.raises(jsonschema.ValidationError):
        validate(text)
    with pytest.raises(pahlab.PackError):
        model_of(text)


def test_an_interrupted_save_leaves_the_old_file(fitted, tmp_path, monkeypatch):
    path = tmp_path / "saves" / "ancien é.ecsv"
    path.parent.mkdir()
    path.write_text("old")

    def interrupt(_):
        raise KeyboardInterrupt

    monkeypatch.setattr("os.fsync", interrupt)
    with pytest.raises(KeyboardInterrupt):
        fitted.save(path, overwrite=True)
    assert [file.read_text() for file in path.parent.iterdir()] == ["old"]
