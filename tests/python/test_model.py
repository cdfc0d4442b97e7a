"""Fitting, tabulating, plotting and saving."""

import astropy.units as u
import matplotlib.pyplot as plt
import numpy as np
import pytest
from astropy.nddata import InverseVariance, StdDevUncertainty, VarianceUncertainty
from astropy.table import Table
from specutils import Spectrum

import pahlab

pytestmark = pytest.mark.filterwarnings("ignore::pahlab.PahlabWarning")


def power_of(model):
    return model.features.loc["PAH_6.2"]["power"]["val"]


def remade(spec, **changes):
    parts = {key: getattr(spec, key) for key in ("flux", "uncertainty", "meta")}
    return Spectrum(**{"spectral_axis": spec.spectral_axis.value * u.um, **parts, **changes})


def test_a_fit_gives_its_input_back(small_model, small_spectrum, capsys):
    assert small_model.fit_info is None
    small_model.guess(small_spectrum, integrate_line_flux=True, calc_line_fwhm=False)
    small_model.fit(small_spectrum)
    features = small_model.features
    assert power_of(small_model) == pytest.approx(5000)
    assert features["power"].unit == u.Unit("1e-10 W / (m2 sr)")
    assert features.meta["user_unit"]["flux"] == u.MJy / u.sr
    assert features.meta["instrument"] == "spitzer.irs.sl.[12]"
    assert len(capsys.readouterr().out.splitlines()) == 1


@pytest.mark.parametrize("axis_unit", ["Angstrom", "GHz", "1/cm"])
@pytest.mark.parametrize(
    "uncertainty_of",
    [
        lambda sigma: StdDevUncertainty(sigma.to("Jy/sr")),
        lambda sigma: VarianceUncertainty(sigma.value**2),
        lambda sigma: InverseVariance(sigma**-2),
    ],
)
def test_any_axis_and_uncertainty(fitted, small_spectrum, axis_unit, uncertainty_of):
    sigma = small_spectrum.uncertainty.quantity
    flux = small_spectrum.flux + sigma * np.random.default_rng(1).normal(size=400)
    fitted.fit(remade(small_spectrum, flux=flux))
    expected = fitted.fit_info["chi2"]
    axis = (small_spectrum.spectral_axis.value * u.um).to(axis_unit, u.spectral())
    changes = {"flux": flux[::-1], "uncertainty": uncertainty_of(sigma[::-1])}
    fitted.fit(remade(small_spectrum, spectral_axis=axis[::-1], **changes))
    assert fitted.fit_info["chi2"] == pytest.approx(expected, rel=1e-7)
    assert 300 < expected < 500


def test_masks_and_segments(fitted, small_spectrum):
    flux = small_spectrum.flux.copy()
    flux[35:40] *= 50
    spec = remade(small_spectrum, flux=flux, mask=flux != small_spectrum.flux)
    fitted.fit([spec[:150], spec[150:]])
    assert fitted.fit_info["points"] == 395
    assert power_of(fitted) == pytest.approx(5000)


def test_curves_of_segments_are_those_that_were_fitted():
    spec, model = pahlab.example_spectrum(), pahlab.Model.from_yaml("classic")
    is_short = spec.spectral_axis.value < 14.2
    segments = [spec[: is_short.sum()], spec[is_short.sum() :]]
    for segment, module in zip(segments, ("sl", "ll"), strict=True):
        segment.meta = {"instrument": f"spitzer.irs.{module}.[12]"}
    model.fit(segments)
    pairs = zip(segments, model.tabulate(wavelengths=segments), strict=True)
    chi2 = sum(np.sum(((a.data - b.data) / a.uncertainty.array) ** 2) for a, b in pairs)
    assert chi2 == pytest.approx(model.fit_info["chi2"])


