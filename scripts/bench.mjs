// npm run bench [-- arguments]: sets up, then runs the benchmark.
import { install } from './tools/install.mjs';
import { buildCommand, main, run } from './tools/project.mjs';

await main(async () => {
  await install();
  run(buildCommand('node', 'lib'));
  run([process.execPath, 'bench/run.mjs', ...process.argv.slice(2)]);
});
