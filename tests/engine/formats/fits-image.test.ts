import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { beforeAll, expect, test } from 'vitest';
import { readSpectrum } from '../../../src/engine/index.js';
import { astropy, floats, scratchFolder, unlessRefused } from './astropy.js';

const folder = scratchFolder();
const bytesOf = (name) => readFileSync(join(folder, `${name}.fits`));
const read = (name, bytes = bytesOf(name)) => readSpectrum(bytes, name).spectrum.segments[0];
let expected;

beforeAll(() => {
  expected = astropy(
    `from astropy.wcs import WCS
flux = np.array([1.0, 2, 3, 4], "f4")
def save(name, data=flux, *more, **keywords):
    hdu = fits.PrimaryHDU(data)
    hdu.header.update({"BUNIT": "mJy", **keywords})
    fits.HDUList([hdu, *more]).writeto(name + ".fits")
    return hdu.header
result = {}
for name, keywords in {
    "linear": dict(CTYPE1="WAVE", CUNIT1="um", CRVAL1=6, CDELT1=0.5, CRPIX1=2),
    "cd": dict(CTYPE1="WAVE", CUNIT1="Angstrom", CRVAL1=9e4, CD1_1=-100, CRPIX1=1),
    "pc": dict(CTYPE1="WAVE", CRVAL1=6e-6, CDELT1=1e-7, PC1_1=2),
    "log": dict(CTYPE1="WAVE-LOG", CUNIT1="um", CRVAL1=6, CDELT1=0.5, CRPIX1=1),
    "frequency": dict(CTYPE1="FREQ", CUNIT1="GHz", CRVAL1=3e4, CDELT1=100, CRPIX1=1),
}.items():
    axis = WCS(save(name, **keywords)).pixel_to_world(np.arange(4))
    result[name] = floats(axis.to_value(u.um, u.spectral()))
wcs = dict(CRVAL1=6, CDELT1=0.5, CRPIX1=1, CUNIT1="um")
save("iraf", CRVAL1=5, CD1_1=0.1, CRPIX1=1, WAT1_001="wtype=linear units=Angstroms", **{"DC-FLAG": 1})
result["iraf"] = [10 ** (1 + 0.1 * i) for i in range(4)]
save("spaxel", flux.reshape(4, 1, 1), **{key[:-1] + "3": value for key, value in wcs.items()})
result["spaxel"] = [6, 6.5, 7, 7.5]
image = lambda name, data: fits.ImageHDU(np.array(data), name=name)
save("beside", flux, image("IVAR", [4.0, 16, 4, 4]), image("DQ", [0, 0, 1, 0]), **wcs)
save("table", np.c_[[5.0, 6, 7, 8], flux, flux / 4], COL01DEF="wavelength", COL02DEF="flux", COL03DEF="error")
save("rows", np.array([[5.0, 6, 7, 8], flux, flux / 4, flux * 0]), XUNITS="um", YUNITS="mJy")
save("cube", np.ones((4, 3, 2)), **wcs)
save("bare")
save("tabulated", CTYPE1="WAVE-TAB", **wcs)
mrs = dict(INSTRUME="MIRI", EXP_TYPE="MIR_MRS", CHANNEL="1", BAND="MEDIUM", CRPIX1=1, CUNIT1="um", CRVAL1=6)
save("band", CDELT1=0.1, **mrs)
save("stitched", CDELT1=3, **mrs)`,
    null,
    folder,
  );
});

test("the wavelengths are astropy's", () => {
  expect(Object.keys(expected)).toHaveLength(7);
  for (const [name, microns] of Object.entries(expected)) {
    const { wavelength, flux, fluxUnit } = read(name);
    expect(floats(wavelength), name).toEqual(microns.map((value) => expect.closeTo(value, 10)));
    expect([floats(flux), fluxUnit]).toEqual([[1, 2, 3, 4], 'mJy']);
  }
});

test('images beside the flux give its errors and flags, and an image can be a table', () => {
  expect([floats(read('beside').sigma), [...read('beside').mask]]).toEqual([
    [0.5, 0.25, 0.5, 0.5],
    [0, 0, 1, 0],
  ]);
  for (const { wavelength, flux, sigma } of [read('table'), read('rows')]) {
    expect([wavelength, flux, sigma].map(floats)).toEqual([
      [5, 6, 7, 8],
      [1, 2, 3, 4],
      [0.25, 0.5, 0.75, 1],
    ]);
  }
});

test('a header names the instrument only as far as the data bear it out', () => {
  expect(read('band').instrument).toEqual(['jwst.miri.mrs.ch1.B']);
  expect(read('stitched').instrument).toEqual(['jwst.miri.mrs.*']);
});

test.each([
  ['cube', /a cube of 2 × 3 × 4 pixels, not a spectrum/],
  ['bare', /no wavelength scale/],
  ['tabulated', /axis of type 'WAVE-TAB'/],
])('%s is refused', (name, message) => expect(() => read(name)).toThrow(message));

test.each(['beside', 'table', 'log'])('mutations of %s give a result or a clean error', (name) => {
  const bytes = bytesOf(name);
  const edits = fc.array(fc.tuple(fc.nat(1000), fc.constantFrom(...Buffer.from("0129-.E' \0"))), {
    minLength: 1,
    maxLength: 6,
  });
  fc.assert(
    fc.property(edits, (changes) => {
      const copy = Buffer.from(bytes);
      for (const [at, byte] of changes) copy[at] = byte;
      expect(unlessRefused(() => read(name, copy).flux.length) ?? 1).toBeGreaterThan(0);
    }),
    { seed: 3, numRuns: 500 },
  );
});
