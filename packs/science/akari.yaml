# akari: the model of Lai et al. 2020, for AKARI IRC joined to Spitzer IRS low-resolution spectra of
# galaxies, 2.5-38 µm. Use it with the instruments akari.irc.ng and spitzer.irs.*.[12].
#
# It is the model of Smith, Draine et al. 2007 (ApJ 656, 770) with the features below 5 µm added,
# and with two bands in place of PAH_5.3. Only strengths are free.

include: [part_continuum, part_classic_lines, part_classic_bands, part_ices]

hot_dust:
  kind: dust_continuum
  temperature: [1500, 800]

HI_lines:
  kind: line
  wavelength: { Br_beta: 2.62587, Pf_gamma: 3.74056, Br_alpha: 4.05226, Pf_beta: 4.65378 }

PAH_3.3: { kind: dust_feature, wavelength: 3.29, fwhm: 0.0418 }
PAH_3.4: { kind: dust_feature, wavelength: 3.4, fwhm: 0.0299 }
PAH_3.47: { kind: dust_feature, wavelength: 3.47, fwhm: 0.1 }
PAH_5.2_cmp:
  kind: dust_feature
  features:
    PAH_5.2a: { wavelength: 5.242, fwhm: 0.0577 }
    PAH_5.2b: { wavelength: 5.329, fwhm: 0.0426 }

silicate: { kind: attenuation, model: S07_attenuation, geometry: mixed }
