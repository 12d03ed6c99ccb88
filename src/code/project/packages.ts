// The project's own packages: `#name` in a manifest's imports, and the members of a workspace, built or not.
import { existsSync, readdirSync } from 'node:fs';
import path from 'node:path';
import { cached } from '../../automaton/lazy.js';
import { isRecord } from '../../automaton/records.js';
import { sourceFileAt } from './files.js';
import { readSettings } from './tsconfig.js';

type Manifest = Record<string, unknown>;

const BUILT = /^(\.\/)?(dist|lib|build|out|esm?|cjs)(\/(esm?|cjs|types))?\//;
const DEEPEST_MEMBER = 4;

const settingsIn = (folder: string, name: string) =>
  existsSync(path.join(folder, name)) ? readSettings(path.join(folder, name)) : undefined;

function foldersFrom(folder: string): string[] {
  return [folder, ...(path.dirname(folder) === folder ? [] : foldersFrom(path.dirname(folder)))];
}

/** Every file that an entry names, under any condition. */
const targetsOf = (entry: unknown): string[] =>
  typeof entry === 'string'
    ? [entry]
    : Object(entry) === entry
      ? Object.values(entry as object).flatMap(targetsOf)
      : [];

/** The files that a table of `imports` or `exports` gives for a name. The longest pattern comes first. */
function mapped(table: unknown, name: string): string[] {
  const entries = Object.entries(isRecord(table) ? table : {}).sort(([a], [b]) => b.length - a.length);
  return entries.flatMap(([pattern, entry]) => {
    const [before = '', after] = pattern.split('*');
    if (after === undefined) return pattern === name ? targetsOf(entry) : [];
    const middle =
      name.startsWith(before) && name.endsWith(after) && name.slice(before.length, name.length - after.length);
    return middle ? targetsOf(entry).map((target) => target.replaceAll('*', middle)) : [];
  });
}

/** The folders that a pattern of a workspace names. */
function foldersMatching(folder: string, [first, ...rest]: readonly string[], depth = 0): string[] {
  if (first === undefined) return [folder];
  if (!first.includes('*')) return foldersMatching(path.join(folder, first), rest, depth);
  const [before = '', after = ''] = first.split(/\*+/);
  const inner = (existsSync(folder) && depth < DEEPEST_MEMBER ? readdirSync(folder, { withFileTypes: true }) : [])
    .filter((entry) => entry.isDirectory() && !/^(\.|node_modules$)/.test(entry.name))
    .filter(({ name }) => name.startsWith(before) && name.endsWith(after))
    .map(({ name }) => path.join(folder, name));
  return inner.flatMap((one) => [
    ...foldersMatching(one, rest, depth + 1),
    ...(first === '**' ? foldersMatching(one, [first, ...rest], depth + 1) : []),
  ]);
}

export class OwnPackages {
  private readonly manifests = new Map<string, Manifest | undefined>();
  private readonly members = new Map<string, Map<unknown, string>>();

  resolve(from: string, specifier: string): string | undefined {
    const folders = foldersFrom(path.dirname(from));
    const own = folders.find((folder) => this.manifestIn(folder));
    if (specifier.startsWith('#')) return own && this.first(own, mapped(this.manifestIn(own)!.imports, specifier));
    const [, name, rest = ''] = /^((?:@[^/]+\/)?[^/]+)(\/.*)?$/.exec(specifier) ?? [];
    const home = folders.map((folder) => this.membersOf(folder).get(name)).find(Boolean);
    if (home === undefined) return undefined;
    const { exports, source, module, main } = this.manifestIn(home)!;
    const hasTable = isRecord(exports) && Object.keys(exports).some((key) => key.startsWith('.'));
    const named = hasTable ? mapped(exports, `.${rest}`) : rest ? [] : targetsOf(exports);
    return this.first(home, [
      ...named,
      ...(rest ? [`.${rest}`] : targetsOf([source, module, main])),
      `src${rest}`,
      `.${rest}`,
    ]);
  }

  /** A source file counts before what was built from it. */
  private first(home: string, targets: readonly string[]): string | undefined {
    const sources = targets.map((one) =>
      BUILT.test(one) ? one.replace(BUILT, 'src/').replace(/(\.d)?\.[cm]?[jt]s$/, '') : one,
    );
    return [...sources, ...targets]
      .filter((one) => !/\.d\.[cm]?ts$/.test(one))
      .map((one) => sourceFileAt(path.resolve(home, one)))
      .find(Boolean);
  }

  private manifestIn(folder: string): Manifest | undefined {
    return cached(this.manifests, folder, () => {
      try {
        const manifest: unknown = JSON.parse(settingsIn(folder, 'package.json') ?? 'null');
        return isRecord(manifest) ? manifest : undefined;
      } catch {
        return undefined;
      }
    });
  }

  private membersOf(folder: string): Map<unknown, string> {
    return cached(this.members, folder, () => {
      const { workspaces } = this.manifestIn(folder) ?? {};
      const [, list = ''] =
        /^packages:.*\n((?:[ \t#-].*\n?|\r?\n)*)/m.exec(settingsIn(folder, 'pnpm-workspace.yaml') ?? '') ?? [];
      const patterns = [
        ...targetsOf(isRecord(workspaces) ? workspaces.packages : workspaces),
        ...Array.from(list.matchAll(/^\s*-\s*["']?([^"'#\s]+)/gm), ([, pattern]) => pattern!),
      ];
      const homes = patterns.flatMap((pattern) =>
        pattern.startsWith('!') ? [] : foldersMatching(folder, pattern.split('/')),
      );
      return new Map(homes.flatMap((home) => (this.manifestIn(home) ? [[this.manifestIn(home)!.name, home]] : [])));
    });
  }
}
