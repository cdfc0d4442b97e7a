"""Solve the cases on standard input with the SciPy baseline, whose folder is the argument."""

import json
import sys

import numpy as np

sys.dont_write_bytecode = True
sys.path.insert(0, sys.argv[1])
from baseline import Problem

results = [
    Problem(np.array(case["rows"]), case["instrument"], case["redshift"], case["family"]).solve()
    for case in json.load(sys.stdin)
]
json.dump(results, sys.stdout)
