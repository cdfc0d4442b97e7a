// The features come from a built-in pack, or from a file on the user's computer.
import { decodeUnicode } from '../../engine/formats/text.js';
import { PahlabError, readPacks, readTable, sciencePackNames } from '../../engine/index.js';
import { openFit, usePack, type Action } from '../document.js';
import { element } from '../dom.js';
import { messageOf } from '../format.js';
import type { Store } from '../store.js';
import { menu } from './popover.js';

/** Far above any pack or table. A cube picked by mistake would freeze the page. */
const MOST_MEGABYTES = 10;

type Reader = (bytes: Uint8Array, name: string, warn: (message: string) => void) => Action;

const readPack: Reader = (bytes, name) => {
  const text = decodeUnicode(bytes);
  if (text !== null) return usePack(name, readPacks([{ name, text }]));
  throw new PahlabError('pack', `${name}: it is not Unicode text; give a YAML pack in UTF-8.`);
};

const readFit: Reader = (bytes, name, warn) => openFit(name, readTable(bytes, name, warn));

async function load(store: Store, file: File, read: Reader): Promise<void> {
  try {
    if (file.size > MOST_MEGABYTES * 1e6) {
      const fault = `it is over ${MOST_MEGABYTES} MB; give a pack or a saved fit.`;
      throw new PahlabError('file', `${file.name}: ${fault}`);
    }
    const bytes = new Uint8Array(await file.arrayBuffer());
    const warnings: string[] = [];
    const refusal = store.attempt(read(bytes, file.name, (message) => warnings.push(message)));
    if (refusal !== null) store.notify('error', refusal);
    else if (warnings.length > 0) store.notify('warning', warnings.join(' '));
  } catch (error) {
    store.notify('error', messageOf(error));
  }
}

export function packPicker(store: Store): HTMLElement {
  const input = element('input', { type: 'file', hidden: '' });
  const ask = (accept: string, read: Reader): void => {
    input.accept = accept;
    // Or else the same file, mended, would not count as a change.
    input.value = '';
    input.onchange = () => input.files?.[0] && load(store, input.files[0], read);
    input.click();
  };
  // Parts are for other packs to include.
  const whole = sciencePackNames().filter((name) => !name.startsWith('part_'));
  const builtIn = whole.map((name) => ({
    label: name,
    caption: `Replace the features with those of the built-in pack ${name}`,
    run: () => store.dispatch(usePack(name, readPacks([{ name }]))),
  }));
  const node = menu('Pack', builtIn, [
    {
      label: 'Open a YAML pack…',
      caption: 'Replace the features with those of a pack on this computer',
      run: () => ask('.yaml,.yml', readPack),
    },
    {
      label: 'Open a saved fit…',
      caption: 'Take the features, masks and redshift of an ECSV table on this computer',
      run: () => ask('.ecsv', readFit),
    },
  ]);
  node.append(input);
  return node;
}
