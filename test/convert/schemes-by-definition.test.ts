import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { report as verify } from '../support/data-models.js';
import { agrees, enter, movesFrom, randomMealy, VALUATIONS } from '../support/random-mealy.js';
import { assertVaried, runs, scaled } from '../support/runs.js';
import { isEnabled, naiveCheck, naiveStructure } from './naive-schemes.js';

const STATES = ['a', 'b', 'c'];
const STEPS = ['event(e)', 'action(u)', 'action(v)'];
const INPUTS = ['input(x)', 'input(y)'];
const NODES = ['InState', 'InEvent', 'InAction'];
const ATOMS = {
  step: [...STATES, ...STEPS, ...INPUTS],
  ssvv: [...STATES, ...STEPS, ...NODES],
  full: [...STATES, ...STEPS, ...INPUTS, ...NODES],
  reduced: [...STATES, ...STEPS, ...INPUTS, ...NODES],
  control: STATES,
};

function formulas(atoms) {
  const temporal = fc.constantFrom('AX', 'EX', 'AF', 'EF', 'AG', 'EG');
  const { formula } = fc.letrec((tie) => ({
    formula: fc.oneof(
      { maxDepth: 3 },
      fc.constantFrom(...atoms),
      fc.tuple(fc.constant('!'), tie('formula')),
      fc.tuple(temporal, tie('formula')),
      fc.tuple(fc.constantFrom('&', '|', 'AU', 'EU'), tie('formula'), tie('formula')),
    ),
  }));
  return fc.array(fc.tuple(temporal, formula), { minLength: 6, maxLength: 6 });
}

function text(formula) {
  if (typeof formula === 'string') return formula;
  const [operator, left, right] = [formula[0], ...formula.slice(1).map(text)];
  if (right === undefined) return `${operator} ${left}`;
  return operator[1] === 'U' ? `${operator[0]}[${left} U ${right}]` : `(${left} ${operator} ${right})`;
}

/** Every event is on some transition, so that formulas may name it. */
const automata = randomMealy({ depth: 1 }).filter(({ transitions }) => transitions.some(({ event }) => event === 'e'));

function expectStep(automaton, scheme, from, { event, inputs = {}, actions, state, transitions }) {
  const moves = movesFrom(automaton, from.split('.')).filter((move) => move.event === event.type);
  // The inputs that a step shows must be enough, whatever the others are.
  const valuations = VALUATIONS.filter((values) => agrees(inputs, values));
  if (transitions.length === 0) {
    expect([scheme, state, actions]).toEqual(['full', [from], []]);
    expect(moves.filter((move) => valuations.some((values) => isEnabled(move, values)))).toEqual([]);
    return;
  }
  const possible = moves.filter((move) => scheme === 'ssvv' || valuations.every((values) => isEnabled(move, values)));
  const outcomes = possible.map((move) => [
    [move.path.join('.')],
    [...move.actions, ...move.entry],
    move.from,
    move.to,
  ]);
  const last = (name) => name.split('.').at(-1);
  expect(transitions).toHaveLength(1);
  expect(outcomes).toContainEqual([state, actions, last(transitions[0].from), last(transitions[0].to)]);
}

function expectRun(automaton, scheme, { start, steps, loop }) {
  const states = [start, ...steps].map(({ state }) => state[0]);
  expect(states[0]).toBe(enter(automaton, automaton.initial).path.join('.'));
  for (const [index, step] of steps.entries()) expectStep(automaton, scheme, states[index], step);
  if (loop === null) return;
  expect(states[loop]).toBe(states.at(-1));
  if (loop < steps.length) return;
  const ways = movesFrom(automaton, states[loop].split('.'));
  expect(ways.filter((move) => scheme === 'ssvv' || VALUATIONS.some((values) => isEnabled(move, values)))).toEqual([]);
}

describe.each(Object.keys(ATOMS))('the scheme %s', (scheme) => {
  test('has the size and the verdicts of its definition, and every scenario is a run of the automaton', async () => {
    let stepsSeen = 0;
    await assertVaried(
      fc.property(automata, formulas(ATOMS[scheme]), (automaton, properties) => {
        const report = verify(automaton, { scheme, properties: properties.map(text), scenarios: 2 });
        const nodes = naiveStructure(automaton, scheme);
        if (scheme !== 'step') expect(report.kripkeStates).toBe(nodes.length);
        expect(report.properties.map(({ verdict }) => verdict)).toEqual(
          properties.map((formula) => (naiveCheck(nodes, formula, scheme).has(nodes[0]) ? 'holds' : 'fails')),
        );
        const ofFindings = report.findings.flatMap(({ scenario }) => scenario ?? []);
        for (const scenario of [...report.properties.flatMap(({ scenarios }) => scenarios), ...ofFindings]) {
          expectRun(automaton, scheme, scenario);
          stepsSeen += scenario.steps.length;
        }
      }),
      runs(80),
      () => stepsSeen > scaled(100),
    );
  });

  test('gives runs of the automaton for LTL too', async () => {
    const atom = fc.constantFrom(...ATOMS[scheme]);
    let stepsSeen = 0;
    await assertVaried(
      fc.property(automata, atom, atom, (automaton, p, q) => {
        const properties = [`G (${p} -> F ${q})`, `F G ${p}`, `G (${p} -> O ${q})`, `!${p} U X ${q}`];
        for (const scenario of verify(automaton, { scheme, properties }).properties.flatMap((each) => each.scenarios)) {
          expectRun(automaton, scheme, scenario);
          stepsSeen += scenario.steps.length;
        }
      }),
      runs(30),
      () => stepsSeen > scaled(30),
    );
  });

  if (scheme === 'control') return;
  test('a scenario ends with the step in which the thing happens', () => {
    fc.assert(
      fc.property(automata, (automaton) => {
        const [{ scenarios }] = verify(automaton, { scheme, properties: ['AG !(event(e) | action(u))'] }).properties;
        for (const { steps } of scenarios.filter(({ steps }) => steps.length > 0)) {
          const happens = steps.map(({ event, actions }) => event.type === 'e' || actions.includes('u'));
          expect(happens.indexOf(true)).toBe(steps.length - 1);
        }
      }),
      runs(30),
    );
  });
});
