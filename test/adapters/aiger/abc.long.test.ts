import { spawnSync } from 'node:child_process';
import path from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { assertVaried, runs } from '../../support/runs.js';
import { aiger, checker, circuits } from './circuits.js';

const { check, write } = checker();

const abc = (commands) =>
  spawnSync('berkeley-abc', ['-c', commands], { cwd: path.dirname(write('abc.aig')), encoding: 'utf8' });

test('bad states are reachable exactly where ABC says so, on every engine, retimed or not', async ({ skip }) => {
  skip(abc('quit').error !== undefined, 'ABC is not installed (apt-get install berkeley-abc)');
  const seen = { holds: 0, fails: 0 };
  const property = fc.asyncProperty(circuits({ initials: [0, 0, 1], most: 10 }), async (whole) => {
    // Where the bad state is a plain gate it is nearly always reachable at once.
    const bad = 2 * (whole.inputs + whole.latches.length + whole.gates.length + 1);
    const circuit = {
      ...whole,
      outputs: [],
      gates: [...whole.gates, [whole.bad[0], 2 * whole.inputs + 2]],
      bad: [bad],
    };
    write('abc.aig', aiger(circuit, true));
    const { stdout } = abc(`read abc.aig; ${circuit.constraints.length ? 'fold; ' : ''}pdr`);
    expect(stdout).toMatch(/Property proved|was asserted/);
    const expected = stdout.includes('Property proved') ? 'holds' : 'fails';
    seen[expected]++;
    for (const engine of ['explicit', 'symbolic', 'bounded']) {
      for (const retime of [false, true]) {
        const [{ verdict }] = (await check(aiger(circuit, true), { engine, retime, bound: 40 })).properties;
        expect(verdict, `${engine} ${retime}`).toBe(expected);
      }
    }
  });
  await assertVaried(property, runs(150), () => Math.min(seen.holds, seen.fails) > 20);
});
