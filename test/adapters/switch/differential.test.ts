import { transformSync } from 'esbuild';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { readHandWritten } from '../../../adapters/switch/index.js';
import { EVENTS, exactBodies, INPUTS, openBodies, PRELUDE, STYLES } from './random-programs.js';
import { explored, fileOf } from './support.js';

const ROUNDS = Number(process.env.ROUNDS ?? 1);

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

  test('every real run with timers, promises and endless loops is a run of the model', async () => {
    let [waiting, coins] = [[], undefined];
    const coin = () => coins.next().value;
    const plant = {
      ...Object.fromEntries([...INPUTS, 'more'].map((name) => [name, () => coin() % 5 < 2])),
      z1() {},
      z2() {},
      work: () => new Promise((resolve, reject) => waiting.push(() => (coin() % 3 ? resolve() : reject(new Error())))),
      setTimeout: (callback) => waiting.push(callback),
    };
    // A field may be unknown, or no part of the memory at all.
    const fits = ({ name, memory }, machine) =>
      [name, memory.count, memory.flag].every(
        (value, i) => value === undefined || typeof value === 'object' || value === machine.peek[i],
      );
    const programs = build(
      sample(
        openBodies.filter((body) => body.length < 900 && body.split(/work|setTimeout/).length <= 3),
        16,
      ),
      STYLES.slice(0, 2),
      plant,
      'async',
    );
    const [stream] = sample(fc.infiniteStream(fc.noBias(fc.nat(999))), 1);
    coins = stream;
    let checked = 0;
    for (const { source, graph, make } of programs) {
      for (let run = 0; run < 25; run++) {
        const machine = make();
        waiting = [];
        let possible = new Set(graph.starts);
        for (let turn = 0; turn < 8 && ![...possible].some(({ state }) => graph.automaton.gap(state)); turn++) {
          const type = waiting.length && coin() % 2 ? undefined : EVENTS[coin() % EVENTS.length];
          if (type) machine.send(type).catch(() => {});
          else waiting.splice(coin() % waiting.length, 1)[0]();
          await new Promise(setImmediate);
          const after = (nodes, wanted) =>
            [...nodes].flatMap(({ edges }) => edges.filter(({ step }) => wanted(step.event.type)).map(({ to }) => to));
          const first = after(possible, (name) => (type ? name === type : !EVENTS.includes(name)));
          // An outside event may be no step. A handler that follows another at once is a step of its own.
          const next = type ? [...possible, ...first] : [...first, ...after(first, (name) => name === 'work.rejected')];
          possible = new Set(next.filter((node) => fits(node, machine)));
          expect(possible.size, source).toBeGreaterThan(0);
          checked++;
        }
      }
    }
    expect(checked).toBeGreaterThan(1000);
  });
});
