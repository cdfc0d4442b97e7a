import astropy.units as u
import numpy as np
import pytest
from astropy.table import Table
from specutils import SpectralRegion

import pahlab


@pytest.fixture
def masked(small_model):
    small_model.masks["spike"] = SpectralRegion([(7 * u.um, 7.5 * u.um), (10 * u.um, 11 * u.um)])
    small_model.masks.add("range", SpectralRegion(5.5 * u.um, 13 * u.um), inverted=True)
    small_model.masks.add_around("argon", [8.991] * u.um, 12000 * u.km / u.s)
    return small_model


def test_masks_combine_with_the_spectrums_own(masked, small_spectrum):
    lam = small_spectrum.spectral_axis.value
    small_spectrum.mask = lam < 5.8
    out = (lam < 5.8) | (lam > 13) | (abs(lam - 7.25) <= 0.25) | (abs(lam - 10.5) <= 0.5)
    argon = abs(lam / 8.991 - 1) <= 6000 / 299792.458
    masked.fit(small_spectrum, verbose=False)
    assert masked.fit_info["points"] == np.sum(~(out | argon))
    assert "mask 'argon'" in masked.features.loc["ArIII"]["note"]
    masked.masks.set("argon", enabled=False)
    assert masked.fit_info is None
    masked.fit(small_spectrum, verbose=False)
    assert masked.fit_info["points"] == np.sum(~out)


def test_a_region_in_frequency_comes_out_in_microns(small_model):
    small_model.masks["band"] = SpectralRegion(20 * u.THz, 30 * u.THz)
    region = small_model.masks["band"]
    assert isinstance(region, SpectralRegion)
    assert u.allclose([region.lower, region.upper], [299.792458 / 30, 299.792458 / 20] * u.um)


def test_masks_follow_the_model_everywhere(masked, tmp_path):
    masked.masks.set("spike", enabled=False)
    masked.features.loc["PAH_6.2"]["fwhm"] = 0.2
    masked.save(tmp_path / "fit.ecsv")
    other = pahlab.Model.from_yaml("classic")
    other.masks.update(masked.masks)
    copies = [
        pahlab.Model.from_saved(tmp_path / "fit.ecsv"),
        pahlab.Model(Table.read(tmp_path / "fit.ecsv")),
        pahlab.Model(masked.features),
        masked.copy(),
        other,
    ]
    for model in copies:
        assert repr(model.masks).splitlines() == [
            "spike: 7-7.5, 10-11 µm, observed (off)",
            "range: all but 5.5-13 µm, observed",
            "argon: 8.81106-9.17094 µm, rest",
        ]
    del other.masks["range"]
    assert (list(other.masks), len(masked.masks)) == (["spike", "argon"], 3)


@pytest.mark.parametrize(
    ("edit", "message"),
    [
        (lambda masks: masks.add("a", (5, 6)), "give a specutils SpectralRegion"),
        (lambda masks: masks.add("a", SpectralRegion(5 * u.pix, 6 * u.pix)), "pix"),
        (lambda masks: masks.add("a", masks["spike"], frame="lab"), "unknown frame"),
        (lambda masks: masks.add_around("a", 8 * u.um, 0.1), "needs units"),
        (lambda masks: masks.add_around("a", 8 * u.um, -1 * u.um), "above 0"),
    ],
)
def test_a_bad_mask_changes_nothing(masked, edit, message):
    with pytest.raises(pahlab.PahlabError, match=message):
        edit(masked.masks)
    assert list(masked.masks) == ["spike", "range", "argon"]
