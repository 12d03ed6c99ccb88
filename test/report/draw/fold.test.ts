import fc from 'fast-check';
import { expect, test } from 'vitest';
import { chartDiagram } from '../../../src/report/draw/chart-diagram.js';
import { everyBox } from '../../../src/report/draw/diagram.js';
import { foldChart } from '../../../src/report/draw/fold.js';
import { modelOf, walk } from '../../support/data-models.js';
import { randomMealy } from '../../support/random-mealy.js';
import { runs } from '../../support/runs.js';

test('a folded chart has each state in just one box, draws what was asked for, and counts what leaves it unseen', () => {
  const property = fc.property(randomMealy({ depth: 2 }), fc.func(fc.boolean()), (definition, isWanted) => {
    const chart = walk(modelOf(definition)).automaton.chart();
    const states = chart.states.map(({ name }) => name).filter((name) => isWanted(name));
    const folded = foldChart(chart, { states, transitions: chart.transitions.filter(({ id }) => isWanted(id)) });
    const { boxes, arrows } = chartDiagram('m', folded);
    const classes = everyBox(boxes).flatMap((box) => box.classes.filter((name) => name.startsWith('state-')));
    expect(classes.sort()).toEqual(chart.states.map((_, index) => `state-${index}`).sort());

    const drawn = new Set(arrows.flatMap((arrow) => arrow.classes));
    for (const state of folded.states.filter(({ name, isFolded }) => states.includes(name) && !isFolded)) {
      const own = [...chart.transitions.entries()].filter(([, { from }]) => from === state.name);
      const unseen = own.filter(([index]) => !drawn.has(`transition-${index}`));
      expect(Number(/\d+/.exec(state.notes.join()) ?? 0)).toBe(unseen.length);
      expect(unseen.filter(([, { id, to }]) => isWanted(id) && states.includes(to[0]))).toEqual([]);
    }
  });
  fc.assert(property, runs(150));
});
