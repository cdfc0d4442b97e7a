"""Time `model.fit` on request.

The first line of input is a spectrum, and each later one a number of seconds to spend. The first
time in the first reply is that of this process's first fit, from the moment its imports finish.
"""

import json
import sys
import time
import warnings

import astropy.units as u
import numpy as np
from astropy.nddata import StdDevUncertainty
from specutils import Spectrum

from pahlab import Model, PahlabWarning

warnings.simplefilter("ignore", PahlabWarning)
given = json.loads(sys.stdin.readline())
segments = [
    Spectrum(
        flux=np.array(one["flux"], float) * u.Unit(one["fluxUnit"]),
        spectral_axis=one["wavelength"] * u.um,
        uncertainty=StdDevUncertainty(np.array(one["sigma"], float)),
        redshift=given["redshift"],
        meta={"instrument": one["instrument"]},
    )
    for one in given["segments"]
]
pack = None
for line in sys.stdin:
    times = []
    while sum(times) < json.loads(line):
        model = pack and pack.copy()
        start = time.perf_counter()
        pack = pack or Model.from_yaml("classic")
        model = model or pack.copy()
        model.fit(segments, verbose=False)
        times.append(time.perf_counter() - start)
    print(json.dumps({"times": times, "chi2": model.fit_info["chi2"]}), flush=True)
