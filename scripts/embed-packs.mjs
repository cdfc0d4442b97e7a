// Writes the text of packs/ into a module, because the engine cannot read files.
import { readdirSync, readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { inRoot, replaceFile } from './tools/project.mjs';

function textsIn(folder) {
  const files = readdirSync(inRoot('packs', folder)).filter((file) => file.endsWith('.yaml'));
  const entries = files
    .sort()
    .map((file) => [basename(file, '.yaml'), readFileSync(inRoot('packs', folder, file), 'utf8')]);
  return JSON.stringify(Object.fromEntries(entries), null, 2);
}

replaceFile(
  inRoot('src/engine/packs.generated.ts'),
  `export const SCIENCE_PACKS: Record<string, string> = ${textsIn('science')};\n` +
    `export const INSTRUMENT_PACKS: Record<string, string> = ${textsIn('instrument')};\n`,
);
