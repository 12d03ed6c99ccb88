import assert from 'node:assert/strict';
import { execFileSync, spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { availableParallelism, tmpdir } from 'node:os';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { inChild, median, showCost, showCount, showRatio, showSeconds, timeCommand } from '../measure.mjs';

const charts = () => import('../charts.mjs');

/** `verify` on a model of charts.mjs, all of whose properties must get this verdict. */
export async function check(name, args, options = {}, verdict = 'holds') {
  const { verify } = await import('../../dist/index.js');
  const { model, ...spec } = (await charts())[name](...args);
  return () => {
    const report = verify(model, { ...spec, ...options, timeout: 600 });
    assert(report.properties.every((each) => each.verdict === verdict && !each.assumed));
    return report.states;
  };
}

export async function adjacencyMap(name, args) {
  const { getAdjacencyMap } = await import('xstate/graph');
  const { model } = (await charts())[name](...args);
  return () => Object.keys(getAdjacencyMap(model)).length;
}

const kripkit = (...args) => median(3, () => inChild(import.meta.url, 'check', ...args));
const withStates = (run) => `${showCount(run.result)} states, ${showCost(run)}`;

function inFolder(work) {
  const folder = mkdtempSync(path.join(tmpdir(), 'kripkit-bench-'));
  try {
    return work(folder);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

function form(style) {
  return {
    name: `form-${style}`,
    model: `\`form(9, '${style}')\``,
    target: '8× as fast',
    measure() {
      const [ours, theirs] = [
        kripkit('form', [9, style]),
        inChild(import.meta.url, 'adjacencyMap', 'form', [9, style]),
      ];
      assert.equal(ours.result, theirs.result);
      const ratio = theirs.seconds / ours.seconds;
      return {
        kripkit: withStates(ours),
        against: `\`xstate/graph\`: ${withStates(theirs)}`,
        result: `${showRatio(ratio)} as fast`,
        met: ratio >= 8,
      };
    },
  };
}

let listing;

function soonerThanListing(name, model, ...args) {
  return {
    name,
    model,
    target: 'faster',
    measure() {
      const ours = kripkit(...args);
      listing ??= median(3, () =>
        inChild(new URL('./1-explicit.mjs', import.meta.url).href, 'check', 'philosophers', 10),
      );
      return {
        kripkit: withStates(ours),
        against: `\`philosophers(10)\`: ${withStates(listing)}`,
        result: `${showRatio(listing.seconds / ours.seconds)} as fast`,
        met: ours.seconds < listing.seconds,
      };
    },
  };
}

/** Elapsed time, whatever the clock, since that is what a second core saves. */
function onCores(cores, folder) {
  const command = [process.execPath, fileURLToPath(new URL('../../dist/cli.js', import.meta.url)), 'check', folder];
  return median(3, () => {
    const started = performance.now();
    const output = execFileSync('taskset', ['-c', cores, ...command], {
      env: { PATH: process.env.PATH },
      encoding: 'utf8',
    });
    return { seconds: (performance.now() - started) / 1000, output };
  });
}

export const rows = [
  form('spread'),
  form('array'),
  {
    name: 'children',
    model: '`dashboard(5)`, unreduced',
    target: 'a quarter of the states a second',
    measure() {
      const [ours, plain] = [
        kripkit('dashboard', [5], { reduce: false }),
        kripkit('independent', [11], { reduce: false }),
      ];
      const ratio = ours.result / ours.seconds / (plain.result / plain.seconds);
      return {
        kripkit: withStates(ours),
        against: `\`independent(11)\`: ${withStates(plain)}`,
        result: `${showRatio(ratio)} the states a second`,
        met: ratio >= 0.25,
      };
    },
  },
  soonerThanListing('slice-regions', '`independent(40)`, sliced', 'independent', [40]),
  soonerThanListing('slice-children', '`dashboard(20)`, sliced', 'dashboard', [20]),
  soonerThanListing(
    'shallow-fault',
    'A fault two steps deep in `independent(40)`',
    'independent',
    [40],
    { properties: ['AG context.tries < 2'] },
    'fails',
  ),
  soonerThanListing(
    'shallow-fault-tied',
    'The same in `widgets(40)`, which has no slices',
    'widgets',
    [40],
    { properties: ['AG !w0.editing'] },
    'fails',
  ),
  {
    name: 'symbolic-tanks-8',
    model: '`tanks(8)`, symbolic',
    target: 'at most 2× the time, under 300 MB',
    async measure() {
      const { NUSMV } = process.env;
      if (!NUSMV) return { skipped: 'set the variable `NUSMV` to a binary of NuSMV 2.7' };
      const text = (await charts()).tanksSmv(8);
      const theirs = inFolder((folder) => {
        writeFileSync(path.join(folder, 'tanks.smv'), text);
        return median(3, () => timeCommand(path.resolve(NUSMV), ['-dcx', 'tanks.smv'], folder));
      });
      assert.equal(theirs.output.match(/is true/g).length, 2);
      const ours = kripkit('tanks', [8], { engine: 'symbolic' });
      const ratio = ours.seconds / theirs.seconds;
      return {
        kripkit: withStates(ours),
        against: `NuSMV: ${showSeconds(theirs.seconds)}`,
        result: `${showRatio(ratio)} the time`,
        met: ratio <= 2 && ours.megabytes < 300,
      };
    },
  },
  {
    name: 'strong-fairness',
    model: '`strongFairness(8)`, symbolic',
    target: 'no slower',
    measure() {
      const [ours, explicit] = ['symbolic', 'explicit'].map((engine) => kripkit('strongFairness', [8], { engine }));
      return {
        kripkit: withStates(ours),
        against: `explicit: ${showCost(explicit)}`,
        result: `${showRatio(explicit.seconds / ours.seconds)} as fast`,
        met: ours.seconds <= explicit.seconds,
      };
    },
  },
  {
    name: 'folder',
    model: '`kripkit check`, 100 charts, two cores',
    target: '1.5× as fast',
    async measure() {
      if (availableParallelism() < 2 || spawnSync('taskset', ['-c', '0,1', 'true']).status !== 0)
        return { skipped: 'needs two cores and `taskset`' };
      const { chartFile } = await charts();
      return inFolder((folder) => {
        for (let i = 0; i < 100; i++) writeFileSync(path.join(folder, `checkout${i}.ts`), chartFile(i));
        const [two, one] = ['0,1', '0'].map((cores) => onCores(cores, folder));
        assert.equal(two.output, one.output);
        const ratio = one.seconds / two.seconds;
        return {
          kripkit: showSeconds(two.seconds),
          against: `one core: ${showSeconds(one.seconds)}`,
          result: `${showRatio(ratio)} as fast`,
          met: ratio >= 1.5,
        };
      });
    },
  },
];
