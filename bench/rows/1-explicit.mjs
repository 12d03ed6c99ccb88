import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { copyFileSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { inChild, median, showCost, showCount, showRatio, showSeconds, timeCommand } from '../measure.mjs';

const PROPERTIES = {
  philosophers: () => 'AG !(p0.eating & p1.eating)',
  counters: (n) => `AG context.x + context.y <= ${2 * n}`,
  uploads: () => 'AG context.busy <= 5',
};

const fromBench = (file) => fileURLToPath(new URL(`../${file}`, import.meta.url));

/** `verify` with one AG property, or with `count` of them. */
export async function check(model, n, count = 1) {
  const { verify } = await import('../../dist/index.js');
  const machine = (await import('../models.mjs'))[model](n);
  const neighbours = (i) => `AG !(p${i % n}.eating & p${(i + 1) % n}.${i < n ? 'eating' : 'hasLeft'})`;
  const properties = count === 1 ? [PROPERTIES[model](n)] : Array.from({ length: count }, (_, i) => neighbours(i));
  return () => {
    const report = verify(machine, { properties, timeout: 600 });
    assert(
      report.complete && report.unknowns.length === 0 && report.properties.every(({ verdict }) => verdict === 'holds'),
    );
    return report.states;
  };
}

export async function adjacencyMap(model, n) {
  const { getAdjacencyMap } = await import('xstate/graph');
  const machine = (await import('../models.mjs'))[model](n);
  return () => Object.keys(getAdjacencyMap(machine)).length;
}

const kripkit = (...args) => median(3, () => inChild(import.meta.url, 'check', ...args));
const withStates = (run) => `${showCount(run.result)} states, ${showCost(run)}`;

function againstGraph(model, n, times) {
  return {
    name: `${model}-${n}`,
    model: `\`${model}(${n})\``,
    target: `${times}× as fast`,
    measure() {
      const [ours, theirs] = [kripkit(model, n), inChild(import.meta.url, 'adjacencyMap', model, n)];
      const ratio = theirs.seconds / theirs.result / (ours.seconds / ours.result);
      const result = `${showRatio(ratio)} as fast${ours.result === theirs.result ? '' : ' per state'}`;
      return {
        kripkit: withStates(ours),
        against: `\`xstate/graph\`: ${withStates(theirs)}`,
        result,
        met: ratio >= times,
      };
    },
  };
}

/** Generating the verifier, compiling it and running it. */
function spin(model, n) {
  const folder = mkdtempSync(path.join(tmpdir(), 'kripkit-bench-'));
  try {
    copyFileSync(fromBench(`${model}.pml`), path.join(folder, 'model.pml'));
    const stages = [
      timeCommand('spin', [`-DN=${n}`, '-a', 'model.pml'], folder),
      timeCommand('gcc', ['-O2', '-DSAFETY', '-DNOREDUCE', '-DBFS', '-w', '-o', 'pan', 'pan.c'], folder),
      timeCommand('./pan', ['-E'], folder),
    ];
    const states = Number(/([\d.e+]+) states, stored/.exec(stages[2].output)[1]);
    return { seconds: stages.reduce((sum, { seconds }) => sum + seconds, 0), search: stages[2].seconds, states };
  } finally {
    rmSync(folder, { recursive: true });
  }
}

function againstSpin(model, n, megabytes) {
  return {
    name: `${model}-${n}`,
    model: `\`${model}(${n})\``,
    target: `at most 2× the time, under ${megabytes} MB`,
    measure() {
      if (spawnSync('spin', ['-V']).error || spawnSync('gcc', ['--version']).error)
        return { skipped: "needs gcc and SPIN (Debian's package `spin`)" };
      const [ours, theirs] = [kripkit(model, n), median(3, () => spin(model, n))];
      assert.equal(ours.result, theirs.states);
      const ratio = ours.seconds / theirs.seconds;
      const against = `SPIN: ${showSeconds(theirs.seconds)}, of which the search is ${showSeconds(theirs.search)}`;
      return {
        kripkit: withStates(ours),
        against,
        result: `${showRatio(ratio)} the time`,
        met: ratio <= 2 && ours.megabytes < megabytes,
      };
    },
  };
}

export const rows = [
  againstGraph('philosophers', 8, 20),
  againstGraph('counters', 300, 10),
  againstGraph('uploads', 4, 5),
  againstSpin('philosophers', 11, 700),
  againstSpin('counters', 700, 400),
  {
    name: 'scaling',
    model: '`counters(950)`',
    target: 'at most 13× each',
    measure() {
      const [large, small] = [kripkit('counters', 950), kripkit('counters', 300)];
      const [time, memory] = [large.seconds / small.seconds, large.megabytes / small.megabytes];
      const result = `${showRatio(time)} the time, ${showRatio(memory)} the memory`;
      return {
        kripkit: withStates(large),
        against: `\`counters(300)\`: ${withStates(small)}`,
        result,
        met: time <= 13 && memory <= 13,
      };
    },
  },
  {
    name: 'ten-million',
    model: '`counters(2236)`',
    target: "fits Node's default heap",
    measure: () => ({
      kripkit: withStates(inChild(import.meta.url, 'check', 'counters', 2236)),
      result: 'complete',
      met: true,
    }),
  },
  {
    name: 'twenty-properties',
    model: '`philosophers(10)`, 20 properties',
    target: 'at most 4× the time',
    measure() {
      const [many, one] = [kripkit('philosophers', 10, 20), kripkit('philosophers', 10)];
      const ratio = many.seconds / one.seconds;
      return {
        kripkit: withStates(many),
        against: `one property: ${showSeconds(one.seconds)}`,
        result: `${showRatio(ratio)} the time`,
        met: ratio <= 4,
      };
    },
  },
  {
    name: 'start-up',
    model: '`kripkit check`, ten states, TypeScript',
    measure() {
      const command = [fromBench('../dist/cli.js'), 'check', fromBench('ten-states.ts'), '-p', 'AG EF idle'];
      const [ours, bare] = [command, ['-e', '']].map((args) => median(15, () => timeCommand(process.execPath, args)));
      const ratio = ours.seconds / bare.seconds;
      return {
        kripkit: showSeconds(ours.seconds),
        against: `\`node -e ''\`: ${showSeconds(bare.seconds)}`,
        result: `${showRatio(ratio)} the time`,
      };
    },
  },
];
