import type { Locator } from '../../src/automaton/source.js';
import { readText } from '../../src/automaton/text-file.js';
import { jsonOutline, parseJson } from './json.js';
import { outlineLocator, TextFile } from './outline.js';
import { parseYaml } from './yaml.js';

function fromText(file: TextFile, isYaml: boolean): { value: unknown; locator: Locator } {
  if (!/\S/.test(file.text)) throw file.error(0, `${file.name} is empty.`);
  if (isYaml) {
    const { value, outline } = parseYaml(file);
    return { value, locator: outlineLocator(file, value, () => outline) };
  }
  const value = parseJson(file);
  return { value, locator: outlineLocator(file, value, () => jsonOutline(file)) };
}

/** Reads YAML if the name says so, and JSON otherwise. */
export const readDataFile = (path: string) => fromText(new TextFile(path, readText(path)), /\.ya?ml$/i.test(path));

const STRING = /"[^"\\\n]*(?:\\.[^"\\\n]*)*"?/.source;
const COMMENT = new RegExp(String.raw`${STRING}|(\/\/.*|\/\*[^]*?(?:\*\/|$))`, 'g');
const LAST_COMMA = new RegExp(String.raw`${STRING}|(,)(?=\s*[\]}])`, 'g');

/** JSON as people write settings: with comments and trailing commas. Spaces take their place, so that places stay true. */
export function readJsonWithComments(path: string): { value: unknown; locator: Locator } {
  const blank = (whole: string, extra?: string) => (extra ? whole.replace(/[^\n]/g, ' ') : whole);
  return fromText(new TextFile(path, readText(path).replace(COMMENT, blank).replace(LAST_COMMA, blank)), false);
}
