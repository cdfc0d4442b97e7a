// npm run bench [-- arguments]: sets up, then times the engine and the page.
import { install } from './tools/install.mjs';
import { buildCommand, main, nodeTool, run } from './tools/project.mjs';

await main(async () => {
  await install();
  run(buildCommand());
  run([process.execPath, 'bench/run.mjs', ...process.argv.slice(2)]);
  // Without Chromium it skips, and says so.
  run([...nodeTool('@playwright/test', 'playwright'), 'test', '--config', 'bench/page.config.ts']);
});
