import { transformSync } from 'esbuild';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { readHandWritten } from '../../../adapters/hand-written/index.js';
import { LONG, scaled } from '../../support/runs.js';
import { EVENTS, exactBodies, INPUTS, openBodies, PRELUDE, STYLES } from './random-programs.js';
import { explored, fileOf } from './support.js';

const ROUNDS = scaled(3);
const STAGES = ['s0', 's1', 's2', 's3', 's4', 's5', 's6', 's7'];

/** Writes programs into one file, and gives each both as a model and as real code that uses `plant`. */
function build(bodies, styles, plant, async = '') {
  const programs = bodies.map((body, i) => {
    const style = styles[i % styles.length];
    return { name: `m${i}`, style, source: style.source(`m${i}`, body, async) };
  });
  const text = PRELUDE + programs.map(({ source }) => source).join('\n');
  const models = readHandWritten(fileOf(text), { state: 'state' });
  const module = { exports: {} };
  new Function('module', ...Object.keys(plant), transformSync(text, { loader: 'ts', format: 'cjs' }).code)(
    module,
    ...Object.values(plant),
  );
  return programs.flatMap((program) => {
    const model = models.find(({ name }) => name === program.name);
    const graph = model && explored(model);
    return graph ? { ...program, graph, make: () => program.style.make(module.exports[program.name]) } : [];
  });
}

/** A field that a program never changes is no part of its memory. */
const peek = ({ name, memory }) => [name, memory.count ?? 0, memory.flag ?? false];

describe.each(Array.from({ length: ROUNDS }, (_, round) => round))('round %i', (round) => {
  const sample = (arbitrary, numRuns) =>
    fc.sample(arbitrary, { numRuns, seed: (fc.readConfigureGlobal().seed ?? 1) + round });

  test('random programs have exactly the transitions that they take when they are run', () => {
    let [actions, answers, asked] = [[], [], 0];
    const input = () => answers[asked++] ?? false;
    const plant = {
      ...Object.fromEntries(INPUTS.map((name) => [name, input])),
      z1: () => actions.push('z1'),
      z2: () => actions.push('z2'),
    };
    const send = (machine, [type, given]) => {
      [actions, answers, asked] = [[], given, 0];
      try {
        machine.send(type);
      } catch {}
    };
    const programs = build(
      sample(
        exactBodies.filter((body) => body.length < 2000),
        60,
      ),
      STYLES,
      plant,
    );
    let total = 0;
    for (const { source, graph, make } of programs) {
      const real = new Set();
      const histories = new Map([[String(make().peek), []]]);
      for (const [from, history] of histories) {
        const open = EVENTS.map((type) => [type, []]);
        for (const move of open) {
          const machine = make();
          for (const earlier of [...history, move]) send(machine, earlier);
          for (let i = move[1].length; i < asked; i++)
            open.push([move[0], [...Array.from({ length: i }, (_, j) => move[1][j] ?? false), true]]);
          const to = String(machine.peek);
          if (!histories.has(to)) histories.set(to, [...history, move]);
          if (to !== from || actions.length) real.add(`${from} ${move[0]} /${actions} ${to}`);
        }
      }
      const found = graph.nodes.flatMap((from) =>
        from.edges
          .filter(({ step, to }) => to !== from || step.actions.length)
          .map(({ step, to }) => `${peek(from)} ${step.event.type} /${step.actions} ${peek(to)}`),
      );
      expect(graph.gaps, source).toEqual([]);
      expect(new Set(found), source).toEqual(real);
      total += real.size;
    }
    expect(programs.length).toBeGreaterThan(45);
    expect(total).toBeGreaterThan(300);
  });

  test.each(
    [
      { what: 'timers, promises and endless loops', lead: '', count: 16, turns: 8, odds: 2, fewestPooled: 0 },
      {
        what: 'more waiting than is kept exactly',
        lead: STAGES.map((name) => `await ${name}(); `).join(''),
        count: 4,
        turns: 40,
        odds: 5,
        fewestPooled: 200,
      },
    ].slice(0, LONG ? 2 : 1),
  )('every real run with $what is a run of the model', async ({ lead, count, turns, odds, fewestPooled }) => {
    let [waiting, coins] = [[], undefined];
    const coin = () => coins.next().value;
    const plant = {
      ...Object.fromEntries([...INPUTS, 'more'].map((name) => [name, () => coin() % 5 < 2])),
      z1() {},
      z2() {},
      work: () => new Promise((resolve, reject) => waiting.push(() => (coin() % 3 ? resolve() : reject(new Error())))),
      setTimeout: (callback) => waiting.push(callback),
      ...Object.fromEntries(
        STAGES.map((name) => [
          name,
          () => new Promise((resolve) => waiting.push(Object.assign(() => resolve(), { event: `${name}.resolved` }))),
        ]),
      ),
    };
    // A field may be unknown, or no part of the memory at all.
    const fits = ({ name, memory }, machine) =>
      [name, memory.count, memory.flag].every(
        (value, i) => value === undefined || typeof value === 'object' || value === machine.peek[i],
      );
    const programs = build(
      sample(
        openBodies.filter((body) => body.length < 900 && body.split(/work|setTimeout/).length <= 3),
        count,
      ).map((body) => lead + body),
      STYLES.slice(0, 2),
      plant,
      'async',
    );
    const [stream] = sample(fc.infiniteStream(fc.noBias(fc.nat(999))), 1);
    coins = stream;
    let [checked, pooled] = [0, 0];
    for (const { source, graph, make } of programs) {
      for (let run = 0; run < 25; run++) {
        const machine = make();
        waiting = [];
        let possible = new Set(graph.starts);
        for (let turn = 0; turn < turns && ![...possible].some(({ state }) => graph.automaton.gap(state)); turn++) {
          const type = waiting.length && coin() % odds ? undefined : EVENTS[coin() % EVENTS.length];
          const task = type ? undefined : waiting.splice(coin() % waiting.length, 1)[0];
          if (type) machine.send(type).catch(() => {});
          else task();
          await new Promise(setImmediate);
          const after = (nodes, wanted) =>
            [...nodes].flatMap(({ edges }) => edges.filter(({ step }) => wanted(step.event.type)).map(({ to }) => to));
          const known = type ?? task.event;
          const first = after(possible, (name) =>
            known ? name === known : !EVENTS.includes(name) && !/^s\d/.test(name),
          );
          // What changes nothing may be no step. A handler that follows another at once is a step of its own.
          const next = [...possible, ...first, ...(type ? [] : after(first, (name) => name === 'work.rejected'))];
          possible = new Set(next.filter((node) => fits(node, machine)));
          expect(possible.size, source).toBeGreaterThan(0);
          checked++;
          if (waiting.length && [...possible].every(({ state }) => graph.automaton.pending(state).length === 0))
            pooled++;
        }
      }
    }
    expect(checked).toBeGreaterThan(1000);
    expect(pooled).toBeGreaterThanOrEqual(fewestPooled);
  });
});
