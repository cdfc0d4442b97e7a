# Ices at 3-5 µm, with the figures of Lai et al. 2020. They dim everything. The CO band blends ice
# with the centre of the gas band.

ices:
  kind: absorption
  geometry: screen
  features:
    H2O_ice_3.05: { wavelength: 3.05, fwhm: 0.406 }
    CO2_ice_4.27: { wavelength: 4.27, fwhm: 0.033 }
    CO_4.67: { wavelength: 4.67, fwhm: 0.1 }
