// Astropy as the outside truth for formats and units.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect } from 'vitest';
import { PahlabError } from '../../../src/engine/errors.js';
import { PYTHON } from '../../python.js';

const PRELUDE = `
import json, sys, warnings
import numpy as np
import astropy.units as u
from astropy.io import fits
from astropy.table import MaskedColumn, Table
warnings.simplefilter("ignore", u.UnitsWarning)
given = json.load(sys.stdin)
result = None
def floats(column):
    values = np.ma.filled(np.ma.asarray(column).astype(float), np.nan).ravel()
    return [float(x) if np.isfinite(x) else None for x in values]
`;

/** Runs Python with the input in `given`, and returns its `result`. */
export function astropy(code, given = null, cwd = undefined) {
  const script = `${PRELUDE}${code}\nprint(json.dumps(result))`;
  const options = { input: JSON.stringify(given), cwd, maxBuffer: 1 << 28 };
  return JSON.parse(execFileSync(PYTHON, ['-X', 'utf8', '-c', script], options).toString());
}

/** As the prelude's `floats` gives them. */
export const floats = (values) => Array.from(values, (x) => (Number.isFinite(x) ? x : null));

export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'pahlab-'));
  afterAll(() => rmSync(folder, { recursive: true }));
  return folder;
}

/** The result, or undefined after a one-line PahlabError. Any other error fails the test. */
export function unlessRefused(read) {
  try {
    return read();
  } catch (error) {
    if (!(error instanceof PahlabError)) throw error;
    expect(error.message).not.toMatch(/\n|undefined/);
    return undefined;
  }
}
