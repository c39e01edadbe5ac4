import fs from 'node:fs';
import path from 'node:path';
import { ROOT } from '../../scripts/load.mjs';

export const manifest = JSON.parse(fs.readFileSync(path.join(ROOT, 'package.json'), 'utf8'));

/** A range from `[line, character, endLine, endCharacter]`. */
export function range(line, character, endLine, endCharacter) {
  return { start: { line, character }, end: { line: endLine, character: endCharacter } };
}
