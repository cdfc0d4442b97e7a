"""Reading spectra and listing instruments."""

import astropy.units as u
import numpy as np
import pytest
from astropy.table import Table

import pahlab

pytestmark = pytest.mark.filterwarnings("ignore::pahlab.PahlabWarning")


def write(path, wavelength):
    flux = np.arange(1.0, len(wavelength) + 1) * u.mJy
    Table({"wavelength": wavelength * u.um, "flux": flux, "sigma": flux / 10}).write(path)
    return path


def test_no_row_is_lost_or_shifted(tmp_path):
    path = write(tmp_path / "a[1].ecsv", [7, 6, np.nan, 7, 8])
    spec = pahlab.read_spectrum(path, instrument="spitzer.irs.sl.*", redshift=0.5)
    assert spec.spectral_axis.value.tolist() == [6, 7, 7, 8, 8]
    assert spec.flux.to_value(u.mJy).tolist() == [2, 1, 4, 5, 3]
    np.testing.assert_allclose(spec.uncertainty.array, [0.2, 0.1, 0.4, 0.5, 0.3])
    assert spec.mask.tolist() == [False, False, False, False, True]
    assert float(spec.redshift) == pytest.approx(0.5)
    assert spec.meta["instrument"] == "spitzer.irs.sl.*"


def test_lists_globs_and_overrides(tmp_path):
    paths = [write(tmp_path / f"{n}.ecsv", [n, n + 1]) for n in (5, 7)]
    for given in (paths, tmp_path / "*.ecsv"):
        segments = pahlab.read_spectrum(given, flux_unit=u.Jy, columns=("wavelength", 2))
        assert [spec.spectral_axis.value[0] for spec in segments] == [5, 7]
        assert u.allclose(segments[0].flux, [0.1, 0.2] * u.Jy)
    with pytest.raises(pahlab.FileError, match="No file matches"):
        pahlab.read_spectrum(tmp_path / "*.fits")


def test_instruments():
    assert len(pahlab.instruments("jwst.miri.mrs.*")) == 12
    assert "spitzer.irs.sl.1" in pahlab.instruments()["name"]
    assert pahlab.instruments()["min"].unit == u.um
