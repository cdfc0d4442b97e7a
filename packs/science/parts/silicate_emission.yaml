# Optically thin warm silicates, as in a type 1 AGN. The emissivity is the curve of
# Gordon et al. 2021 (ApJ 916, 33). Its 10 µm peak is broader and redder than that of
# S07_attenuation, so emission and absorption do not simply cancel.

silicate_emission:
  kind: dust_continuum
  model: G21
  temperature: [300, 150]
