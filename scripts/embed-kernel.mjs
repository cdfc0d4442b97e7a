// Compiles the SIMD kernel and writes its bytes into a module, because the engine cannot read files.
import { createHash } from 'node:crypto';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';

const OPTIONS = { optimizeLevel: 3, runtime: 'stub', enable: 'simd', noAssert: true };

const source = readFileSync(new URL('../assembly/kernel.ts', import.meta.url), 'utf8');
const target = new URL('../src/engine/numerics/kernel.generated.ts', import.meta.url);
const stamp = `// ${createHash('sha256')
  .update(JSON.stringify([source, OPTIONS]))
  .digest('hex')}\n`;

// Loading the compiler takes seconds, so it is skipped while the source is unchanged.
if (!existsSync(target) || !readFileSync(target, 'utf8').startsWith(stamp)) {
  const { default: asc } = await import('assemblyscript/asc');
  const { error, binary, stderr } = await asc.compileString(source, OPTIONS);
  if (error) throw new Error(`assembly/kernel.ts does not compile:\n${stderr}`);
  writeFileSync(target, `${stamp}export const KERNEL_BYTES: number[] = [${binary.join()}];\n`);
}
