# Starlight and dust at 35-300 K, after Smith, Draine et al. 2007 (ApJ 656, 770).

starlight: { kind: starlight, temperature: 5000 }

dust_cont:
  kind: dust_continuum
  temperature: [300, 200, 135, 90, 65, 50, 40, 35]
