import { expect, needs, sharedPath, test } from './harness/index.js';

needs({ sharedData: true });

const explore = (files: string, options: string) => `import pahlab
spec = pahlab.read_spectrum(${JSON.stringify(sharedPath(`data/spectra/${files}`))}, ${options})
model = pahlab.Model.from_yaml("classic")
model.explore(spec)`;

test('VV114: twelve segments are drawn and fitted together', async ({ notebook, workbench }) => {
  await notebook.open(explore('VV114/*.fits', 'instrument="jwst.miri.mrs.*", redshift=0.02007'));
  await workbench.button('Fit').click();
  await expect(workbench.status).toContainText('9,298 points');
  await expect(workbench.viewer.locator('.pahlab-Viewer-model')).toHaveCount(12);
  const colours = await workbench.viewer
    .locator('.pahlab-Viewer-data')
    .evaluateAll((paths) => paths.map((path) => getComputedStyle(path).stroke));
  expect([colours.length, new Set(colours).size]).toEqual([12, 2]);
  await expect(workbench.notices).not.toContainText('other data');
  await notebook.run('other = pahlab.Model.from_yaml("classic"); other.fit(spec)');
  const ratio = await notebook.evaluate<number>('model.fit_info["chi2"] / other.fit_info["chi2"]');
  expect(ratio).toBeCloseTo(1, 8);
});

test('Orion: 49,279 points are thinned, and a fit can be cancelled', async ({
  notebook,
  workbench,
}) => {
  await notebook.open(
    explore('orion_bar_SWS_with7023shape.ipac', 'instrument="iso.sws.aot1.speed4.*"'),
  );
  const path = await workbench.viewer.locator('.pahlab-Viewer-data').getAttribute('d');
  const { width } = (await workbench.viewer.boundingBox())!;
  expect(path!.split(',').length).toBeLessThan(5 * width);

  // Both clicks in one task, so that the fit cannot end between them.
  await workbench.root.evaluate((root) => {
    for (const command of ['fit', 'cancel']) {
      root.querySelector<HTMLElement>(`[data-command=${command}]`)!.click();
    }
  });
  await expect(workbench.notices).toContainText('cancelled');
  expect(await notebook.evaluate('model.fit_info')).toBeNull();

  await workbench.button('Fit').click();
  await expect(workbench.status).toContainText('49,279 points');
  await expect(workbench.notices).not.toContainText('other data');
  await expect(workbench.button('Cancel')).toBeHidden();
});