def test_redshift_conserves_power(small_model, small_spectrum):
    axis = small_spectrum.spectral_axis.value * 1.6 * u.um
    changes = {"spectral_axis": axis, "flux": small_spectrum.flux * 1.6}
    changes["meta"] = {"instrument": "spitzer.irs.*.[12]"}
    unstated = remade(small_spectrum, **changes)
    for spec, redshift in [(remade(unstated, redshift=0.6), None), (unstated, 0.6)]:
        small_model.fit(spec, redshift)
        assert small_model.features.meta["redshift"] == 0.6
        assert power_of(small_model) == pytest.approx(5000)
        curve = small_model.tabulate(wavelengths=spec)
        np.testing.assert_array_equal(curve.spectral_axis.value, axis.value)
        assert u.allclose(curve.flux, spec.flux)


def test_tabulate(fitted, small_spectrum):
    lam, flux = small_spectrum.spectral_axis.value, small_spectrum.flux
    order = np.random.default_rng(0).permutation(400)
    assert u.allclose(fitted.tabulate(wavelengths=lam[order]).flux, flux[order])
    assert u.allclose(fitted.tabulate(wavelengths=lam * 1e3 * u.nm).flux, flux)
    per_wavelength = flux.to("W / (m2 um sr)", u.spectral_density(lam * u.um))
    other = remade(small_spectrum, flux=per_wavelength, uncertainty=None)
    first, second = fitted.tabulate(wavelengths=[small_spectrum, other])
    assert (first.flux.unit, second.flux.unit) == (flux.unit, per_wavelength.unit)
    assert u.allclose(second.flux, per_wavelength)
    assert fitted.tabulate().flux.max().value == pytest.approx(flux.max().value, rel=0.05)


def test_components_and_selections(fitted):
    fitted.features.loc["silicate"]["tau"]["val"] = 2
    fitted.features.loc["NeII"]["power"]["val"] = 100
    parts = fitted.tabulate(components=True)
    transmission = parts.pop("silicate").flux
    assert transmission.unit == u.one
    assert transmission.value.min() == pytest.approx((1 - np.exp(-2)) / 2, rel=0.01)
    assert u.allclose(sum(part.flux for part in parts.values()), fitted.tabulate().flux)
    lines = parts["NeII"].flux + parts["ArIII"].flux
    for mask in ("line", "ionic", ["NeII", "ArIII"], fitted.features["kind"] == "line"):
        assert u.allclose(fitted.tabulate(feature_mask=mask).flux * transmission, lines)


@pytest.mark.parametrize(
    "pack",
    [
        "ionic: {kind: line, wavelength: {NeII: 12.813, NeIII: 15.555}}",
        "band: {kind: dust_feature, wavelength: 6.22, fwhm: 0.19}",
        "dust: {kind: dust_continuum, temperature: [200, 90]}",
        "dust: {kind: dust_continuum, temperature: 90}\nsil: {kind: attenuation, tau: 0}",
    ],
)
def test_sparse_packs_fit_print_and_plot(model_of, pack):
    spec, model = pahlab.example_spectrum(), model_of(pack)
    model.fit(spec)
    curve = model.tabulate(wavelengths=spec).flux
    chi2 = np.sum(((spec.flux - curve) / spec.uncertainty.quantity) ** 2)
    assert model.fit_info["chi2"] == pytest.approx(float(chi2))
    assert curve.max() > 0
    assert model.features["name"][0] in repr(model)
    figure = model.plot(spec, scalefac_resid=1)
    figure.canvas.draw()
    drawn = next(line for line in figure.axes[0].lines if line.get_label() == "Model")
    on_data = np.interp(spec.spectral_axis.value, *drawn.get_data())
    np.testing.assert_allclose(on_data, curve.value, atol=1e-9)
    plt.close(figure)


