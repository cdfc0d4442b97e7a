import { fileURLToPath } from 'node:url';
import { runInNewContext } from 'node:vm';
import { buildSync } from 'esbuild';
import { expect, test } from 'vitest';
import * as engine from '../../src/engine/index.js';

const STORY = `
const spectrum = engine.exampleSpectrum();
const fitted = engine.fit(engine.readPacks([{ name: 'classic' }]), spectrum);
const bytes = Uint8Array.from(unescape(encodeURIComponent(engine.writeTable(fitted))), (c) => c.charCodeAt(0));
engine.readTable(bytes, 'fit.ecsv').fit.chi2`;

test('the engine fits, saves and loads with nothing but the language', () => {
  const { outputFiles } = buildSync({
    entryPoints: [fileURLToPath(new URL('../../src/engine/index.ts', import.meta.url))],
    bundle: true,
    globalName: 'engine',
    write: false,
  });
  const bare = runInNewContext(`${outputFiles[0].text};${STORY}`, {});
  expect(bare).toBe(runInNewContext(STORY, { engine, Uint8Array }));
  expect(bare).toBeGreaterThan(300);
});
