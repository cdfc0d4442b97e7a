# The aromatic bands of Smith, Draine et al. 2007 (ApJ 656, 770), from 5.7 µm on. Blended ones form a
# complex, whose summed power is the figure to quote.

PAH_5.7: { kind: dust_feature, wavelength: 5.7, fwhm: 0.1995 }
PAH_6.2: { kind: dust_feature, wavelength: 6.22, fwhm: 0.1866 }
PAH_6.7: { kind: dust_feature, wavelength: 6.69, fwhm: 0.4683 }
PAH_7.7_cmp:
  kind: dust_feature
  features:
    PAH_7.7a: { wavelength: 7.42, fwhm: 0.93492 }
    PAH_7.7b: { wavelength: 7.6, fwhm: 0.3344 }
    PAH_7.7c: { wavelength: 7.85, fwhm: 0.41605 }
PAH_8.3: { kind: dust_feature, wavelength: 8.33, fwhm: 0.4165 }
PAH_8.6: { kind: dust_feature, wavelength: 8.61, fwhm: 0.33579 }
PAH_10.7: { kind: dust_feature, wavelength: 10.68, fwhm: 0.2136 }
PAH_11.3_cmp:
  kind: dust_feature
  features:
    PAH_11.3a: { wavelength: 11.23, fwhm: 0.13476 }
    PAH_11.3b: { wavelength: 11.33, fwhm: 0.36256 }
PAH_12: { kind: dust_feature, wavelength: 11.99, fwhm: 0.53955 }
PAH_12.6_cmp:
  kind: dust_feature
  features:
    PAH_12.6a: { wavelength: 12.62, fwhm: 0.53004 }
    PAH_12.6b: { wavelength: 12.69, fwhm: 0.16497 }
PAH_13.48: { kind: dust_feature, wavelength: 13.48, fwhm: 0.5392 }
PAH_14.04: { kind: dust_feature, wavelength: 14.04, fwhm: 0.22464 }
PAH_14.19: { kind: dust_feature, wavelength: 14.19, fwhm: 0.35475 }
PAH_15.9: { kind: dust_feature, wavelength: 15.9, fwhm: 0.318 }
PAH_17_cmp:
  kind: dust_feature
  features:
    PAH_17a: { wavelength: 16.45, fwhm: 0.2303 }
    PAH_17b: { wavelength: 17.04, fwhm: 1.1076 }
    PAH_17c: { wavelength: 17.37, fwhm: 0.2085 }
    PAH_17d: { wavelength: 17.87, fwhm: 0.28592 }
PAH_33.1: { kind: dust_feature, wavelength: 33.1, fwhm: 1.655 }
