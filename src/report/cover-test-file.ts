import { shorten } from '../automaton/words.js';
import type { Scenario } from '../trace/scenario.js';
import { triggerText } from './step-text.js';
import { type Access, declaration, literal, scenarioLiteral } from './test-file.js';

/** By this a later run knows that the file is its own, and so may be replaced. */
export const COVER_SIGNATURE = '// Written by kripkit cover.';
const LONGEST_TITLE = 100;

/** A scenario, with how a real actor departs from it if one does. */
export interface TriedScenario {
  scenario: Scenario;
  obstacle: string | undefined;
}

function testOf(name: string, { scenario, obstacle }: TriedScenario, index: number): string[] {
  const events = scenario.steps.map(triggerText).join(', ') || 'the start';
  const title = literal(`${name} ${index + 1}: ${shorten(events, LONGEST_TITLE)}`);
  return [
    ...(obstacle ? [`// A real actor does not take these steps: ${literal(obstacle)}`] : []),
    `test${obstacle ? '.skip' : ''}(${title}, () => {`,
    '  const { difference } = replay(machine, {',
    ...scenarioLiteral(scenario),
    '  });',
    '  expect(difference).toBeUndefined();',
    '});',
  ];
}

/** A vitest file that passes for as long as the machine takes these steps. */
export function coverTestFile(name: string, access: Access, tried: readonly TriedScenario[]): string {
  const isByPath = 'path' in access;
  const head = [
    `${COVER_SIGNATURE} After a change to the machine that is meant, write it again with --force.`,
    ...(isByPath ? ["import { fileURLToPath } from 'node:url';"] : []),
    "import { replay } from 'kripkit';",
    "import { expect, test } from 'vitest';",
    ...(isByPath ? [''] : []),
    declaration('machine', access),
  ];
  const blocks = [head, ...tried.map((each, index) => testOf(name, each, index))];
  return `${blocks.map((lines) => lines.join('\n')).join('\n\n')}\n`;
}
