# The lines of Smith, Draine et al. 2007 (ApJ 656, 770), for low resolution: they have no kinematics,
# and their widths come from the instrument.

H2_lines:
  kind: line
  wavelength:
    H2_S(7): 5.5115
    H2_S(6): 6.1088
    H2_S(5): 6.9091
    H2_S(4): 8.0258
    H2_S(3): 9.6649
    H2_S(2): 12.2785
    H2_S(1): 17.0346
    H2_S(0): 28.2207

ionic_lines:
  kind: line
  wavelength:
    '[ArII]': 6.985274
    '[ArIII]': 8.99138
    '[SIV]': 10.5105
    '[NeII]': 12.813
    '[NeIII]': 15.555
    '[SIII]_18': 18.713
    '[OIV]': 25.91
    '[FeII]_26': 25.989
    '[SIII]_33': 33.48
    '[SiII]': 34.8152
    '[FeII]_35': 35.349
