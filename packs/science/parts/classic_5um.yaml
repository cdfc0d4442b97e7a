# The one 5.3 µm band of Smith, Draine et al. 2007 (ApJ 656, 770), which `akari` splits in two.

PAH_5.3: { kind: dust_feature, wavelength: 5.27, fwhm: 0.17918 }
