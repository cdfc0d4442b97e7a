import { fileURLToPath } from 'node:url';

const inVenv = process.platform === 'win32' ? 'Scripts/python.exe' : 'bin/python';

/** The interpreter that `npm test` sets up, which has astropy and SciPy. */
export const PYTHON = fileURLToPath(new URL(`../.venv/${inVenv}`, import.meta.url));
