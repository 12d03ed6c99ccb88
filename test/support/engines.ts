import fc from 'fast-check';
import { expect } from 'vitest';
import { checkModel, reportOf } from '../../src/api/check-model.js';
import { NoStructure } from '../../src/automaton/structure.js';
import { ValueTable } from '../../src/automaton/values.js';
import { boundedEngine } from '../../src/engines/bounded/engine.js';
import { loadSolver } from '../../src/engines/bounded/solver.js';
import { environmentFor } from '../../src/engines/explicit/exploration.js';
import { checkWith } from '../../src/engines/index.js';
import { settingsFor } from '../../src/engines/settings.js';
import { structured } from '../../src/engines/structure.js';
import { symbolicEngine } from '../../src/engines/symbolic/engine.js';
import { Budget, SILENT } from '../../src/explore/budget.js';
import { ctlFormulas, ctlText } from './random-ctl.js';
import { GUARDS, randomMealy } from './random-mealy.js';

export { philosophers } from '../../samples/philosophers.js';

const newSolver = await loadSolver();

export const check = (model, options = {}) => checkModel(model, settingsFor({ model, options }), SILENT).report;

export function bounded(model, options) {
  const settings = settingsFor({ model, options: { ...options, engine: 'bounded' } });
  return reportOf(model, settings, checkWith(boundedEngine(newSolver), model, settings, SILENT)).report;
}

export function symbolic(model, options, tuning = {}) {
  const settings = settingsFor({ model, options: { ...options, engine: 'symbolic' } });
  return reportOf(model, settings, checkWith(symbolicEngine(tuning), model, settings, SILENT)).report;
}

export function structureOf(model, options) {
  const settings = settingsFor({ model, options });
  const subject = structured(model, settings, new Budget(settings));
  return subject instanceof NoStructure ? undefined : subject;
}

export const ctl = (atoms, depth = 3) => ctlFormulas(atoms, depth).map(ctlText);

function formulas(atoms, depth, prefixes, infixes) {
  const atom = fc.constantFrom(...atoms);
  if (depth === 0) return atom;
  const part = formulas(atoms, depth - 1, prefixes, infixes);
  return fc.oneof(
    atom,
    { weight: 4, arbitrary: fc.tuple(fc.constantFrom(...prefixes), part).map(([sign, a]) => `${sign} (${a})`) },
    {
      weight: 4,
      arbitrary: fc.tuple(fc.constantFrom(...infixes), part, part).map(([sign, a, b]) => {
        return /^A/.test(sign) ? `A[(${a}) ${sign[1]} (${b})]` : `(${a}) ${sign} (${b})`;
      }),
    },
  );
}

export const ltl = (atoms, depth = 3, past = true) =>
  formulas(
    atoms,
    depth,
    ['!', 'X', 'F', 'G', ...(past ? ['Y', 'O', 'H'] : ['G', 'F'])],
    ['&', '|', '->', '<->', 'U', 'R', 'W', ...(past ? ['S'] : [])],
  );

export const actl = (atoms, depth = 3) =>
  formulas([...atoms, ...atoms.map((atom) => `!${atom}`)], depth, ['AX', 'AF', 'AG'], ['&', '|', 'AU', 'AR', 'AW']);

export const ctlStar = (atoms) =>
  fc
    .tuple(fc.constantFrom('AG E', 'EF A', 'AF E', 'E', 'EG A'), ltl(atoms, 2, false))
    .map(([prefix, path]) => `${prefix}[${path}]`);

export const NETWORK_ATOMS = [
  'm.a',
  'm.b',
  'n.b',
  'o.c',
  'state(/c$/)',
  'event(e)',
  'event(/[fg]/)',
  'action(u)',
  'input(x)',
  'input(/./)',
  'deadlock',
  'final',
];

const guards = [...GUARDS.keys(), undefined, undefined, 'state(n.a)', 'x -> !state(/b$/)'];
const member = (events, depth = 0) => randomMealy({ events, guards, depth }).map((part) => ({ ...part, events }));

export const networks = fc
  .record(
    { m: member(['e', 'f', 'm'], 1), n: member(['e', 'g', 'n']), o: member(['g', 'o']) },
    { noNullPrototype: true },
  )
  .map((components) => ({ kind: 'network', components }));

/** Fails unless a scenario is a run of the model's own automaton, whose loop really closes. */
export function expectRealRun(model, options, { start, steps, loop }) {
  const environment = {
    ...environmentFor(settingsFor({ model, options })),
    values: new ValueTable(),
    unknownFields: new Map(),
  };
  const automaton = model.instantiate(environment);
  const after = (offer, { state, inputs = {}, actions = [], event, transitions }) => {
    const found = [];
    offer((next, step) => {
      const fired = step.transitions.map(({ from, event }) => `${from} ${event}`);
      const isAlike =
        step.event?.type === event?.type &&
        String(automaton.leaves(next)) === String(state) &&
        String(step.actions) === String(actions) &&
        (!transitions || String(fired) === String(transitions.map(({ from, event }) => `${from} ${event}`))) &&
        step.when.some((term) => Object.entries(term).every(([name, value]) => inputs[name] !== !value));
      if (isAlike) found.push(next.slice());
    });
    return found;
  };
  const places = [after((emit) => automaton.starts(emit), start)];
  for (const step of steps) {
    const isIdle = options.mayIdle && !step.event && step.transitions.length === 0;
    const next = places
      .at(-1)
      .flatMap((state) => (isIdle ? [state] : after((emit) => automaton.steps(state, emit), step)));
    places.push([...new Map(next.map((state) => [state.join(), state])).values()]);
  }
  expect(places.at(-1)).not.toEqual([]);
  if (loop !== null)
    expect(places.at(-1).some((state) => places[loop].some((other) => other.join() === state.join()))).toBe(true);
}

const gist = ({ verdict, assumed, vacuous, scenarios }) => ({
  verdict,
  assumed,
  vacuous,
  scenarios: scenarios.map(({ kind, formula }) => `${kind} ${formula}`),
});

export const findingsIn = ({ findings }, kinds = /./) =>
  findings
    .filter(({ kind }) => kinds.test(kind))
    .map(({ kind, subject, assumed, scenario }) => `${kind} ${subject} ${assumed} ${scenario?.steps.length}`)
    .sort();

/** Fails unless a report says of each property what the explicit engine says, with real runs for scenarios. */
export function expectSameProperties(model, options, report, expected = check(model, options)) {
  expect(report.properties.map(gist)).toEqual(expected.properties.map(gist));
  for (const { scenarios } of report.properties) {
    for (const scenario of scenarios) {
      expectRealRun(model, options, scenario);
      expect(scenario.summary).toBeTypeOf('string');
    }
  }
}

const automaton = (initial, ...moves) => ({
  initial,
  states: Object.fromEntries(moves.map(([from]) => [from, {}])),
  transitions: moves.map(([from, event, to, guard]) => ({ from, event, to, guard })),
});

/** Clients c0, c1… that share one lock. */
export function clients(count) {
  const seats = [...Array(count).keys()];
  const client = (i) =>
    automaton(
      'idle',
      ['idle', `ask${i}`, 'waiting'],
      ['waiting', `enter${i}`, 'critical'],
      ['critical', `leave${i}`, 'idle'],
    );
  const lock = automaton(
    'free',
    ...seats.flatMap((i) => [
      ['free', `enter${i}`, 'held'],
      ['held', `leave${i}`, 'free'],
    ]),
  );
  return { kind: 'network', components: { ...Object.fromEntries(seats.map((i) => [`c${i}`, client(i)])), lock } };
}
