// Finds the tables and images of a FITS file that may be spectra.
import { PahlabError } from '../errors.js';
import { isWavelengthName } from './column-names.js';
import { isFits, readHdus, type Hdu } from './fits-hdus.js';
import { imageColumns, shapeOf } from './fits-image.js';
import { tableColumns } from './fits-table.js';
import { COPY_AGAIN, fileError } from './raw-table.js';
import type { Column, Format, RawTable, Source } from './raw-table.js';

const MOST_IMAGES = 100;

function looksLikeSpectrum({ columns }: RawTable): boolean {
  return columns.length > 1 && columns.some(({ name }) => isWavelengthName(name));
}

function whyNoSpectrum(hdus: readonly Hdu[]): string {
  const shape = hdus.map(shapeOf).find(({ length }) => length > 0);
  if (!shape) return `it has no table or image (${COPY_AGAIN})`;
  return `it holds ${shape.length > 2 ? 'a cube' : 'an image'} of ${shape.join(' × ')} pixels, not a spectrum; extract one first`;
}

function read(source: Source): RawTable[] {
  const hdus = readHdus(source);
  const tableOf = (hdu: Hdu, columns: Column[] | null): RawTable[] =>
    columns
      ? [{ columns, keywords: new Map([...hdus[0].header, ...hdu.header]), warnings: [] }]
      : [];
  const tables = hdus.flatMap((hdu) => tableOf(hdu, tableColumns(hdu)));
  if (tables.some(looksLikeSpectrum)) return tables;
  const images = hdus
    .slice(0, MOST_IMAGES)
    .flatMap((hdu, _, all) => tableOf(hdu, imageColumns(hdu, all)));
  if (images.length > 0) return images;
  if (hdus.some(({ header }) => header.get('ZIMAGE') === 'T'))
    throw fileError(source.name, 'it holds a tile-compressed image; unpack it first, with funpack');
  // Beside a cube or an image, tables hold its coordinates or history.
  if (tables.length > 0 && hdus.every((hdu) => shapeOf(hdu).length < 2)) return tables;
  throw new PahlabError('spectrum', `${source.name}: ${whyNoSpectrum(hdus)}.`);
}

export const fits: Format = { name: 'fits', recognises: isFits, read };
