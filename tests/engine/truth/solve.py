"""Reads jobs as JSON, and writes SciPy's answers. Ties are constraints on the table's values."""

import json
import sys

import model
import numpy as np
from scipy.linalg import null_space
from scipy.optimize import linprog, minimize


def values_of(table):
    features = [
        {key: v["val"] if isinstance(v, dict) else v for key, v in row.items()}
        for row in table["features"]
    ]
    return features, {one["name"]: one for one in table["curves"]}


def range_of(p):
    low, high = float(p["min"]), float(p["max"])
    if np.isnan(low) and np.isnan(high):
        return p["val"], p["val"]
    return -np.inf if np.isnan(low) else low, np.inf if np.isnan(high) else high


def constraints_of(table, free):
    """Rows and offsets of the equalities (= 0) and the inequalities (≥ 0)."""
    rows, unit = table["features"], np.eye(len(free) + 1)
    equal, above = [], []

    def named(word):
        return [i for i, row in enumerate(rows) if word in (row["name"], row["group"])]

    def term(i, key):
        return unit[free.index((i, key))] if (i, key) in free else rows[i][key]["val"] * unit[-1]

    def side(word, key):
        adds_up = key == "power" or (key == "tau" and "temperature" in rows[named(word)[0]])
        return sum(term(i, key) for i in named(word)[: None if adds_up else 1])

    for tie in table["ties"]:
        key, (first, *others) = tie["key"], named(tie["name"])
        if tie["to"] is None:
            equal += [term(i, key) - term(first, key) for i in others]
            continue
        low, high = range_of(tie["ratio"])
        own, other = side(tie["name"], key), side(tie["to"], key)
        if low == high:
            equal.append(own - low * other)
        else:
            above += [own - low * other, high * other - own]
    for i, key in free:
        low, high = range_of(rows[i][key]) if i >= 0 else (0, 0)
        if low < high:
            ends = [(s, end) for s, end in ((1, low), (-1, high)) if np.isfinite(end)]
            above += [s * (term(i, key) - end * unit[-1]) for s, end in ends]
    return [np.reshape(one, (-1, len(unit))) for one in (equal, above)]


def fit(table, segments, redshift):
    features, curves = values_of(table)
    tied = {(tie["name"], tie["key"]) for tie in table["ties"] if tie["to"]}
    free = [
        (i, key)
        for i, row in enumerate(table["features"])
        for key, p in row.items()
        if isinstance(p, dict) and (np.diff(range_of(p)) > 0 or (row["name"], key) in tied)
    ]
    start = np.array([features[i][key] for i, key in free])
    scaled = range(1, len(segments)) if table["settings"]["scaleSegments"] else []
    free, start = free + [(-s, "scale") for s in scaled], np.append(start, np.ones(len(scaled)))

    def residuals(x):
        scales = np.ones(len(segments))
        for (i, key), value in zip(free, x, strict=True):
            if key == "scale":
                scales[-i] = value
            else:
                features[i][key] = value
        parts = [
            (scale * model.flux(features, one, redshift, curves) - one["flux"]) / one["sigma"]
            for scale, one in zip(scales, segments, strict=True)
        ]
        return np.concatenate(parts)

    def jacobian(x):
        steps = 1e-6 * np.abs(start)
        return (
            np.transpose([residuals(x + d) - residuals(x - d) for d in np.diag(steps)]) / steps / 2
        )

    # The search is in whitened variables, where χ² is nearly round.
    basis = np.linalg.inv(np.linalg.qr(jacobian(start))[1])

    def cost(z):
        r = residuals(start + basis @ z)
        return r @ r / 2, basis.T @ (jacobian(start + basis @ z).T @ r)

    def whitened(kind, rows):
        a, b = rows[:, :-1] @ basis, rows[:, :-1] @ start + rows[:, -1]
        a, b = a / (norm := np.linalg.norm(a, axis=1))[:, None], b / norm
        return {"type": kind, "fun": lambda z: a @ z + b, "jac": lambda z: a}

    equal, above = map(whitened, ("eq", "ineq"), constraints_of(table, free))
    options = {"jac": True, "method": "SLSQP", "tol": 1e-9}
    z = minimize(cost, 0 * start, constraints=[equal, above], **options).x
    x = start + basis @ z
    held = np.vstack([equal["jac"](z), above["jac"](z)[above["fun"](z) < 1e-6]])
    room = basis @ (null_space(held) if len(held) else np.eye(len(x)))
    j = jacobian(x)
    covariance = room @ np.linalg.inv((j @ room).T @ (j @ room)) @ room.T
    alone = j - (j @ room) @ np.linalg.lstsq(j @ room, j)[0]
    return {
        "chi2": np.sum(residuals(x) ** 2),
        "labels": [[features[i]["name"] if i >= 0 else str(-i), key] for i, key in free],
        "values": x.tolist(),
        "covariance": covariance.tolist(),
        "errorsIfFreed": (1 / np.maximum(np.linalg.norm(alone, axis=0), 1e-300)).tolist(),
    }


def measure(table):
    features, curves = values_of(table)
    return [model.measure(p, features, curves) for p in features if "power" in p]


def flux(table, segment, redshift):
    features, curves = values_of(table)
    return model.flux(features, segment, redshift, curves).tolist()


def quadratic(design, target, lower, upper, rows, equalities):
    """The least χ², or None where nothing is feasible."""
    a, y, rows, equalities = map(np.array, (design, target, rows, equalities))
    bounds = [(float(low), float(high)) for low, high in zip(lower, upper, strict=True)]
    equal, above = rows[equalities], rows[~equalities]
    zeros = np.zeros(len(rows))
    start = linprog(0 * a[0], -above, zeros[~equalities], equal, zeros[equalities], bounds).x
    if start is None:
        return None
    room = null_space(equal) if len(equal) else np.eye(len(start))
    low, high = np.transpose(bounds)
    g = np.vstack([above @ room, room, -room])
    h = np.concatenate([above @ start, start - low, high - start])
    keep = np.isfinite(h) & (np.linalg.norm(g, axis=1) > 1e-10)
    g, h, y, a = g[keep], h[keep], y - a @ start, a @ room
    if not room.size:
        return y @ y
    size = np.linalg.norm(y)
    a, y = a / size, y / size
    found = minimize(
        lambda z: (np.sum((a @ z - y) ** 2), 2 * a.T @ (a @ z - y)),
        0 * a[0],
        jac=True,
        method="SLSQP",
        tol=1e-13,
        constraints={"type": "ineq", "fun": lambda z: g @ z + h, "jac": lambda z: g},
    )
    # SLSQP gains a little by overstepping constraints; its multipliers say how much.
    return size**2 * (found.fun + found.multipliers @ np.maximum(-(g @ found.x + h), 0))


if __name__ == "__main__":
    job = {one.__name__: one for one in (fit, measure, flux, quadratic)}[sys.argv[1]]
    json.dump([job(**given) for given in json.load(sys.stdin)], sys.stdout)
