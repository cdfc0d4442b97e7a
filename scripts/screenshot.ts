// Makes the README's picture, from the synthetic example spectrum.
import { mkdirSync } from 'node:fs';
import { dirname } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, needs, test } from '../ui-tests/harness/index.js';

needs();

const PICTURE = fileURLToPath(new URL('../docs/images/workbench.png', import.meta.url));

test('docs/images/workbench.png', async ({ notebook, workbench, page }) => {
  await notebook.open(`import pahlab
pahlab.Model.from_yaml("classic").explore(pahlab.example_spectrum())`);
  await workbench.button('Fit').click();
  await expect(workbench.status).toContainText('χ² =');
  await workbench.cell('PAH_11.3b', 'name').click();
  await page.mouse.move(0, 0);
  await expect(workbench.root.locator('[data-pending=true]')).toHaveCount(0);
  mkdirSync(dirname(PICTURE), { recursive: true });
  await workbench.root.screenshot({ path: PICTURE });

  // A palette keeps the file small. Pillow comes with matplotlib.
  await notebook.run(`from PIL import Image
path = ${JSON.stringify(PICTURE)}
Image.open(path).convert("RGB").quantize(256, Image.Quantize.MAXCOVERAGE, kmeans=2).save(path, optimize=True)`);
});
