import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { expect, needs, test, workbenchIn } from './harness/index.js';

needs();

const SETUP = `import pahlab
spec = pahlab.example_spectrum()
one, two = pahlab.Model.from_yaml("classic"), pahlab.Model.from_yaml("classic")`;

test('commands and settings reach the right workbench', async ({ notebook, page }) => {
  await notebook.open(SETUP, 'one.explore(spec)');
  const [one, two] = [1, 2].map((i) => workbenchIn(page.locator('.jp-Cell').nth(i)));
  const ask = (question: 'isEnabled' | 'isToggled', ...ids: string[]) =>
    page.evaluate(
      ([question, ids]) => ids.map((id) => jupyterapp.commands[question](`pahlab:${id}`)),
      [question, ids] as const,
    );
  const fitted = () => notebook.evaluate('[bool(m.fit_info) for m in (one, two)]');
  const TOGGLES = ['auto-refit', 'log-wavelength', 'rest-frame', 'nu-f-nu', 'percent-residuals'];

  await test.step('settings apply to the next workbench', async () => {
    await expect(one.viewer).toBeVisible();
    await notebook.setSettings('pahlab:settings', {
      autoRefit: false,
      wavelengthScale: 'linear',
      frame: 'rest',
      fluxForm: 'nuFnu',
      residuals: 'percent',
      instrument: 'spitzer.irs.*.[12]',
      pack: 'clasic',
    });
    expect(await ask('isToggled', ...TOGGLES)).toEqual([true, true, false, false, false]);
    await page.evaluate(() => {
      const { content, model } = jupyterapp.shell.currentWidget;
      model.sharedModel.addCell({ cell_type: 'code', source: 'two.explore(spec)' });
      content.activeCellIndex = 2;
    });
    await notebook.command('notebook:run-cell');
    await expect(two.viewer).toBeAttached();
    expect(await ask('isToggled', ...TOGGLES)).toEqual([false, false, true, true, true]);
    await two.row('[NeII]').getByRole('checkbox').uncheck();
    await expect(two.row('[NeII]')).toHaveAttribute('data-status', 'masked');
    expect(await fitted()).toEqual([false, false]);
  });

  await test.step('the palette acts on the one used last', async () => {
    await one.cell('PAH_6.2', 'name').click();
    expect(await ask('isEnabled', 'fit', 'undo', 'zoom-to-feature')).toEqual([true, false, true]);
    await notebook.command('apputils:activate-command-palette');
    await page.keyboard.type('pahlab fit');
    await page.locator('.lm-CommandPalette-item[data-command="pahlab:fit"]').click();
    await expect(one.status).toContainText('χ² =');
    expect(await fitted()).toEqual([true, false]);
    await two.cell('PAH_6.2', 'name').click();
    await notebook.command('pahlab:undo');
    await expect(two.row('[NeII]')).toHaveAttribute('data-status', 'active');
    expect(await notebook.evaluate('str(two.features.loc["[NeII]"]["status"])')).toBe('active');
    expect(await fitted()).toEqual([true, false]);
  });

  await test.step('a document starts from the settings, and takes the commands', async () => {
    await notebook.run(`from astropy.table import QTable
QTable({"wavelength": spec.spectral_axis.to("um"), "flux": spec.flux}).write("s.ecsv")`);
    await notebook.command('docmanager:open', {
      path: notebook.pathOf('s.ecsv'),
      factory: 'pahlab',
    });
    const form = page.locator('.pahlab-Open');
    await expect(form.getByLabel('Instrument')).toHaveValue('spitzer.irs.*.[12]');
    expect(await ask('isEnabled', 'fit', 'export-pack', 'zoom-in')).toEqual([false, false, false]);
    await form.getByLabel('Redshift').fill('0');
    await page.keyboard.press('Enter');
    await expect(form.getByRole('alert')).toContainText("did you mean 'classic'");
    await form.getByLabel('Science pack').fill('classic');
    await page.keyboard.press('Enter');
    await expect(workbenchIn(page.locator('.pahlab-Document')).viewer).toBeVisible();
    expect(await ask('isToggled', ...TOGGLES)).toEqual([false, false, true, true, true]);
    await notebook.command('pahlab:export-pack');
    expect(existsSync(join(notebook.folder, 's_pahlab.yaml'))).toBe(true);
  });
});
