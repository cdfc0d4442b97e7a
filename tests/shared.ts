// Real data and reference results, which live beside the checkout and are never copied into it.
import { existsSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { describe, test } from 'vitest';

export const sharedPath = (path: string) =>
  fileURLToPath(new URL(`../../shared/${path}`, import.meta.url));

/** A suite that needs ../shared: without it, it skips loudly, or fails when CI is set. */
export function describeShared(name: string, suite: () => void) {
  if (existsSync(sharedPath('data'))) return describe(name, suite);
  if (process.env.CI) throw new Error(`"${name}" needs ../shared/data, which is missing.`);
  console.warn(`SKIPPED: "${name}" needs ../shared/data, which is missing.`);
  return describe(name, () => test.skip('needs ../shared/data'));
}
