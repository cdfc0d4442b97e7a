"""Time the SciPy baseline, whose folder is the argument, on request.

Each line of input is a case to keep, or a number of seconds to spend on timing the last case.
"""

import json
import sys
import time

import numpy as np

sys.dont_write_bytecode = True
sys.path.insert(0, sys.argv[1])
from baseline import Problem

for line in sys.stdin:
    request = json.loads(line)
    if isinstance(request, dict):
        case, rows = request, np.array(request["rows"])
        continue
    times = []
    while sum(times) < request:
        start = time.perf_counter()
        problem = Problem(rows, case["instrument"], case["redshift"], case["family"])
        chi2 = problem.solve(scan=False)["chi2"]
        times.append(time.perf_counter() - start)
    print(json.dumps({"times": times, "chi2": chi2}), flush=True)
