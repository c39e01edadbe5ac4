import { execFile } from 'node:child_process';
import * as fs from 'node:fs/promises';
import * as os from 'node:os';
import * as path from 'node:path';
import { promisify } from 'node:util';

const NAME = process.platform === 'win32' ? 'derivex.exe' : 'derivex';

/** The server to run: the one in the setting, else the bundled one, else the one on the PATH. */
export async function findBinary(configured: string, extensionPath: string): Promise<string> {
  if (configured) {
    const binary = configured.replace(/^~(?=[\\/])/, () => os.homedir());
    const fault = await faultOf(binary);
    if (fault) throw new Error(`${binary} ${fault}. Correct or empty the setting derivex.serverPath.`);
    return binary;
  }
  const bundled = path.join(extensionPath, 'bin', NAME);
  // A package made on Windows has no permission bits. If this fails, so does the check that follows.
  await fs.chmod(bundled, 0o755).catch(() => undefined);
  const fault = await faultOf(bundled);
  if (!fault) return bundled;
  if (!(await faultOf(NAME))) return NAME;
  throw new Error(
    `the bundled server ${fault}, and there is none on the PATH. ` +
      'Run "make install" in the Derivex sources on this machine, or set derivex.serverPath.',
  );
}

async function faultOf(binary: string): Promise<string | undefined> {
  try {
    const { stdout } = await promisify(execFile)(binary, ['--version'], { timeout: 60_000 });
    return stdout.startsWith('derivex') ? undefined : 'is not the Derivex server';
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'ENOENT' ? 'was not found' : 'does not run on this machine';
  }
}
