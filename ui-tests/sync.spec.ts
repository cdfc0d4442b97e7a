import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, needs, test, workbenchIn } from './harness/index.js';

needs();

const SETUP = `import pahlab, numpy as np
spec = pahlab.example_spectrum()
model = pahlab.Model.from_yaml("classic")
microns = spec.spectral_axis.to_value("um")`;

const statusOf = (name: string) => `str(model.features.loc["${name}"]["status"])`;

test('the page and the kernel stay the same', async ({ notebook, workbench, page }) => {
  await notebook.open(SETUP, 'spec.mask = microns > 24\nmodel.explore(spec)');

  await test.step('masked and ignored differ before the first fit', async () => {
    await expect(workbench.row('[SiII]')).toHaveAttribute('data-status', 'ignored');
    await expect(workbench.cell('[SiII]', 'status')).toHaveText(/^ignored \S.{10,}/);
    await expect(workbench.cell('[SiII]', 'power')).toHaveText('--');
    await workbench.row('[NeII]').getByRole('checkbox').uncheck();
    await expect(workbench.row('[NeII]')).toHaveAttribute('data-status', 'masked');
    await expect(workbench.mark('marker', '[NeII]')).toHaveAttribute('data-state', 'masked');
    expect(await notebook.evaluate(statusOf('[NeII]'))).toBe('masked');
  });

  await test.step('a fit in the page is in the next cell', async () => {
    await workbench.button('Fit').click();
    await expect(workbench.status).toContainText('χ² =');
    expect(await notebook.evaluate(statusOf('[SiII]'))).toBe('ignored');
    await expect(workbench.mark('component', 'PAH_6.2')).toHaveCount(1);
    await expect(workbench.mark('component', '[NeII]')).toHaveCount(0);
  });

  await test.step('an edit in Python shows after the cell', async () => {
    await notebook.run('model.features.loc["PAH_6.2"]["power"]["val"] = 1234');
    await expect(workbench.cell('PAH_6.2', 'power')).toHaveText('1234');
    await expect(workbench.status).toContainText('Out of date');
    await notebook.run('model.features.unmask_feature("[NeII]")');
    await expect(workbench.row('[NeII]').getByRole('checkbox')).toBeChecked();
  });

  await test.step('a bad edit is reported in both, and nothing overwrites it', async () => {
    const { stderr } = await notebook.run('model.features.loc["PAH_6.2"]["fwhm"]["val"] = -1');
    expect(stderr).toContain('PAH_6.2');
    await expect(workbench.root.getByRole('alert')).toContainText('PAH_6.2');
    await workbench.row('[NeII]').getByRole('checkbox').click();
    await expect(workbench.notices).toContainText('undone');
    await expect(workbench.row('[NeII]')).toHaveAttribute('data-status', 'active');
    await notebook.run('model.features.loc["PAH_6.2"]["fwhm"]["val"] = 0.2');
    await expect(workbench.root.getByRole('alert')).toHaveCount(0);
  });

  await test.step('a fit in Python shows, with a warning when it is of other data', async () => {
    await notebook.run('model.fit(pahlab.example_spectrum())');
    await expect(workbench.notices).toContainText('other data');
    await notebook.run('model.fit(spec)');
    await expect(workbench.notices).not.toContainText('other data');
  });

  await test.step('a reload brings the state back', async () => {
    const status = (await workbench.status.textContent())!;
    await notebook.reload();
    await expect(workbench.status).toHaveText(status);
    await workbench.cell('[NeII]', 'name').click();
    await page.keyboard.press('Space');
    await expect.poll(() => notebook.evaluate(statusOf('[NeII]'))).toBe('masked');
  });

  await test.step('the page says when the kernel is gone', async () => {
    await page.evaluate(() => jupyterapp.shell.currentWidget.sessionContext.restartKernel());
    await expect(workbench.root.getByRole('alert')).toContainText('do not reach Python');
  });
});

test('parts shown apart stay linked, and free what they hold', async ({ notebook, page }) => {
  const name = '<img src=x onerror=alert(1)>';
  const pack = `"${name}": {kind: dust_feature, wavelength: 6.22, fwhm: 0.19}`;
  writeFileSync(join(notebook.folder, 'one.yaml'), pack);
  const setup = SETUP.replace('classic', 'one.yaml');
  await notebook.open(`${setup}\nbench = model.explore(spec)`, 'bench.viewer', 'bench.table');
  const [plot, table] = [1, 2].map((cell) => workbenchIn(page.locator('.jp-Cell').nth(cell)));
  const countHooks = () =>
    notebook.evaluate<number>('len(get_ipython().events.callbacks["post_run_cell"])');

  await table.button('Fit').click();
  await expect(plot.mark('component', name)).toHaveCount(1);
  await table.cell(name, 'name').click();
  await expect(table.cell(name, 'name')).toHaveText(name);
  await expect(plot.mark('selected', name)).toHaveText(name);
  await expect(page.locator('.pahlab-Workbench img')).toHaveCount(0);

  const hooks = await countHooks();
  expect(page.workers()).toHaveLength(1);
  await notebook.command('notebook:clear-all-cell-outputs');
  await expect.poll(() => page.workers().length).toBe(0);
  await expect.poll(countHooks).toBe(hooks - 1);
});
