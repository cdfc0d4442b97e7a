# AKARI IRC, near-infrared grism. R ≈ 33.3 λ is approximate: it is lower for an extended source.
#
# The nested keys, after the file's name, make a segment's dotted name. `range` is in observed µm.
# `coefficients` give R = λ/FWHM as a polynomial in observed µm, constant term first.

irc:
  ng:
    range: [2.5, 5.0]
    coefficients: [0.0, 33.3]
    approximate: true
