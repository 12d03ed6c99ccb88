import { KripkitError } from '../automaton/errors.js';
import { displayPath } from '../automaton/source.js';
import { readText } from '../automaton/text-file.js';
import type { WrittenFormula } from '../check/property.js';

/** A colon or `#` inside a string, a regex or an atom's argument belongs to the formula. */
const LITERAL =
  /"(?:[^"\\]|\\.)*"|(?<![\p{L}\p{N}])'(?:[^'\\]|\\.)*'|\b(?:state|count|event|action|input|tag)\(\s*(?:\/(?:[^/\\]|\\.)*\/|[^\s()"'/]+)/gu;

function parseLine(line: string): { name: string | undefined; text: string; column: number } | undefined {
  const masked = line.replace(LITERAL, (literal) => '_'.repeat(literal.length));
  const end = masked.includes('#') ? masked.indexOf('#') : line.length;
  const colon = masked.slice(0, end).lastIndexOf(':');
  const rest = line.slice(colon + 1, end);
  if (colon < 0 && !rest.trim()) return undefined;
  const name =
    line
      .slice(0, Math.max(0, colon))
      .trim()
      .replace(/^"(.*)"$/, '$1') || undefined;
  return { name, text: rest.trim(), column: colon + 2 + rest.length - rest.trimStart().length };
}

/** One formula a line, with an optional `name:` in front, and `#` comments. */
export function readPropertyList(file: string): WrittenFormula[] {
  const formulas = readText(file)
    .split('\n')
    .flatMap((line, index) => {
      const parsed = parseLine(line);
      return parsed
        ? [
            {
              name: parsed.name,
              text: parsed.text,
              source: { file: displayPath(file), line: index + 1, column: parsed.column },
            },
          ]
        : [];
    });
  if (formulas.length === 0) throw new KripkitError('bad-file', `${displayPath(file)} holds no formula.`);
  return formulas;
}
