// npm run format: rewrites all code in the project's style.
import { install } from './tools/install.mjs';
import { main, nodeTool, pythonTool, run } from './tools/project.mjs';

await main(async () => {
  await install();
  run([...nodeTool('prettier'), '--write', '--list-different', '.']);
  run([...pythonTool('ruff'), 'check', '--select=I', '--fix', '.']);
  run([...pythonTool('ruff'), 'format', '.']);
});
