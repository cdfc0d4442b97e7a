// Installs node_modules and .venv. Runs on a fresh clone, so it imports no installed package.
import { createHash } from 'node:crypto';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { withLock } from './lock.mjs';
import { inRoot, PYTHON, pythonTool, ROOT, run, succeeds, VENV, WINDOWS } from './project.mjs';

/** Brings both up to date, and does nothing where they already are. */
export function install() {
  return withLock('install', () => {
    const nodeModules = inRoot('node_modules');
    unlessCurrent(nodeModules, ['package.json', 'package-lock.json'], () => {
      // "npm ci" would empty the folder under whatever is running from it.
      const verb = existsSync(nodeModules) ? ['install', '--no-save'] : ['ci'];
      const flags = ['--include=dev', '--ignore-scripts', '--no-audit', '--no-fund'];
      run(['npm', ...verb, ...flags], { shell: WINDOWS });
    });
    unlessCurrent(VENV, ['package.json', 'pyproject.toml'], installPythonPackages);
  });
}

/** Calls `fill` unless `folder` was filled from these very files, in this very place. */
function unlessCurrent(folder, files, fill) {
  const hash = createHash('sha256').update(ROOT);
  for (const file of files) hash.update(readFileSync(inRoot(file)));
  const digest = hash.digest('hex');
  const stamp = join(folder, '.pahlab-stamp');
  if (existsSync(stamp) && readFileSync(stamp, 'utf8') === digest) return;
  console.log(`Setting up ${folder}`);
  fill();
  writeFileSync(stamp, digest);
}

function installPythonPackages() {
  const pip = pythonTool('pip');
  if (!existsSync(PYTHON) || !succeeds([...pip, '--version'], { stdio: 'ignore' })) {
    run([...findPython(), '-m', 'venv', VENV]);
  }
  // Otherwise our "type": "module" reaches JupyterLab's own scripts in .venv, and breaks them.
  writeFileSync(join(VENV, 'package.json'), '{ "type": "commonjs" }\n');
  run([...pip, 'install', '--quiet', '--disable-pip-version-check', '--editable', '.[dev]'], {
    env: { PAHLAB_BUILDS_IN_PLACE: '1' },
  });
}

function findPython() {
  const usual = [['python3'], ['python'], ['py', '-3'], ['python3.12'], ['python3.11']];
  const candidates = process.env.PYTHON ? [[process.env.PYTHON]] : usual;
  const isRecent = ['-c', 'import sys; sys.exit(sys.version_info < (3, 11))'];
  const found = candidates.find((python) =>
    succeeds([...python, ...isRecent], { stdio: 'ignore' }),
  );
  if (found) return found;
  const tried = candidates.map((python) => python.join(' ')).join(', ');
  throw new Error(`Found no Python 3.11 or later (tried ${tried}); set PYTHON to the path of one.`);
}
