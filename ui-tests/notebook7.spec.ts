import { expect, needs, test } from './harness/index.js';

needs();

test('the workbench fits and saves in Notebook 7', async ({ notebook, workbench, page }) => {
  notebook.application = 'Notebook 7';
  await notebook.open(`import pahlab
spec = pahlab.example_spectrum()
model = pahlab.Model.from_yaml("classic")
model.explore(spec)`);
  expect(await page.evaluate(() => jupyterapp.name)).toBe('Jupyter Notebook');

  await workbench.button('Fit').click();
  await expect(workbench.status).toContainText('χ² =');
  await notebook.command('pahlab:save');
  await expect(workbench.notices).toContainText('Saved');
  await workbench.button('Save').click();
  await page.locator('.jp-Dialog button', { hasText: 'Overwrite' }).click();
  await expect(workbench.notices).toContainText('Saved');

  await notebook.run(`import glob
saved = pahlab.Model.from_saved(*glob.glob("*_pahlab.ecsv"))
fresh = pahlab.Model.from_yaml("classic")
fresh.fit(spec, verbose=False)`);
  const [shown, saved, fresh] = await notebook.evaluate<number[]>(
    '[float(m.features.loc["PAH_6.2"]["power"]["val"]) for m in (model, saved, fresh)]',
  );
  expect(saved).toBe(shown);
  expect(shown / fresh).toBeCloseTo(1, 8);
});
