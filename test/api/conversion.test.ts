import { alg } from '@dagrejs/graphlib';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { assign, createMachine } from 'xstate';
import { readDot } from '../../adapters/dot/index.js';
import { graphModel } from '../../adapters/graphlib/index.js';
import { convertModel } from '../../src/api/convert.js';
import { given } from '../../src/api/given.js';
import { SILENT } from '../../src/explore/budget.js';
import { toGraph } from '../../src/index.js';
import { readNow } from '../../src/load/reading.js';
import { behaviour, modelInFile, modelOf, refusal, report, scratchFiles, walk } from '../support/data-models.js';
import { randomMealy } from '../support/random-mealy.js';
import { runs } from '../support/runs.js';

const write = scratchFiles();
const convert = (model, to, options = {}) => convertModel(readNow(given(model, options, () => [])), to, SILENT);

/** What can be seen of the first three steps of every run, with no names of states. */
function runsOf(model) {
  const { edges, automaton } = walk(model);
  const after = (from, depth) =>
    edges
      .filter((edge) => edge.from === from)
      .map(({ step, to, state }) => {
        const seen = JSON.stringify([step.event?.type, step.when, step.actions, automaton.status(state)]);
        return depth === 0 ? seen : `${seen}(${[...new Set(after(to, depth - 1))].sort()})`;
      });
  return after(undefined, 3);
}

describe('what is written reads back with the same runs', () => {
  const part = randomMealy({ names: ['a', 'b'] });
  const networks = fc.record({ m: part, n: part }).map((components) => ({ kind: 'network', components }));

  test.each([
    ['nested automata', randomMealy({ depth: 1 })],
    ['networks', networks],
  ])('%s', async (_, models) => {
    await fc.assert(
      fc.asyncProperty(models, async (definition) => {
        const original = modelOf(definition);
        expect(runsOf(await readDot(write('m.dot', convert(definition, 'dot').text)))).toEqual(runsOf(original));
        expect(behaviour(modelInFile(write('m.json', convert(definition, 'json').text)))).toEqual(behaviour(original));
      }),
      runs(12),
    );
  });
});

describe('a statechart', () => {
  const retry = {
    guard: ({ context }) => context.tries < 2,
    actions: assign({ tries: ({ context }) => context.tries + 1 }),
  };
  const machine = createMachine({
    context: { tries: 0 },
    entry: 'boot',
    initial: 'idle',
    states: {
      idle: { on: { GO: 'work' } },
      work: {
        initial: 'waiting',
        on: { STOP: 'idle' },
        states: { waiting: { after: { 10: 'late' } }, late: { on: { RETRY: { ...retry, target: 'waiting' } } } },
      },
    },
  });

  test('keeps its states, events and actions for formulas, and says what it loses', () => {
    const { text, notices } = convert(machine, 'json');
    const properties = [
      'action(boot) & AX AG !action(boot)',
      'AG (work -> EX idle)',
      'EF work.late',
      'EG EF event(RETRY)',
      'AG EF event(RETRY)',
    ];
    const verdicts = report(JSON.parse(text), { properties }).properties.map(({ verdict }) => verdict);
    expect(verdicts).toEqual(['holds', 'holds', 'holds', 'holds', 'fails']);
    expect(notices.join('\n')).toMatch(/9 reachable states.*\n.*memory.*\n.*Timers/);
  });

  test('is refused when its states cannot all be listed', async () => {
    expect((await refusal(() => convert(machine, 'json', { maxStates: 3 }))).code).toBe('too-large');
  });
});

test('says which options a data model cannot hold', () => {
  expect(convert('samples/door.yaml', 'json').notices).toEqual([]);
  expect(convert('samples/door.yaml', 'json', { from: 'open' }).notices).toEqual([expect.stringContaining('from')]);
});

describe('toGraph', () => {
  test('gives a graph that reads back as the same automaton', () => {
    fc.assert(
      fc.property(randomMealy({ depth: 2 }), (definition) => {
        expect(behaviour(graphModel(toGraph(definition), 'again'))).toEqual(behaviour(modelOf(definition)));
      }),
      runs(40),
    );
  });

  test('and as the same Kripke structure', () => {
    const states = { s: ['p', '!p'], constructor: [] };
    const definition = {
      kind: 'kripke',
      logic: 'four-valued',
      initial: ['s'],
      props: ['p', 'q'],
      states,
      transitions: [['s', 'constructor']],
    };
    expect(graphModel(toGraph(definition), 'again').data.definition).toEqual(definition);
  });

  test("gives a statechart's states to graphlib's algorithms", () => {
    const states = { a: { on: { GO: 'b' } }, b: { initial: 'x', states: { x: {} }, on: { BACK: 'a' } } };
    const graph = toGraph(createMachine({ initial: 'a', states }));
    expect(graph.parent('b.x')).toBe('b');
    expect(alg.findCycles(graph).map((cycle) => cycle.sort())).toEqual([['a', 'b']]);
  });
});
