// A workbench as a user finds it.
import type { Locator, Page } from '@playwright/test';

export function workbenchIn(scope: Page | Locator) {
  const root = scope.locator('.pahlab-Workbench');
  const grid = root.getByRole('grid', { name: 'Features' });
  const viewer = root.getByRole('img', { name: 'Spectrum' });
  const row = (name: string) => grid.locator(`tr[data-name=${JSON.stringify(name)}]`);
  return {
    root,
    grid,
    viewer,
    row,
    cell: (name: string, column: string) => row(name).locator(`[data-column=${column}]`),
    button: (name: string) => root.getByRole('button', { name, exact: true }),
    status: root.getByRole('status').first(),
    notices: root.locator('.pahlab-Status-notices').first(),
    /** A `component`, `marker` or `selected` of one feature. */
    mark: (type: string, name: string) =>
      viewer.locator(`.pahlab-Viewer-${type}[data-feature=${JSON.stringify(name)}]`),
  };
}
