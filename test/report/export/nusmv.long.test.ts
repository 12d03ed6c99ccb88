import { execFileSync } from 'node:child_process';
import fc from 'fast-check';
import { beforeEach, expect, test } from 'vitest';
import { createMachine } from 'xstate';
import { xstateModel } from '../../../adapters/xstate/index.js';
import { exportModel } from '../../../src/api/convert.js';
import { nowhere } from '../../../src/automaton/source.js';
import { SILENT } from '../../../src/explore/budget.js';
import { charts } from '../../adapters/xstate/symbolic/charts.js';
import { modelOf } from '../../support/data-models.js';
import { check, ctl, ltl, NETWORK_ATOMS, networks, structureOf } from '../../support/engines.js';
import { project } from '../../support/project.js';
import { kripkeModels, PROPS } from '../../support/random-ctl.js';
import { randomRegions } from '../../support/random-regions.js';
import { assertVaried, runs, scaled } from '../../support/runs.js';

const { NUSMV } = process.env;

beforeEach(({ skip }) => skip(!NUSMV, 'set the variable NUSMV to a binary of NuSMV 2.7'));

/** One formula at a time, since NuSMV checks several in an order of its own. */
const optionsOver = (atoms) =>
  fc.record({
    properties: fc.tuple(fc.oneof(ctl(atoms, 3), ltl(atoms, 2))),
    fairness: fc.array(fc.constantFrom(...atoms), { maxLength: 1 }),
    mayIdle: fc.boolean(),
  });

const chartModel = (machine) => xstateModel(machine, { locator: nowhere });

test.each([
  ['networks', networks.map(modelOf), NETWORK_ATOMS, {}],
  ['Kripke models', kripkeModels().map(modelOf), [...PROPS, 'deadlock'], {}],
  [
    'statecharts',
    charts(false)
      .map(({ config }) => chartModel(createMachine(config)))
      .filter((model) => structureOf(model, { guards: 'free' })?.system.structure.variables.length < 6),
    ['a', 'b', 'final', 'deadlock'],
    { guards: 'free' },
  ],
  [
    'machines with a context',
    randomRegions({ ties: 20, promises: 10 })
      .map(({ build }) => chartModel(build()))
      .filter((model) => check(model, { maxStates: 40 }).complete),
    ['r0.b', 'r1.a', 'context.n0 == 1'],
    {},
  ],
])(
  'NuSMV gives the same verdicts on random %s',
  async (_, models, atoms, more) => {
    const { at, write } = project();
    const seen = { holds: 0, fails: 0 };
    await assertVaried(
      fc.property(models, optionsOver(atoms), (model, given) => {
        const options = { ...given, ...more };
        const ours = check(model, options).properties.map(({ verdict }) => verdict);
        // With no fair run NuSMV passes everything.
        if (ours.includes('undecided')) return;
        write('model.smv', exportModel({ model, options }, 'smv', [], SILENT).text);
        const output = execFileSync(NUSMV, ['-dcx', at('model.smv')], {
          encoding: 'utf8',
          stdio: 'pipe',
          timeout: 20_000,
          maxBuffer: 1 << 28,
        });
        const theirs = Array.from(output.matchAll(/^-- specification .* is (true|false)$/gm), ([, truth]) =>
          truth === 'true' ? 'holds' : 'fails',
        );
        expect(theirs).toEqual(ours);
        for (const verdict of ours) seen[verdict]++;
      }),
      { ...runs(60), endOnFailure: true },
      () => seen.holds > scaled(10) && seen.fails > scaled(10),
    );
  },
  300_000,
);
