"""Time model.fit_cube, and print the figures as JSON. Arguments: m83 or large, cores, ../shared."""

import json
import os
import runpy
import sys
import tempfile
import threading
import time
import warnings
from contextlib import suppress
from pathlib import Path

import astropy.units as u
import numpy as np
import psutil

import pahlab

IRS, MRS = "spitzer.irs.*.[12]", "jwst.miri.mrs.*"
M83_REDSHIFT = 0.0017
BASELINE_SAMPLE = 150


def timed_fit(cube, cores):
    """From a cold engine, and with the pass that plans the fit."""
    model, start = pahlab.Model.from_yaml("classic"), time.perf_counter()
    maps = model.fit_cube(cube, workers=cores, progress=False, verbose=False)
    seconds = time.perf_counter() - start
    return maps, {"spaxels": int(np.isfinite(maps["chi2"]).sum()), "seconds": seconds}


def m83(cores, shared):
    small = pahlab.read_cube(shared / "data/cubes/M83.fits")
    flux, sigma = (
        np.tile(part, (1, 7, 7))[:, :100, :100]
        for part in (np.where(small.mask, np.nan, small.flux.value), small.uncertainty.array)
    )
    axis = small.spectral_axis
    cube = pahlab.Cube(
        flux * small.unit, axis, uncertainty=sigma, redshift=M83_REDSHIFT, instrument=IRS
    )
    maps, figures = timed_fit(cube, cores)
    if cores > 1:
        return figures
    problem = runpy.run_path(str(shared / "reference/baseline.py"))["Problem"]
    chi2, excess = maps["chi2"], []
    sample = np.random.default_rng(1).permutation(np.argwhere(np.isfinite(chi2)))[:BASELINE_SAMPLE]
    start = time.perf_counter()
    for y, x in sample:
        rows = np.c_[axis.value, flux[:, y, x], sigma[:, y, x]]
        excess.append(chi2[y, x] / problem(rows, IRS, M83_REDSHIFT).solve(scan=False)["chi2"] - 1)
    baseline = {"spaxels": len(sample), "seconds": time.perf_counter() - start}
    return {**figures, "baseline": baseline, "excess": max(excess)}


def write_large(path):
    """The example's fit with a brightness gradient, and 2% noise."""
    model = pahlab.Model.from_yaml("classic")
    model.fit(pahlab.example_spectrum(), verbose=False)
    axis = np.geomspace(5.3, 27.8, 10_000) * u.um
    curve = model.tabulate(MRS, 0, axis).flux.astype(np.float32)
    flux = curve.value[:, None, None] * np.linspace(0.5, 2, 2500, dtype=np.float32).reshape(50, 50)
    sigma = 0.02 * flux
    flux += sigma * np.random.default_rng(1).standard_normal(flux.shape, np.float32)
    pahlab.Cube(flux << curve.unit, axis, uncertainty=sigma, redshift=0, instrument=MRS).write(path)


def large(cores, _shared):
    me, peak, done = psutil.Process(), 0, threading.Event()

    def file_pages():
        return getattr(me.memory_info(), "shared", 0)  # Only Linux tells them apart.

    def watch(libraries):
        nonlocal peak
        while not done.wait(0.05):
            with suppress(psutil.NoSuchProcess):
                resident = sum(process.memory_info().rss for process in [me, *me.children()])
                peak = max(peak, resident - (file_pages() - libraries))

    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "large.fits"
        write_large(path)
        threading.Thread(target=watch, args=[file_pages()], daemon=True).start()
        maps, figures = timed_fit(pahlab.read_cube(path), cores)
        done.set()
    return {**figures, "megabytes": peak / 1e6, "chi2": np.median(maps["chi2"] / maps["dof"])}


if __name__ == "__main__":
    name, cores, shared = sys.argv[1], int(sys.argv[2]), Path(sys.argv[3])
    if hasattr(os, "sched_setaffinity"):  # The engine's children inherit it.
        os.sched_setaffinity(0, sorted(os.sched_getaffinity(0))[:cores])
    warnings.simplefilter("ignore", pahlab.PahlabWarning)
    print(json.dumps({"m83": m83, "large": large}[name](cores, shared)))
