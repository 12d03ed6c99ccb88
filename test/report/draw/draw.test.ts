import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { assign, createMachine } from 'xstate';
import { diagramOf } from '../../../src/api/drawing.js';
import { SILENT } from '../../../src/explore/budget.js';
import { draw } from '../../../src/index.js';
import { chartDiagram } from '../../../src/report/draw/chart-diagram.js';
import { everyBox } from '../../../src/report/draw/diagram.js';
import { diagramToSvg } from '../../../src/report/draw/svg.js';
import { modelInFile, modelOf, refusal, report } from '../../support/data-models.js';
import { randomMealy } from '../../support/random-mealy.js';
import { runs } from '../../support/runs.js';

const ENTITIES = { amp: '&', lt: '<', gt: '>', quot: '"' };
const texts = (svg) =>
  Array.from(svg.matchAll(/<text[^>]*>([^<]*)<\/text>/g), ([, text]) =>
    text.replace(/&(#?)(\w+);/g, (_, hash, name) => (hash ? String.fromCodePoint(name) : ENTITIES[name])).trim(),
  );
const ring = (size) => ({
  kind: 'mealy',
  initial: 's0',
  states: Object.fromEntries(Array.from({ length: size }, (_, i) => [`s${i}`, {}])),
  transitions: Array.from({ length: size }, (_, i) => ({ from: `s${i}`, event: 'e', to: `s${(i + 1) % size}` })),
});

test('every state and transition of any chart can be found in its SVG by class', async () => {
  const names = ['a', 'b', 'c', 'a.p', 'a.q', 'a.p.x', 'a.p.y', 'b.u', 'b.v'];
  const name = fc.constantFrom(...names);
  const transition = fc.record({ from: fc.oneof(name, name, fc.constant('')), to: fc.array(name, { maxLength: 2 }) });
  await fc.assert(
    fc.asyncProperty(fc.array(transition, { minLength: 3, maxLength: 12 }), fc.boolean(), async (written, parallel) => {
      const states = names.map((each) => ({
        name: each,
        parent: each.slice(0, -2) || undefined,
        kind: each === 'a' && parallel ? 'parallel' : 'atomic',
        initial: /[apxu]$/.test(each),
        entry: [],
      }));
      const transitions = written.map((each, i) => ({ ...each, event: `E${i}`, actions: [] }));
      const svg = await diagramToSvg(chartDiagram('chart', { states, transitions }));
      const classes = Array.from(svg.matchAll(/class="([^"]*)"/g)).flatMap(([, list]) => list.split(' '));
      const wanted = [...states.map((_, i) => `state-${i}`), ...transitions.map((_, i) => `transition-${i}`)];
      expect(classes).toEqual(expect.arrayContaining(wanted));
      expect(svg).not.toMatch(/ id="|<title|<!--/);
    }),
    runs(20),
  );
});

test('a statechart shows its nesting, entry actions, guards and timers', async () => {
  const machine = createMachine({
    initial: 'off',
    on: { RESET: '.off' },
    states: {
      off: { on: { GO: { target: 'on', guard: 'isReady', actions: 'beep' } } },
      on: { entry: 'light', initial: 'slow', states: { slow: { after: { 500: 'fast' } }, fast: {} } },
    },
  });
  expect(texts(await draw(machine)).sort()).toEqual(
    ['GO [isReady] / beep', 'RESET', 'after 500 ms', 'any state', 'entry / light', 'fast', 'off', 'on', 'slow'].sort(),
  );
  expect(await draw(machine, { format: 'mermaid' })).toMatch(/subgraph s1 \["on.*\n.*\n +s2\("slow"\)\n.*\n +end/);
});

describe('names stay text', () => {
  const [state, action, event] = ['</text><b>&amp;"\\N', '<i>]\\n&lt;', '"]; x -> y [\\G'];
  const model = {
    kind: 'mealy',
    initial: state,
    states: { [state]: { entry: [action] }, [`${state}2`]: {} },
    transitions: [{ from: state, event, to: `${state}2` }],
  };

  test('in SVG', async () => {
    expect(texts(await draw(model))).toEqual([state, `entry / ${action}`, `${state}2`, event]);
  });

  test('in Mermaid', async () => {
    const labels = (await draw(model, { format: 'mermaid' })).match(/"[^"]*"/g);
    const decode = (label) => label.replace(/#(\d+);/g, (_, code) => String.fromCodePoint(code));
    expect(labels.join('').replaceAll('<br>', '')).toMatch(/^["\w #;,/]*$/);
    expect(labels.map(decode)).toContain(`"${event}"`);
  });
});

test.each(['ssvv', 'full', 'reduced', 'control'])('under %s there is a box for each node that is checked', (scheme) => {
  fc.assert(
    fc.property(randomMealy(), (definition) => {
      const { diagram } = diagramOf({ model: modelOf(definition), options: {} }, scheme, SILENT);
      const nodes = everyBox(diagram.boxes).filter(({ role }) => role !== 'start');
      expect(nodes).toHaveLength(report(definition, { scheme }).kripkeStates);
    }),
    runs(15),
  );
});

test('under reduced, a step is spelt out from state to state', () => {
  const { diagram } = diagramOf({ model: modelInFile('samples/door.yaml'), options: {} }, 'reduced', SILENT);
  const words = ({ title, details }) => [...title, ...details].join(' ');
  expect(diagram.arrows.map(({ from, to }) => `${words(from)} > ${words(to)}`).sort()).toEqual([
    ' > closed',
    'closed > press !locked',
    'light > open',
    'motor > closed',
    'motor > light',
    'open > press clear',
    'press !locked > motor',
    'press clear > motor',
  ]);
});

test('under step, a box shows the memory that varies', async () => {
  const flip = { actions: assign({ on: ({ context }) => !context.on }) };
  const machine = createMachine({
    context: { on: false, max: 3 },
    initial: 'a',
    states: { a: { on: { FLIP: flip } } },
  });
  const shown = texts(await draw(machine, { scheme: 'step' }));
  expect(shown.filter((text) => text.includes('='))).toEqual(['on = false', 'on = true']);
});

test('no label is a Mermaid statement', async () => {
  const transitions = [{ from: 'direction TB', event: 'set direction LR', to: 'direction TB' }];
  const model = { kind: 'mealy', initial: 'direction TB', states: { 'direction TB': {} }, transitions };
  const text = await draw(model, { format: 'mermaid' });
  expect(text).not.toMatch(/direction\s/);
  expect(text).toContain('|"set direction#32;LR"|');
});

test('a Kripke model shows its labels', async () => {
  const model = { kind: 'kripke', initial: 's', states: { s: ['p', 'q'] }, transitions: [['s', 's']] };
  expect(texts(await draw(model))).toEqual(['s', 'p, q']);
});

test.each([
  [ring(401), {}, 'the limit for SVG'],
  [ring(10_001), { format: 'dot' }, 'the limit for a drawing'],
  [ring(10_002), { format: 'dot', scheme: 'step' }, 'Cannot draw all the states'],
  [ring(6000), { format: 'dot', scheme: 'ssvv' }, '12,000 nodes'],
  [ring(2), { format: 'png' }, 'svg, dot, mermaid'],
])('refuses %#', async (model, options, cause) => {
  expect((await refusal(() => draw(model, options))).text).toContain(cause);
});
