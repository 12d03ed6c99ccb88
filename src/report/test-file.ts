import type { Scenario } from '../trace/scenario.js';
import { toJsonText } from './terminal-text.js';
import type { PropertyReport } from './types.js';

/** How a test gets hold of a model. Paths are from the test file. */
export type Access = { module: string; exportName: string } | { path: string; machine: string | undefined };

export interface Regression {
  name: string;
  access: Access;
  /** Options from the command line, which must be plain data. */
  options: object;
  /** Each with the scenarios of it that a real actor replays. */
  failures: { property: PropertyReport; scenarios: Scenario[] }[];
  /** Whether the built-in checks failed, there being no properties. */
  hasErrors: boolean;
}

/** JSON is a literal in which any text stays text. */
export const literal = (value: unknown): string =>
  toJsonText(value)
    .trimEnd()
    .replace(/\n\s*/g, ' ')
    .replace(/"__proto__":/g, '["__proto__"]:');
const isEmpty = (value: unknown) => typeof value === 'object' && value !== null && Object.keys(value).length === 0;

function stepLiteral({
  time,
  event,
  label,
  inputs,
  actions,
  state,
  context,
  crashed,
  transitions,
}: Partial<Scenario['steps'][number]>): string {
  const fired = transitions?.map(({ from, to }) => ({ from, to }));
  const fields = Object.entries({ time, event, label, inputs, state, context, crashed, actions, transitions: fired });
  const shown = fields.filter(
    ([key, value]) => value !== undefined && (key === 'state' || key === 'actions' || !isEmpty(value)),
  );
  return `{ ${shown.map(([key, value]) => `${key}: ${literal(value)}`).join(', ')} }`;
}

/** The fields of a scenario, as the second argument of `replay` in a test. */
export const scenarioLiteral = ({ start, steps, until }: Scenario): string[] => [
  `    start: ${stepLiteral(start)},`,
  '    steps: [',
  ...steps.map((step) => `      ${stepLiteral(step)},`),
  '    ],',
  ...(until === undefined ? [] : [`    until: ${until},`]),
];

function replayTest(model: string, title: string, scenario: Scenario): string[] {
  return [
    `test(${literal(title)}, () => {`,
    `  const { matches } = replay(${model}, {`,
    ...scenarioLiteral(scenario),
    '  });',
    "  expect(matches, 'a real actor still takes these steps').toBe(false);",
    '});',
  ];
}

export function declaration(model: string, access: Access): string {
  if ('module' in access)
    return `import { ${/^[\w$]+$/.test(access.exportName) ? access.exportName : literal(access.exportName)} as ${model} } from ${literal(access.module)};`;
  const path = `fileURLToPath(new URL(${literal(access.path)}, import.meta.url))`;
  return `const ${model} = ${path}${access.machine === undefined ? '' : ` + ${literal(`#${access.machine}`)}`};`;
}

function testsOf(model: string, { name, options, failures, hasErrors }: Regression): string[][] {
  const verifies = (title: string, formula: string | undefined) => {
    const args = isEmpty(options)
      ? formula === undefined
        ? ''
        : literal(formula)
      : `${formula === undefined ? 'undefined' : literal(formula)}, ${literal(options)}`;
    return [`test(${literal(`${name}: ${title}`)}, () => {`, `  expect(${model}).toVerify(${args});`, '}, 120_000);'];
  };
  const perFailure = failures.flatMap(({ property, scenarios }) => [
    ...scenarios.map((scenario, i) =>
      replayTest(model, `${name}: counterexample ${i + 1} to "${property.name}" no longer happens`, scenario),
    ),
    verifies(property.name, property.formula),
  ]);
  return hasErrors ? [verifies('passes the built-in checks', undefined)] : perFailure;
}

/** A vitest file that fails while the counterexamples are there, and passes once the machine is mended. */
export function testFile(regressions: readonly Regression[]): string {
  const nameOf = (i: number) => `machine${i ? i + 1 : ''}`;
  const declarations = regressions.map(({ access }, i) => declaration(nameOf(i), access));
  const [imports, constants] = ['import', 'const'].map((keyword) =>
    declarations.filter((line) => line.startsWith(keyword)),
  ) as [string[], string[]];
  const replays = regressions.some(({ failures }) => failures.some(({ scenarios }) => scenarios.length));
  const head = [
    '// These tests fail for as long as the bug is there.',
    ...(constants.length ? ["import { fileURLToPath } from 'node:url';"] : []),
    ...(replays ? ["import { replay } from 'kripkit';"] : []),
    "import 'kripkit/vitest';",
    "import { expect, test } from 'vitest';",
    ...imports,
  ];
  const blocks = [
    head,
    ...(constants.length ? [constants] : []),
    ...regressions.flatMap((each, i) => testsOf(nameOf(i), each)),
  ];
  return `${blocks.map((lines) => lines.join('\n')).join('\n\n')}\n`;
}
