# Spitzer IRS. Figures from the IRS Instrument Handbook, as PAHFIT's instrument packs use them.
#
# The nested keys, after the file's name, make a segment's dotted name. `range` is in observed µm.
# `coefficients` give R = λ/FWHM as a polynomial in observed µm, constant term first.

irs:
  lh:
    range: [19.1095, 37.1661]
    coefficients: [600.0]
  ll:
    '1':
      range: [20.5, 38.5]
      coefficients: [0.0, 2.9524]
    '2':
      range: [14.5, 21.1]
      coefficients: [0.0, 5.9048]
    '3':
      range: [19.4, 21.65]
      coefficients: [0.0, 2.9524]
  sh:
    range: [9.9661, 19.4386]
    coefficients: [600.0]
  sl:
    '1':
      range: [7.51, 14.78]
      coefficients: [0.0, 8.2667]
    '2':
      range: [5.24, 7.6]
      coefficients: [0.0, 16.5333]
    '3':
      range: [7.34, 8.7]
      coefficients: [0.0, 8.2667]
