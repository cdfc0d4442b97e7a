# classic: the model of Smith, Draine et al. 2007 (ApJ 656, 770), with the figures and names that
# Python PAHFIT uses. Made for Spitzer IRS low-resolution spectra of star-forming galaxies, 5-38 µm.
#
# Wavelengths and widths are rest-frame µm, temperatures K. Only strengths are free.

include: [part_continuum, part_classic_lines, part_classic_5um, part_classic_bands]

silicate: { kind: attenuation, model: S07_attenuation, geometry: mixed }
