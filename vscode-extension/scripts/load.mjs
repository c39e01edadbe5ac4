import { build } from 'esbuild';
import { createRequire } from 'node:module';
import path from 'node:path';

export const ROOT = path.resolve(import.meta.dirname, '..');

/** A TypeScript module of the extension. It fails to load if it needs VS Code. */
export async function load(file) {
  const options = { bundle: true, write: false, platform: 'node', packages: 'external' };
  const { outputFiles } = await build({ ...options, entryPoints: [path.join(ROOT, file)] });
  const module = { exports: {} };
  new Function('module', 'require', outputFiles[0].text)(module, createRequire(import.meta.url));
  return module.exports;
}
