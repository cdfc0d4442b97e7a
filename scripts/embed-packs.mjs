// Writes the text of packs/ into a module, because the engine cannot read files.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { basename } from 'node:path';

function textsIn(folder) {
  const url = new URL(`../packs/${folder}/`, import.meta.url);
  const files = readdirSync(url).filter((file) => file.endsWith('.yaml'));
  const entries = files
    .sort()
    .map((file) => [basename(file, '.yaml'), readFileSync(new URL(file, url), 'utf8')]);
  return JSON.stringify(Object.fromEntries(entries), null, 2);
}

writeFileSync(
  new URL('../src/engine/packs.generated.ts', import.meta.url),
  `export const SCIENCE_PACKS: Record<string, string> = ${textsIn('science')};\n` +
    `export const INSTRUMENT_PACKS: Record<string, string> = ${textsIn('instrument')};\n`,
);
