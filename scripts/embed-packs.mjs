// Writes the text of packs/ into a module, because the engine cannot read files.
import { readdirSync, readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { inRoot, replaceFile } from './tools/project.mjs';

function textsIn(folder, prefix = '') {
  const files = readdirSync(inRoot('packs', folder)).filter((file) => file.endsWith('.yaml'));
  const read = (file) => readFileSync(inRoot('packs', folder, file), 'utf8');
  return files.sort().map((file) => [prefix + basename(file, '.yaml'), read(file)]);
}

const declared = (name, entries) =>
  `export const ${name}: Record<string, string> = ${JSON.stringify(Object.fromEntries(entries), null, 2)};\n`;

// A part's name has no slash, which would make it a path in Python.
replaceFile(
  inRoot('src/engine/packs.generated.ts'),
  declared('SCIENCE_PACKS', [...textsIn('science'), ...textsIn('science/parts', 'part_')]) +
    declared('INSTRUMENT_PACKS', textsIn('instrument')),
);
