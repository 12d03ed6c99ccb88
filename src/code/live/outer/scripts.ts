// The scripts that are running in this thread, as their loaders compiled them.
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { once } from '../../../automaton/lazy.js';
import { type FunctionInternals, loadedScripts, type ScriptInfo, textOfScript } from './debugger.js';
import { parse } from './syntax.js';
import { Variables } from './variables.js';

const pathOf = (url: string) => (url.startsWith('file:') ? fileURLToPath(url) : url).replaceAll('\\', '/');

/** kripkit's own code, bundled or not. Where it is linked or tested, it is not under `node_modules`. */
const ownFolders = once(() => {
  const [, root, folder] = /^(.*)\/(dist|src)\//.exec(pathOf(import.meta.url)) ?? [];
  return (folder === 'src' ? ['src', 'adapters'] : ['dist']).map((each) => `${root}/${each}/`);
});

export class Script {
  readonly file: string;
  /** `node` for Node's own, and undefined for the project's. */
  readonly package: string | undefined;
  readonly text = once(() => textOfScript(this.info) ?? '');
  /** Undefined if it cannot be parsed. */
  readonly variables = once(() => {
    const program = this.text() === '' ? undefined : parse(this.text(), this.info.isModule);
    return program && new Variables(program, this.package === undefined);
  });
  private readonly lineStarts = once(() => [
    0,
    ...Array.from(this.text().matchAll(/\r\n|[\n\r\u2028\u2029]/g), (end) => end.index + end[0].length),
  ]);

  constructor(private readonly info: ScriptInfo) {
    this.file = pathOf(info.url);
    this.package = this.file.startsWith('node:')
      ? 'node'
      : ownFolders().some((folder) => this.file.startsWith(folder))
        ? 'kripkit'
        : /.*\/node_modules\/((?:@[^/]+\/)?[^/]+)/.exec(this.file)?.[1];
  }

  positionOf({ lineNumber, columnNumber = 0 }: NonNullable<FunctionInternals['location']>): number {
    const line = lineNumber - this.info.startLine;
    return this.lineStarts()[line]! + columnNumber - (line === 0 ? this.info.startColumn : 0);
  }

  /** Whether a specifier may name it, by way of whatever aliases. */
  answersTo(specifier: string): boolean {
    const stem = (file: string) => path.posix.basename(file.replace(/(\/index)?\.[cm]?[jt]sx?$/, ''));
    return stem(specifier) === stem(this.file);
  }
}

const scripts = new WeakMap<ScriptInfo, Script>();

export function scriptWithId(id: string): Script | undefined {
  const info = loadedScripts().get(id);
  if (info && !scripts.has(info)) scripts.set(info, new Script(info));
  return info && scripts.get(info);
}

/** The project's own files, each as it was last loaded. */
export function projectScripts(): Script[] {
  const all = Array.from(loadedScripts().keys(), (id) => scriptWithId(id)!);
  const own = all.filter((script) => script.package === undefined && path.isAbsolute(script.file));
  return [...new Map(own.map((script) => [script.file, script])).values()];
}
