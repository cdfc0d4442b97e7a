"""Joint fits, segment scales, and the spectrum minus the model."""

import astropy.units as u
import matplotlib.pyplot as plt
import numpy as np
import pytest
from astropy.io import fits
from astropy.table import Table

import pahlab

pytestmark = pytest.mark.filterwarnings("ignore::pahlab.PahlabWarning")


def chi2_of(residuals):
    total = 0
    for spec in residuals:
        sigma = spec.uncertainty.array
        usable = np.isfinite(spec.data) & (sigma > 0) & ~spec.mask
        total += np.sum((spec.data[usable] / sigma[usable]) ** 2)
    return total


def test_a_scale_is_found_and_applied(small_model, small_spectrum):
    model, segments = small_model, [small_spectrum[:250], small_spectrum[150:] * 1.1]
    segments[1].meta = dict(small_spectrum.meta)
    model.fit(segments, scale_segments=True)
    first, second = model.fit_info["segment_scales"]
    assert (first["scale"], first["error"], second["scale"]) == (1, None, pytest.approx(1.1))
    assert second["error"] ** 2 == pytest.approx(model.covariance[("segment 1.scale",) * 2].value)
    assert "Scale of segment 1: 1.1 ±" in repr(model)
    assert u.allclose(model.tabulate(wavelengths=segments[1]).flux, segments[1].flux)
    for rest in model.subtract(segments):
        np.testing.assert_allclose(rest.data, 0, atol=1e-3)
    figure = model.plot(segments)
    drawn = [line for line in figure.axes[0].lines if line.get_label() == "Model"][1]
    on_data = np.interp(segments[1].spectral_axis.value, *drawn.get_data())
    np.testing.assert_allclose(on_data, segments[1].data, rtol=1e-5)
    plt.close(figure)
    with pytest.warns(pahlab.PahlabWarning, match="no scale"):
        model.subtract(segments[1][150:])
    model.fit(segments, scale_segments=True, reference_segment=1)
    assert model.features.loc["PAH_6.2"]["power"]["val"] == pytest.approx(5500)


def test_subtract_attenuates_and_carries_the_rest_through():
    spec, model = pahlab.example_spectrum(), pahlab.Model.from_yaml("classic")
    spec.mask[5], spec.meta["note"] = True, ["mine"]
    model.fit(spec)
    assert model.features.loc["silicate"]["tau"]["val"] > 0.1
    before = spec.data.copy()
    rest = model.subtract(spec, ["PAH_6.2", "PAH_8.6"])
    parts = model.tabulate(wavelengths=spec, components=True)
    assert u.allclose(rest.flux, spec.flux - parts["PAH_6.2"].flux - parts["PAH_8.6"].flux)
    assert (rest.redshift, rest.meta) == (spec.redshift, spec.meta)
    assert rest.redshift > 0
    assert chi2_of([model.subtract(spec)]) == pytest.approx(model.fit_info["chi2"])
    np.testing.assert_array_equal(rest.spectral_axis.value, spec.spectral_axis.value)
    np.testing.assert_array_equal(spec.data, before)
    assert not np.shares_memory(rest.mask, spec.mask)
    assert rest.meta["note"] is not spec.meta["note"]
    with pytest.raises(pahlab.OptionError, match="only attenuation"):
        model.subtract(spec, "silicate")


def test_fit_with_one_instrument_and_tabulate_for_another(small_model, small_spectrum):
    small_model.features.loc["NeII"]["power"] = 30
    small_model.features.loc["silicate"]["tau"] = 0
    small_model.fit(small_spectrum)
    lam = np.linspace(12.3, 13.3, 20001)
    for name in ("spitzer.irs.sl.1", "spitzer.irs.sh"):
        flux = small_model.tabulate(name, wavelengths=lam, feature_mask="NeII").data
        resolving_power = np.polyval(pahlab.instruments(name)["coefficients"][0][::-1], 12.813)
        fwhm = np.ptp(lam[flux > flux.max() / 2])
        assert fwhm == pytest.approx(12.813 / resolving_power, rel=0.01)
        assert np.trapezoid(flux * 2.99792458e14 / lam**2, lam) == pytest.approx(30e10, rel=1e-3)


@pytest.mark.parametrize(
    ("pattern", "count", "instrument", "redshift"),
    [("VV114/*", 12, "jwst.miri.mrs.*", 0.02007), ("NGC7469/*", 4, None, 0.016317)],
)
def test_real_segments_fit_as_they_are(shared, pattern, count, instrument, redshift):
    path = shared / "data" / "spectra" / pattern
    segments = pahlab.read_spectrum(path, instrument=instrument, redshift=redshift)
    assert len(segments) == count
    model, found = pahlab.Model.from_yaml("classic"), []
    for scaled in (False, True):
        model.fit(segments, scale_segments=scaled)
        info = model.fit_info
        assert info["converged"]
        assert chi2_of(model.subtract(segments)) == pytest.approx(info["chi2"], rel=1e-6)
        assert model.ratio("PAH_6.2", "PAH_7.7_cmp").error > 0
        found.append(info["chi2"])
    assert found[1] < found[0]
    assert len(info["segment_scales"]) == count


def test_an_extension_by_name_or_number(tmp_path):
    units = [fits.PrimaryHDU()]
    for name, level in (("A", 1.0), ("B", 2.0)):
        table = Table({"wavelength": [5.0, 6.0] * u.um, "flux": [level] * 2 * u.Jy})
        units.append(fits.BinTableHDU(table, name=name))
    fits.HDUList(units).writeto(path := tmp_path / "two.fits")
    for extension, level in ((None, 1), (1, 1), (2, 2), ("b", 2)):
        assert pahlab.read_spectrum(path, extension=extension).data[0] == level
    for extension in (0, 3, "C", 1.5):
        with pytest.raises(pahlab.OptionError, match="extension"):
            pahlab.read_spectrum(path, extension=extension)
