// Whether running a module could give a model, judged by its text and by that of all that it loads.
import { existsSync } from 'node:fs';
import { createRequire, isBuiltin } from 'node:module';
import path from 'node:path';
import { textIfReadable } from '../automaton/text-file.js';
import { ModuleResolver } from '../code/project/index.js';
import { specifiersIn } from '../code/project/modules.js';
import { foldersUpFrom } from './project-files.js';
import { DATA_KINDS, makesAModel } from './signs.js';

const MAKER = '(?:xstate\\d?|kripkit|(?:@dagrejs/)?(?:graphlib|dagre)[\\w-]*)';
const IS_A_MAKER = new RegExp(`^${MAKER}(?:/|$)`);
const DEPENDS_ON_A_MAKER = new RegExp(`"${MAKER}"\\s*:`);
const NAMES_A_KIND = new RegExp(`(?:['"\`]|kind: *)(?:${DATA_KINDS.join('|')})\\b`);
/** The keys of a config, a spec or a data model. Only the export that is asked for is taken for one of these. */
const HAS_A_KEY =
  /(?:^|[{,])\s*['"]?(?:states|on|model|transitions)['"]?\s*[:,}]|\.(?:states|on|model|transitions) = /m;
const HAS_A_DEFAULT = /export\s+default|\bdefault\s*[,}]|\bexports\b/;
const DATA_FILE = /['"`]([^'"`\n]{0,300}\.(?:json|ya?ml))['"`]/g;

/** Whether a module hands on what it takes from `specifier` as it is. */
function reexports(text: string, specifier: string): boolean {
  const quoted = `['"]${specifier.replace(/[^\w]/g, '\\$&')}['"]`;
  const direct = `export\\s*(?:\\*|\\{)[^;'"]*from\\s*${quoted}|exports(?:\\.\\w+)?\\s*=\\s*require\\(${quoted}\\)(?![\\w.]*\\()`;
  if (new RegExp(direct).test(text)) return true;
  const [, imported, required] =
    new RegExp(`import([^;'"]*)from\\s*${quoted}|(?:const|let|var)([^;'"=]*)=\\s*require\\(${quoted}`).exec(text) ?? [];
  const names = (imported ?? required ?? '').match(/\w+/g)?.join('|');
  const handedOn = `(?:export\\s+default|export\\s+const[^=\\n]*=|exports(?:\\.\\w+)?\\s*=)\\s*(?:${names})(?:\\.\\w+)*\\s*(?:;|$)|(?:export|exports\\s*=)\\s*\\{[^}]*\\b(?:${names})\\s*(?:[,}]|as )`;
  return names !== undefined && new RegExp(handedOn, 'm').test(text);
}

/** Whether an installed package is built on a maker of models, as a library of machines is. */
function isPackageOfModels(from: string, specifier: string): boolean {
  const name = /^(?:@[^/]+\/)?[^/]+/.exec(specifier)?.[0] ?? specifier;
  const manifests = foldersUpFrom(path.dirname(from)).map((each) =>
    path.join(each, 'node_modules', name, 'package.json'),
  );
  const manifest = manifests.find((each) => existsSync(each));
  if (manifest === undefined) return false;
  if (DEPENDS_ON_A_MAKER.test(textIfReadable(manifest))) return true;
  try {
    return makesAModel(textIfReadable(createRequire(from).resolve(specifier)));
  } catch {
    return false;
  }
}

/** The data files that a module seems to read by itself. */
function dataFilesOf(file: string, text: string): string[] {
  const names = /\breadFile/.test(text) ? Array.from(text.matchAll(DATA_FILE), (match) => match[1]!) : [];
  return names.flatMap((name) => [path.join(path.dirname(file), name), path.resolve(name)]);
}

export function showsSignOfAModel(entry: string, isExportNamed: boolean): boolean {
  const resolver = new ModuleResolver();
  const keysCount = isExportNamed || HAS_A_DEFAULT.test(textIfReadable(entry));
  const files = new Set([path.resolve(entry)]);
  for (const file of files) {
    const text = textIfReadable(file);
    if (makesAModel(text) || NAMES_A_KIND.test(text) || (keysCount && HAS_A_KEY.test(text))) return true;
    for (const data of dataFilesOf(file, text)) files.add(data);
    for (const specifier of specifiersIn(text).filter((each) => !isBuiltin(each))) {
      if (IS_A_MAKER.test(specifier)) return true;
      const imported = resolver.resolve(file, specifier);
      if (imported !== undefined) files.add(imported);
      else if (reexports(text, specifier) || isPackageOfModels(file, specifier)) return true;
    }
  }
  return false;
}
