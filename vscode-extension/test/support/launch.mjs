// Starts VS Code with the packaged extension in a throwaway profile, and a browser that shows it.
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import net from 'node:net';
import os from 'node:os';
import path from 'node:path';
import readline from 'node:readline';
import { chromium } from 'playwright-core';
import { PATIENCE, START_PATIENCE, until } from './until.mjs';

/** Where scripts/test.sh puts VS Code and the package. */
export const CACHE = path.resolve(import.meta.dirname, '../../../.cache');
const VSCODE = process.env.DERIVEX_VSCODE ?? path.join(CACHE, 'vscode');

/** Nothing may pop up, type or move by itself while a test presses keys. */
const SETTINGS = {
  'chat.commandCenter.enabled': false,
  'editor.autoClosingBrackets': 'never',
  'editor.autoClosingQuotes': 'never',
  'editor.cursorBlinking': 'solid',
  'editor.minimap.enabled': false,
  'editor.occurrencesHighlight': 'off',
  'editor.quickSuggestions': { other: false, comments: false, strings: false },
  'editor.suggestOnTriggerCharacters': false,
  'extensions.autoCheckUpdates': false,
  'extensions.ignoreRecommendations': true,
  'files.autoSave': 'off',
  'files.hotExit': 'off',
  'files.watcherExclude': { '**': true },
  'git.enabled': false,
  'remote.autoForwardPorts': false,
  'telemetry.telemetryLevel': 'off',
  'terminal.integrated.enablePersistentSessions': false,
  'workbench.commandPalette.history': 0,
  'workbench.editor.empty.hint': 'hidden',
  'workbench.editor.languageDetection': false,
  'workbench.editorLargeFileConfirmation': 1024,
  'workbench.enableExperiments': false,
  'workbench.reduceMotion': 'on',
  'workbench.startupEditor': 'none',
  'workbench.tips.enabled': false,
  'workbench.welcomePage.walkthroughs.openOnInstall': false,
};

export async function launch(viewport = { width: 1200, height: 760 }) {
  const home = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'derivex-')));
  const cleanups = [() => fs.rmSync(home, { recursive: true, force: true, maxRetries: 20 })];
  const close = async () => {
    while (cleanups.length > 0) await cleanups.pop()();
  };
  try {
    const folder = path.join(home, 'project');
    fs.mkdirSync(folder);
    const socket = path.join(home, 'stagehand');
    const inHost = listenForStagehand(socket, cleanups);
    const address = await startServer(home, socket, cleanups);
    const browser = await chromium.launch({
      executablePath: findBrowser(),
      timeout: START_PATIENCE,
      args: ['--disable-gpu', '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1'],
    });
    cleanups.push(() => browser.close());
    const page = await browser.newPage({ viewport });
    page.setDefaultTimeout(PATIENCE);
    await page.goto(`${address}?folder=${encodeURIComponent(folder)}`, { timeout: START_PATIENCE });
    return { page, folder, inHost, close };
  } catch (error) {
    await close();
    throw error;
  }
}

function findBrowser() {
  const candidates = ['chromium', 'chromium-browser', 'google-chrome'].flatMap(name =>
    process.env.PATH.split(path.delimiter).map(folder => path.join(folder, name)),
  );
  const browser = process.env.DERIVEX_BROWSER ?? candidates.find(candidate => fs.existsSync(candidate));
  if (!browser) throw new Error('The tests need Chromium: put it on the PATH, or name it in DERIVEX_BROWSER.');
  return browser;
}

async function startServer(home, socket, cleanups) {
  const [data, extensions, config] = ['data', 'extensions', 'config.yaml'].map(name => path.join(home, name));
  fs.mkdirSync(path.join(data, 'User'), { recursive: true });
  fs.writeFileSync(path.join(data, 'User/settings.json'), JSON.stringify(SETTINGS));
  fs.writeFileSync(config, 'auth: none\n');
  // With no record of what is installed yet, VS Code adopts the folders that it finds.
  fs.cpSync(path.join(import.meta.dirname, 'stagehand'), path.join(extensions, 'derivex.stagehand-0.0.0'), {
    recursive: true,
  });

  const env = {
    ...process.env,
    HOME: home,
    XDG_CONFIG_HOME: home,
    XDG_DATA_HOME: home,
    EXTENSIONS_GALLERY: '{}',
    DERIVEX_STAGEHAND: socket,
  };
  // Run from VS Code's terminal, the server would hand over to that window.
  delete env.VSCODE_IPC_HOOK_CLI;
  const command = [
    path.join(VSCODE, 'out/node/entry.js'),
    `--config=${config}`,
    `--user-data-dir=${data}`,
    `--extensions-dir=${extensions}`,
  ];
  execFileSync(process.execPath, [...command, `--install-extension=${path.join(CACHE, 'derivex-test.vsix')}`], { env });

  const options = [
    'bind-addr=127.0.0.1:0',
    'disable-workspace-trust',
    'disable-update-check',
    'disable-telemetry',
    'disable-proxy',
  ];
  const server = spawn(process.execPath, [...command, ...options.map(option => `--${option}`)], {
    env,
    detached: true,
  });
  const exited = once(server, 'exit');
  cleanups.push(async () => {
    if (server.exitCode === null) process.kill(-server.pid, 'SIGKILL');
    await exited;
  });
  let output = '';
  for (const stream of [server.stdout, server.stderr])
    stream.on('data', chunk => {
      output += chunk;
    });
  const listening = /listening on (http:\S+)\s/;
  await until(() => output, listening, START_PATIENCE);
  return listening.exec(output)[1];
}

/** Returns a function that runs `(vscode, ...args) => …` in the extension host and gives its result. */
function listenForStagehand(socket, cleanups) {
  const waiting = new Map();
  let connection;
  let lastId = 0;
  const listener = net
    .createServer(accepted => {
      connection = accepted;
      readline
        .createInterface(accepted)
        .on('error', () => {})
        .on('line', line => {
          const answer = JSON.parse(line);
          waiting.get(answer.id)?.(answer);
        });
    })
    .listen(socket);
  cleanups.push(() => {
    connection?.destroy();
    listener.close();
  });

  return async (work, ...args) => {
    await until(() => connection !== undefined, true, START_PATIENCE);
    const id = ++lastId;
    const { value, error } = await new Promise(resolve => {
      setTimeout(resolve, PATIENCE, { error: `No answer to ${work}` }).unref();
      waiting.set(id, resolve);
      connection.write(`${JSON.stringify({ id, source: String(work), args })}\n`);
    });
    if (error) throw new Error(error);
    return value;
  };
}
