// A config of XState 4 that is plain data, as in a JSON or YAML file.
import type { Model } from '../../../src/automaton/model.js';
import type { ConfigPath, Locator } from '../../../src/automaton/source.js';
import { functionOf } from '../../../src/code/interpret/index.js';
import { lowerExpression } from '../../../src/code/ir/lower.js';
import { keyOf, parseExpression, type Syntax } from '../../../src/code/ir/syntax.js';
import { chartModel } from './chart-model.js';
import { ChartProject } from './read/project.js';
import { Snapshot } from './read/snapshot.js';
import type { WrittenMachine } from './read/written.js';
import { versionShownBy } from './translate/version.js';
import { Translator } from './translator.js';

/** A quick test that spares interpreting most configs. */
const SIGN = /"(cond|in|internal|onEntry|onExit|predictableActionArguments|preserveActionOrder|)":|"on":\[/;

function pathTo(node: Syntax, offset: number): ConfigPath {
  const parts: (Syntax | null)[] =
    node.type === 'ObjectExpression' ? node.properties : node.type === 'ArrayExpression' ? node.elements : [];
  const index = parts.findIndex((part) => part && part.start <= offset && offset < part.end);
  const part = parts[index];
  if (!part) return [];
  return part.type === 'Property' ? [keyOf(part)!, ...pathTo(part.value, offset)] : [index, ...pathTo(part, offset)];
}

/** Undefined unless its keys show that it is written for version 4. */
export function readVersion4Data(
  config: object,
  { name, file, locator }: { name: string; file: string; locator: Locator },
): Model | undefined {
  const text = JSON.stringify(config);
  if (!SIGN.test(text)) return undefined;
  const position = (offset: number) => {
    const { line = 1, column = 1 } = locator(config, pathTo(node, offset)) ?? {};
    return { line: line - 1, character: column - 1 };
  };
  const node: Syntax = parseExpression({ text, file, position });
  const project = new ChartProject();
  const raw = project.call(functionOf(lowerExpression(node), project.library), [])?.value;
  if (!raw) return undefined;
  const machine: WrittenMachine = {
    kind: 'machine',
    node,
    raw,
    config: new Snapshot().member(raw, node),
    options: [],
    context: undefined,
    version: 4,
  };
  return versionShownBy(machine) === 4 ? chartModel(new Translator(project), machine, name, file) : undefined;
}
