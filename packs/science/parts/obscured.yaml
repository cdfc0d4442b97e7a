# Absorption towards a buried nucleus, by the carriers that Spoon et al. found in ULIRGs
# (astro-ph/0406175; 2006, ApJ 638, 759). The widths, exact centres and ratios are round figures
# adopted here, not laboratory profiles.
#
# Where a band lies under a PAH band, a free depth would reshape that band, and one at the end
# of the MRS range would follow the calibration. Each is tied to a band that lies clear.

# A screen in front of the dust continuum alone: the PAHs and the lines arise outside it. So does
# silicate emission, which behind it would cancel any depth. It needs part_continuum and part_hot_dust.
silicate_nucleus:
  kind: attenuation
  model: G21
  geometry: screen
  applies_to: [hot_dust, dust_cont]
  tau: { value: 0, bounds: [0, 10] }

# Ice needs dust to shield it. Without that limit this band reshapes the wing of the 6.2 µm PAH band.
H2O_ice_6.0:
  kind: absorption
  geometry: screen
  applies_to: [dust_continuum]
  wavelength: 6.05
  fwhm: 0.5
  tau: { tied: { feature: silicate_nucleus, ratio: { value: 0.05, bounds: [0, 0.2] } } }

# The two branches of the fundamental band of warm CO gas.
CO_gas:
  kind: absorption
  geometry: screen
  applies_to: [starlight, dust_continuum]
  features:
    CO_gas_R: { wavelength: 4.55, fwhm: 0.2 }
    CO_gas_P: { wavelength: 4.8, fwhm: 0.25 }

# C-H bonds in hydrogenated amorphous carbon.
aliphatic:
  kind: absorption
  geometry: screen
  features:
    aliphatic_3.4: { wavelength: 3.42, fwhm: 0.12, applies_to: [starlight, dust_continuum] }
    aliphatic_6.85: { wavelength: 6.85, fwhm: 0.15 }
    aliphatic_7.25:
      wavelength: 7.25
      fwhm: 0.1
      tau: { tied: { feature: aliphatic_6.85, ratio: 0.5 } }

# Forsterite.
crystalline:
  kind: absorption
  geometry: screen
  applies_to: [dust_continuum]
  features:
    crystalline_11:
      wavelength: 11.1
      fwhm: 0.7
      tau: { tied: { feature: crystalline_16, ratio: 2 } }
    crystalline_16: { wavelength: 16.1, fwhm: 0.9 }
    crystalline_19: { wavelength: 18.5, fwhm: 1.3 }
    crystalline_23: { wavelength: 23.2, fwhm: 1.5 }
    crystalline_28:
      { wavelength: 27.6, fwhm: 1.5, tau: { tied: { feature: crystalline_23, ratio: 0.5 } } }
