import { existsSync } from 'node:fs';
import path from 'node:path';
import { readHandWritten } from '../../adapters/hand-written/index.js';
import { mayHoldCharts, readCharts } from '../../adapters/xstate/source/index.js';
import { cached } from '../automaton/lazy.js';
import type { Model } from '../automaton/model.js';
import { readText, textIfReadable } from '../automaton/text-file.js';
import { isScript, readSettings } from '../code/project/index.js';
import { isOwnCode, mayHoldHandWritten } from './hand-written-signs.js';
import { filesIn, foldersUpFrom, slashed } from './project-files.js';

export const isSourceFile = (file: string): boolean => isScript(file) && !/\.d\.[cm]?ts$|\.min\.js$/.test(file);

/** Tests provide what the product does not. */
const TEST = /\.(test|spec|stories|cy|verify)\.\w+$|(^|\/)(__\w+__|tests?|e2e|cypress)\//;
const textsByRun = new WeakMap<object, Map<string, Map<string, string>>>();

/** The source files of a package, each with its text. */
function textsIn(folder: string): Map<string, string> {
  const files = filesIn(folder).filter((file) => isSourceFile(file) && !TEST.test(slashed(folder, file)));
  return new Map(files.map((file) => [file, readSettings(file) ?? '']));
}

function packageOf(file: string): string {
  const folder = path.dirname(path.resolve(file));
  return foldersUpFrom(folder).find((each) => existsSync(path.join(each, 'package.json'))) ?? folder;
}

/** A file's charts, with what its package provides them. One `run` reads each package once. */
export function chartsOfFile(file: string, run: object = {}): Model[] {
  const home = packageOf(file);
  if (!textsByRun.has(run)) textsByRun.set(run, new Map());
  return readCharts(file, () => cached(textsByRun.get(run)!, home, () => textsIn(home)));
}

/** A quick test that spares parsing most files. */
export const mayHoldModels = (text: string): boolean => mayHoldCharts(text) || mayHoldHandWritten(text);

/** The charts of one file of a folder. None of its code is run. */
export const chartsInSource = (file: string, run?: object): Model[] =>
  mayHoldCharts(readText(file)) ? chartsOfFile(file, run) : [];

/** Whether a file that was found in `folder` is searched for hand-written machines. */
export function isSearched(file: string, folder = packageOf(file)): boolean {
  const text = isScript(file) ? textIfReadable(file) : '';
  return mayHoldHandWritten(text) && isOwnCode(slashed(folder, file), text);
}

/** What is plainly a hand-written machine in one file of a folder. */
export const handWrittenInSource = (file: string, folder?: string): Model[] =>
  isSearched(file, folder) ? readHandWritten(file, { isSearching: true }) : [];
