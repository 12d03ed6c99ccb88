import fc from 'fast-check';
import { expect, test } from 'vitest';
import { report } from '../../support/data-models.js';
import { assertVaried, runs, scaled } from '../../support/runs.js';

const machine = (functions, transitions, memory = { n: 0, on: false }) => ({
  kind: 'x-machine',
  initial: 'a',
  states: ['a', 'b'],
  memory,
  events: [{ type: 'GO' }],
  functions,
  transitions: transitions.map(([from, fn, to]) => ({ from, fn, to })),
});
const verdicts = ({ properties }) => properties.map(({ verdict, assumed }) => (assumed ? `${verdict}?` : verdict));

test('a field that keeps growing becomes unknown, and the rest stays exact', () => {
  const tick = (memory) => ({ memory: { ...memory, n: memory.n + 1, on: !memory.on } });
  const properties = ['AG (a <-> !context.on)', 'AG context.n >= 0'];
  const found = report(
    machine({ tick }, [
      ['a', 'tick', 'b'],
      ['b', 'tick', 'a'],
    ]),
    { properties },
  );
  expect(found.unknowns).toMatchObject([{ name: 'context.n', reason: 'keeps growing' }]);
  expect(verdicts(found)).toEqual(['holds', 'undecided']);
});

test('a condition on an unknown goes both ways, even through a copy', () => {
  const leave = (memory) => {
    const copy = { ...memory };
    return copy.n === 5 ? { memory } : undefined;
  };
  const found = report(machine({ leave }, [['a', 'leave', 'b']]), { properties: ['AG a', 'AF b'], ignore: ['n'] });
  expect(verdicts(found)).toEqual(['fails?', 'holds?']);
  expect(found.properties[0].scenarios[0].steps[0].inputs).toEqual({ 'copy.n === 5': true });
});

test('a random source is an unknown', () => {
  const leave = (memory) => (Math.random() < 1e-12 ? { memory } : undefined);
  expect(verdicts(report(machine({ leave }, [['a', 'leave', 'b']]), { properties: ['AG a'] }))).toEqual(['fails?']);
});

test('an output that cannot be told leaves the answer open', () => {
  const say = (memory) => ({ memory, output: `n is ${memory.n}` });
  const found = report(machine({ say }, [['a', 'say', 'b']]), { properties: ['AG a'], ignore: ['n'] });
  expect([found.complete, ...verdicts(found)]).toEqual([false, 'undecided']);
});

test('a change to the argument is found beside an unknown too', () => {
  const flip = (memory) => {
    memory.on = true;
    return { memory };
  };
  const found = report(machine({ flip }, [['a', 'flip', 'b']]), { properties: ['AG !context.on'], ignore: ['n'] });
  expect(found.findings.map(({ kind }) => kind)).toContain('mutated-context');
  expect(verdicts(found)).not.toEqual(['holds']);
});

test('with a field ignored, a verdict that is not assumed is the exact one', async () => {
  const functions = {
    up: (memory) => (memory.n < 2 ? { memory: { ...memory, n: memory.n + 1 } } : undefined),
    top: ({ n, on }) => (n === 2 ? { memory: { n: 0, on: !on } } : undefined),
    odd: (memory) => ({ memory: { ...memory, on: memory.n % 2 === 1 } }),
    lit: (memory) => (memory.on ? { memory } : undefined),
    either: (memory) => ({ memory: memory.n ? { ...memory, on: true } : memory }),
  };
  const state = fc.constantFrom('a', 'b');
  const transitions = fc.array(fc.tuple(state, fc.constantFrom(...Object.keys(functions)), state), { maxLength: 5 });
  const atoms = ['b', 'context.on', 'deadlock', '(a & context.on)'];
  const properties = ['AG !', 'EF ', 'AF ', 'EG !', 'AG EF ', 'AX '].flatMap((front) =>
    atoms.map((atom) => front + atom),
  );
  let compared = 0;
  await assertVaried(
    fc.property(transitions, (written) => {
      const model = machine(functions, written);
      const exact = verdicts(report(model, { properties }));
      verdicts(report(model, { properties, ignore: ['n'] })).forEach((verdict, index) => {
        if (verdict !== 'holds' && verdict !== 'fails') return;
        expect([properties[index], verdict]).toEqual([properties[index], exact[index]]);
        compared++;
      });
    }),
    runs(60),
    () => compared > scaled(500),
  );
});
