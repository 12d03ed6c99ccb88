import assert from 'node:assert/strict';
import path from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { build } from 'esbuild';
import { inChild, median, showCost, showCount, showRatio } from '../measure.mjs';

const DELAYS = [110, 230, 370, 410, 530, 670];
const again = { target: 'waiting', reenter: true };

const REGIONS = {
  started: (delay, i) => ({
    initial: 'idle',
    states: { idle: { on: { [`GO${i}`]: 'waiting' } }, waiting: { after: { [delay]: 'idle' } } },
  }),
  restarted: (delay, i) => ({
    initial: 'waiting',
    states: { waiting: { after: { [delay]: again }, on: { [`GO${i}`]: again } } },
  }),
  periodic: (delay) => ({ initial: 'waiting', states: { waiting: { after: { [delay]: again } } } }),
};

/** The same model, in which a timer waits only for older ones that are no longer. */
function uncounted(model, withoutRace) {
  const instantiate = (environment) => {
    const automaton = model.instantiate(environment);
    const own = automaton.steps.bind(automaton);
    const plain = new Map();
    const plainly = (step) => plain.get(step) ?? plain.set(step, withoutRace(step)).get(step);
    const steps = (state, emit) => own(state, (next, step) => emit(next, plainly(step)));
    return Object.assign(automaton, { timers: undefined, steps });
  };
  return { ...model, instantiate };
}

/** Nothing public turns time off, so both sides run from a bundle of their own. */
async function internals() {
  const files = [
    'src/api/check-model',
    'src/engines/settings',
    'src/explore/budget',
    'src/time/timed',
    'adapters/xstate/index',
  ];
  const root = fileURLToPath(new URL('../..', import.meta.url));
  const outfile = path.join(root, 'node_modules/.cache/kripkit-bench-time.mjs');
  const contents = files.map((file) => `export * from './${file}.ts';`).join('\n');
  await build({
    stdin: { contents, resolveDir: root },
    bundle: true,
    packages: 'external',
    platform: 'node',
    format: 'esm',
    outfile,
  });
  return import(pathToFileURL(outfile).href);
}

export async function sixTimers(kind, countsTime) {
  const { createMachine } = await import('xstate');
  const parts = await internals();
  const states = Object.fromEntries(DELAYS.map((delay, i) => [`r${i}`, REGIONS[kind](delay, i)]));
  const timed = parts.xstateModel(createMachine({ type: 'parallel', states }), { locator: () => undefined });
  const model = countsTime ? timed : uncounted(timed, parts.withoutRace);
  const options = { properties: ['AG !deadlock', 'AG EF r5.waiting'] };
  return () => {
    const { report } = parts.checkModel(model, parts.settingsFor({ model, options }), parts.SILENT);
    assert(report.complete && report.properties.every(({ verdict, assumed }) => verdict === 'holds' && !assumed));
    return report.states;
  };
}

const row = (kind, model) => ({
  name: `six-timers-${kind}`,
  model,
  target: 'at most 5× the time',
  measure() {
    const [ours, peer] = [true, false].map((countsTime) =>
      median(3, () => inChild(import.meta.url, 'sixTimers', kind, countsTime)),
    );
    return {
      kripkit: `${showCount(ours.result)} states, ${showCost(ours)}`,
      against: `with time not counted: ${showCost(peer)}`,
      result: `${showRatio(ours.seconds / peer.seconds)} the time`,
      met: ours.seconds <= 5 * peer.seconds,
    };
  },
});

export const rows = [
  row('started', 'Six timers, each started by an event'),
  row('restarted', 'Six periodic timers, each restarted by an event'),
  row('periodic', 'Six periodic timers'),
];
