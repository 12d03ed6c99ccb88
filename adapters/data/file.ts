import type { Locator } from '../../src/automaton/source.js';
import { readText } from '../../src/automaton/text-file.js';
import { jsonOutline, parseJson } from './json.js';
import { outlineLocator, TextFile } from './outline.js';
import { parseYaml } from './yaml.js';

/** Reads YAML if the name says so, and JSON otherwise. */
export function readDataFile(path: string): { value: unknown; locator: Locator } {
  const file = new TextFile(path, readText(path));
  if (!/\S/.test(file.text)) throw file.error(0, `${file.name} is empty.`);
  if (/\.ya?ml$/i.test(path)) {
    const { value, outline } = parseYaml(file);
    return { value, locator: outlineLocator(file, value, () => outline) };
  }
  const value = parseJson(file);
  return { value, locator: outlineLocator(file, value, () => jsonOutline(file)) };
}
