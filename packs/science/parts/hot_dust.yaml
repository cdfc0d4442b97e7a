# Dust up to its sublimation temperature, for spectra below 5 µm and for AGN. 1500 and 800 K follow
# Lai et al. 2020; 500 K continues the steps of part_continuum.

hot_dust:
  kind: dust_continuum
  temperature: [1500, 800, 500]
