import { existsSync } from 'node:fs';
import { readText } from '../automaton/text-file.js';

/** What a module needs in order to look around as it loads, or to have a variable that changes. */
const SIGNS =
  /\b(typeof|Date|random|process|import\.meta|window|document|navigator|global(This)?|self|\w+Storage|performance|crypto|require|let|var)\b|from\s+['"](?!xstate['"/]|kripkit['"])/;

/** False only where the text of the files shows that all they work out as they load is the same wherever they run. */
export function mayTakeFromSurroundings(files: readonly string[]): boolean {
  return files.some((file) => !existsSync(file) || SIGNS.test(readText(file)));
}
