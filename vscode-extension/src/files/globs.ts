/** VS Code's ways to write globs, in the server's terms. No dependency on VS Code. */

/** The value of `files.exclude` or `search.exclude`. */
export type ExcludeSetting = Record<string, boolean | { when?: string } | undefined>;

/** The globs in a field of the view. Commas part them, except inside braces and brackets. */
export function typedGlobs(text: string): string[] {
  return (text.match(/(?:\{[^}]*\}|\[[^\]]*\]|[^,])+/g) ?? [])
    .map(glob => glob.trim().replaceAll('\\', '/').replace(/\/+$/, ''))
    .filter(glob => glob !== '' && glob !== '.')
    .map(glob => (/^\.[^./]/.test(glob) ? `*${glob}` : glob));
}

/** The globs that a setting turns on. There, a glob starts at the workspace folder unless it says otherwise. */
export function settingGlobs(setting: ExcludeSetting): string[] {
  return Object.keys(setting)
    .filter(glob => setting[glob] === true)
    .map(glob => `./${glob.replace(/^\.?\//, '').replace(/\/+$/, '')}`);
}

/**
 * The files whose presence beside the file `name` excludes it, by rules such as "hide `*.js` when there is
 * `$(basename).ts`". Only rules for an extension at any depth are understood.
 */
export function excludingSiblings(name: string, setting: ExcludeSetting): string[] {
  return Object.entries(setting).flatMap(([glob, rule]) => {
    const ending = /^\*\*\/\*(\.[\w.]+)$/.exec(glob)?.[1];
    if (typeof rule !== 'object' || !rule.when || !ending || !name.endsWith(ending)) return [];
    return [rule.when.replace('$(basename)', () => name.slice(0, name.lastIndexOf('.')))];
  });
}