@pytest.mark.parametrize("unit", ["MJy/sr", "Jy"])
def test_save_and_load(small_model, small_spectrum, tmp_path, unit):
    model, path = small_model, tmp_path / "out" / "fit.ecsv"
    path.parent.mkdir()
    spec = remade(small_spectrum, flux=small_spectrum.flux.value * u.Unit(unit), uncertainty=None)
    model.features.mask_feature("ArIII")
    with pytest.warns(pahlab.PahlabWarning) as caught:
        model.fit(spec, redshift=0.001)
    assert caught[0].filename == __file__
    path.write_text("precious")
    with pytest.raises(pahlab.FileError, match="overwrite=True"):
        model.save(path)
    assert path.read_text() == "precious"
    model.save(path, overwrite=True)
    assert list(path.parent.iterdir()) == [path]

    loaded = pahlab.Model.from_saved(path)
    assert repr(loaded) == repr(model)
    np.testing.assert_array_equal(loaded.tabulate().flux, model.tabulate().flux)
    table = Table.read(path)
    assert table["power"].unit == model.features["power"].unit
    assert table["power"]["val"][1] == power_of(model)
    assert table.meta["redshift"] == 0.001
    np.testing.assert_array_equal(pahlab.Model(table).tabulate().flux, model.tabulate().flux)


@pytest.mark.parametrize(
    ("action", "error", "words"),
    [
        (lambda m, s: m.from_yaml("clasic"), pahlab.PackError, "classic"),
        (lambda m, s: m.from_yaml("classic", "classic.yaml"), pahlab.PackError, "starlight"),
        (lambda m, s: m.from_yaml("no/such.yaml"), pahlab.FileError, "such.yaml"),
        (lambda m, s: m.from_saved("absent.ecsv"), pahlab.FileError, "absent.ecsv"),
        (lambda m, s: m.save("no/such/fit.ecsv"), pahlab.FileError, "fit.ecsv"),
        (lambda m, s: pahlab.Model("classic"), pahlab.TableError, "from_yaml"),
        (lambda m, s: m.fit("file.ipac"), pahlab.SpectrumError, "read_spectrum"),
        (lambda m, s: m.fit([]), pahlab.SpectrumError, "empty"),
        (lambda m, s: m.fit(s, fitter="lmm"), pahlab.OptionError, "'lm'"),
        (lambda m, s: m.fit(s, redshift="high"), pahlab.OptionError, "redshift"),
        (lambda m, s: m.fit(s, maxiter="many"), pahlab.OptionError, "maxiter"),
        (lambda m, s: m.fit(remade(s, meta={})), pahlab.InstrumentError, "instrument"),
        (lambda m, s: m.fit(remade(s, meta={"instrument": "irz"})), pahlab.InstrumentError, "irz"),
        (lambda m, s: m.fit(remade(s, flux=s.data * u.K, uncertainty=None)), pahlab.UnitError, "K"),
        (lambda m, s: m.fit([remade(s, redshift=z) for z in (0, 1)]), pahlab.SpectrumError, "reds"),
        (lambda m, s: m.tabulate(feature_mask=[0, 1]), pahlab.OptionError, "feature_mask"),
        (lambda m, s: m.tabulate(feature_mask="lines"), pahlab.PahlabError, "'line'"),
        (lambda m, s: m.tabulate(wavelengths=[1, 2] * u.kg), pahlab.UnitError, "kg"),
    ],
)
def test_bad_input_gets_one_line_and_changes_nothing(fitted, small_spectrum, action, error, words):
    before = fitted._snapshot()[0], repr(fitted)
    with pytest.raises(error, match=words) as caught:
        action(fitted, small_spectrum)
    assert "\n" not in str(caught.value)
    assert (fitted._snapshot()[0], repr(fitted)) == before


def test_a_change_of_redshift_is_never_silent(small_model, small_spectrum):
    cube = pahlab.Cube(
        small_spectrum.flux[:, None, None],
        small_spectrum.spectral_axis,
        instrument="spitzer.irs.sl.[12]",
    )
    small_model.fit(small_spectrum, 0.001, verbose=False, scale_errors=True)
    for method, data in (("fit", small_spectrum), ("guess", small_spectrum), ("fit_cube", cube)):
        with pytest.warns(pahlab.PahlabWarning, match="0 is used and not the model's 0.001"):
            getattr(small_model.copy(), method)(data)
    small_spectrum.set_redshift_to(0.002)
    for draw in (small_model.plot, lambda spec: small_model.tabulate(wavelengths=spec)):
        with pytest.warns(pahlab.PahlabWarning, match="0.002 is used, not the model's 0.001"):
            draw(small_spectrum)
