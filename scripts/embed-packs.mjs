// Writes the text of packs/ into a module, because the engine cannot read files.
import { readdirSync, readFileSync } from 'node:fs';
import { inRoot, replaceFile } from './tools/project.mjs';

/** By path without the suffix, as in `classic` and `parts/h2`. Whole packs come first. */
function textsIn(folder) {
  const entries = readdirSync(inRoot('packs', folder), { recursive: true })
    .filter((file) => file.endsWith('.yaml'))
    .map((file) => file.replaceAll('\\', '/').slice(0, -'.yaml'.length))
    .sort()
    .sort((a, b) => a.includes('/') - b.includes('/'))
    .map((name) => [name, readFileSync(inRoot('packs', folder, `${name}.yaml`), 'utf8')]);
  return JSON.stringify(Object.fromEntries(entries), null, 2);
}

replaceFile(
  inRoot('src/engine/packs.generated.ts'),
  `export const SCIENCE_PACKS: Record<string, string> = ${textsIn('science')};\n` +
    `export const INSTRUMENT_PACKS: Record<string, string> = ${textsIn('instrument')};\n`,
);
