// Bundles the extension and packs it with a server. It is put together in a temporary folder,
// so that only what is listed here ships.
import { createVSIX } from '@vscode/vsce';
import { build } from 'esbuild';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { keybindings } from './keybindings.mjs';

const [binary, vsix] = process.argv.slice(2, 4).map(argument => path.resolve(argument));
const target = process.argv[4];
const root = path.resolve(import.meta.dirname, '..');
const stage = fs.mkdtempSync(path.join(os.tmpdir(), 'derivex-vsix-'));
const copy = (from, to = from) =>
  fs.cpSync(path.resolve(root, from), path.join(stage, to), { recursive: true, dereference: true });

/** The licences of the packages that went into a bundle, which have to travel with it. */
function notices(inputs) {
  const folders = Object.keys(inputs).map(input => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(input)?.[0]);
  return [...new Set(folders)]
    .filter(Boolean)
    .sort()
    .map(folder => {
      const licence = fs.readdirSync(path.join(root, folder)).find(name => /^licen[cs]e/i.test(name));
      return `${path.basename(folder)}\n\n${fs.readFileSync(path.join(root, folder, licence), 'utf8')}`;
    })
    .join('\n\n');
}

try {
  const common = { absWorkingDir: root, bundle: true, minify: true, logLevel: 'warning' };
  const { metafile } = await build({
    ...common,
    entryPoints: ['src/extension.ts'],
    outdir: path.join(stage, 'dist'),
    platform: 'node',
    target: 'node20',
    external: ['vscode'],
    loader: { '.html': 'text' },
    metafile: true,
  });
  const pages = await build({
    ...common,
    entryPoints: [
      'webview/explorer/explorer.ts',
      'webview/explorer/explorer.css',
      'webview/find/find.ts',
      'webview/find/find.css',
      'node_modules/@vscode/codicons/dist/codicon.css',
    ],
    entryNames: '[name]',
    loader: { '.ttf': 'file' },
    metafile: true,
    outdir: path.join(stage, 'dist/webview'),
  });

  const manifest = JSON.parse(fs.readFileSync(path.join(root, 'package.json'), 'utf8'));
  manifest.contributes.keybindings.push(...keybindings);
  const shipped = { ...manifest, dependencies: undefined, devDependencies: undefined };
  fs.writeFileSync(path.join(stage, 'package.json'), JSON.stringify(shipped, null, 2));
  fs.writeFileSync(path.join(stage, '.vscodeignore'), '.vscodeignore\n');
  fs.writeFileSync(path.join(stage, 'NOTICES.txt'), notices({ ...metafile.inputs, ...pages.metafile.inputs }));
  // A release names the licences of the server's own libraries too.
  if (process.env.DERIVEX_NOTICES) copy(process.env.DERIVEX_NOTICES, 'bin/NOTICES.txt');
  // vsce takes a README's pictures only from the web. In the package, the walkthrough shows them.
  const readme = fs.readFileSync(path.join(root, 'README.md'), 'utf8');
  fs.writeFileSync(path.join(stage, 'README.md'), readme.replace(/^!\[.*\n\n/gm, ''));
  for (const { media } of manifest.contributes.walkthroughs[0].steps) {
    if (media.image) copy(`../docs/images/${path.basename(media.image)}`, media.image);
  }
  copy('media/icon.png');
  copy('walkthrough');
  copy('language');
  copy('../LICENSE', 'LICENSE.txt');
  copy(binary, binary.endsWith('.exe') ? 'bin/derivex.exe' : 'bin/derivex');

  fs.mkdirSync(path.dirname(vsix), { recursive: true });
  await createVSIX({ cwd: stage, packagePath: vsix, target, dependencies: false, allowMissingRepository: true });
} finally {
  fs.rmSync(stage, { recursive: true, force: true });
}
