# galaxy: star-forming galaxies, AGN and buried nuclei at 2.5-38 µm, from JWST or Spitzer.
include:
  [
    parts/continuum,
    parts/hot_dust,
    parts/h2,
    parts/hydrogen,
    parts/ionic,
    parts/agn_lines,
    parts/bands_3um,
    parts/bands_resolved,
    parts/ices,
  ]
PAH_33.1: { kind: dust_feature, wavelength: 33.1, fwhm: 1.655 }
silicate_emission: { kind: dust_continuum, model: S07_attenuation, temperature: [300, 150] }
silicate: { kind: attenuation, model: S07_attenuation, geometry: mixed }
silicate_nucleus:
  { kind: attenuation, model: S07_attenuation, geometry: screen, applies_to: [dust_continuum] }
nuclear_absorption:
  kind: absorption
  geometry: screen
  applies_to: [dust_continuum]
  features:
    H2O_ice_6.0: { wavelength: 6.05, fwhm: 0.5 }
    aliphatic_6.85: { wavelength: 6.85, fwhm: 0.15 }
    aliphatic_7.25: { wavelength: 7.25, fwhm: 0.1 }
    crystalline_11: { wavelength: 11.1, fwhm: 0.7 }
    crystalline_16: { wavelength: 16.1, fwhm: 0.9 }
    crystalline_19: { wavelength: 18.7, fwhm: 1.3 }
    crystalline_23: { wavelength: 23.2, fwhm: 1.5 }
