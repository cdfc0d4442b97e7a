// npm run setup: installs what the checkout needs, and builds everything.
import { install } from './tools/install.mjs';
import { buildCommand, main, run } from './tools/project.mjs';

await main(async () => {
  await install();
  run(buildCommand());
});
