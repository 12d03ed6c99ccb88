import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { and, createMachine, stateIn } from 'xstate';
import { createMachine as createOldMachine } from 'xstate-oldest';
import { xstateModel } from '../../../../adapters/xstate/index.js';
import { evaluator } from '../../../../src/automaton/condition.js';
import { nowhere } from '../../../../src/automaton/source.js';
import { beforeStart, take } from '../../../../src/engines/structural/moves.js';
import {
  bounded,
  check,
  ctl,
  expectRealRun,
  expectSameProperties,
  findingsIn,
  ltl,
  structureOf,
  symbolic,
} from '../../../support/engines.js';
import { assertVaried, runs, scaled } from '../../../support/runs.js';
import { charts } from './charts.js';

const modelOf = (
  config,
  create = createMachine,
  implementations = { actions: { u() {} }, guards: { g: () => true, h: () => true } },
) => xstateModel(create(config, implementations), { locator: nowhere });

/** Every way to take a command, found by trying both values of each input that turns out to matter. */
function waysToTake(structure, command, state, inputs = {}) {
  const isTrue = evaluator(state, inputs);
  const options = [];
  for (const part of command.parts) {
    if (part.options.some(({ when }) => isTrue(when) === undefined)) {
      const open = (condition) =>
        condition.kind === 'input'
          ? condition.name
          : open((condition.parts ?? [condition.operand]).find((each) => isTrue(each) === undefined));
      const name = open(part.options.find(({ when }) => isTrue(when) === undefined).when);
      return [false, true].flatMap((value) => waysToTake(structure, command, state, { ...inputs, [name]: value }));
    }
    const open = part.options.filter(({ when }) => isTrue(when));
    expect(open.length).toBeLessThan(2);
    if (open.length === 0) return [];
    options.push(open[0]);
  }
  return [take(structure, command, options, state, inputs)];
}

const wordsFor = (step, inputs, leaves) =>
  JSON.stringify([
    step.event?.type,
    Object.entries(inputs).sort(),
    step.transitions.map(({ id }) => id),
    step.actions,
    leaves,
  ]);

/** Walks the adapter's states and the structure's side by side. They must correspond one to one, with the same steps. */
function expectSameSteps({ automaton, system: { structure } }) {
  const partners = new Map();
  const pairs = new Map();
  const compare = (offer, commands, values) => {
    const real = new Map();
    offer((next, step) => {
      for (const term of step.when) real.set(wordsFor(step, term, automaton.leaves(next)), next.slice());
    });
    const ways = commands.flatMap((command) => waysToTake(structure, command, values));
    const encoded = new Map(
      ways.map(({ step, inputs, state }) => [wordsFor(step, inputs, structure.leaves(state)), state]),
    );
    expect([...encoded.keys()].sort()).toEqual([...real.keys()].sort());
    for (const [words, state] of encoded) {
      const next = real.get(words);
      expect(partners.get(state.join()) ?? next.join()).toBe(next.join());
      partners.set(state.join(), next.join());
      expect(pairs.get(next.join())?.values ?? state).toEqual(state);
      pairs.set(next.join(), { next, values: state });
    }
  };
  compare((emit) => automaton.starts(emit), structure.starts, beforeStart(structure));
  for (const { next, values } of pairs.values()) {
    expect(evaluator(values)(structure.final)).toBe(automaton.status(next) === 'final');
    compare((emit) => automaton.steps(next, emit), structure.commands, values);
    expect(automaton.gap(next)).toBeUndefined();
  }
}

describe('the structure of a random chart has exactly the steps of the adapter', () => {
  test.each([
    ['with stateIn guards', false, createMachine],
    ['with free guards', true, createMachine],
    ['under the oldest XState', true, createOldMachine],
  ])('%s', async (_, hasUnknowns, create) => {
    let accepted = 0;
    await assertVaried(
      fc.property(charts(hasUnknowns), fc.option(fc.nat()), ({ config, names }, from) => {
        const options = {
          guards: hasUnknowns ? 'free' : 'evaluated',
          ...(from % 4 === 1 && { from: names[from % names.length] }),
        };
        const subject = structureOf(modelOf(config, create), options);
        if (!subject) return;
        accepted++;
        expectSameSteps(subject);
      }),
      { ...runs(40), endOnFailure: true },
      () => accepted > scaled(15),
    );
  });
});

test('with free guards, a guard may change its mind after a custom action that writes to the context', () => {
  const actions = ({ context }) => context.count++;
  const states = {
    a: {
      on: {
        GO: [
          { guard: 'g', target: 'z' },
          { target: 'b', actions },
        ],
      },
    },
    b: { always: [{ guard: 'g', target: 'c' }, 'a'] },
    c: { type: 'final' },
    z: { type: 'final' },
  };
  const model = modelOf({ context: { count: 0 }, initial: 'a', states });
  const options = { guards: 'free', properties: ['AG !c'] };
  expect(structureOf(model, options)).toBeDefined();
  for (const engine of [check, symbolic]) expect(engine(model, options).properties[0].verdict).toBe('fails');
});

test('a stateIn with no state is refused as it is by the explicit engine', () => {
  const model = modelOf({ initial: 'a', states: { a: { on: { GO: { guard: stateIn(undefined), target: 'a' } } } } });
  expect(() => symbolic(model, {})).toThrow('A stateIn guard in a is given undefined.');
});

test('all three engines agree on random charts, from their structure or from the explored graph', () => {
  const cases = charts(true).chain((chart) => {
    const atoms = [...chart.names.slice(0, 5), 'final', 'deadlock', 'action(u)', 'event(/./)', 'input(/./)'];
    const options = fc.record({
      properties: fc.tuple(ctl(atoms, 2), ctl(atoms, 2), ltl(atoms, 2)),
      fairness: fc.oneof({ weight: 3, arbitrary: fc.constant([]) }, fc.tuple(fc.constantFrom(...atoms))),
      mayIdle: fc.oneof(fc.constant(false), fc.boolean()),
      guards: fc.constant('free'),
    });
    return fc.tuple(fc.constant(chart), options, fc.nat(3));
  });
  fc.assert(
    fc.property(cases, ([{ config }, options, chance]) => {
      const on = { ...config.on, Z: { guard: and(['g', stateIn('b')]), actions: 'u' } };
      fc.pre(structureOf(modelOf({ ...config, on }), options) !== undefined);
      const model = modelOf({ ...config, on: chance === 3 ? { ...on, 'wild.*': { actions: 'u' } } : on });
      const [expected, report] = [check(model, options), symbolic(model, options)];
      // Where a guard's answer makes no difference to a step, only the structure counts it as unknown.
      if (JSON.stringify(options).includes('input'))
        for (const [at, property] of expected.properties.entries()) property.assumed ||= report.properties[at].assumed;
      expectSameProperties(model, options, report, expected);
      expect([report.states, report.complete]).toEqual([expected.states, expected.complete]);
      const kinds = /dead|unreachable|missing/;
      expect(findingsIn(report, kinds)).toEqual(findingsIn(expected, kinds));
      expect(report.unknowns.map(({ name }) => name).sort()).toEqual(expected.unknowns.map(({ name }) => name).sort());

      const [{ verdict, scenarios }] = bounded(model, {
        ...options,
        properties: options.properties.slice(2),
        bound: 4,
      }).properties;
      expect(['undecided', expected.properties[2].verdict]).toContain(verdict);
      for (const scenario of scenarios) expectRealRun(model, options, scenario);
    }),
    { ...runs(25), endOnFailure: true },
  );
});
