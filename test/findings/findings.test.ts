import fc from 'fast-check';
import { expect, it } from 'vitest';
import { report as verify } from '../support/data-models.js';
import { graphOfKripke, kripkeModels } from '../support/random-ctl.js';
import { runs } from '../support/runs.js';

const subjects = (report, kind) =>
  report.findings
    .filter((finding) => finding.kind === kind)
    .map(({ subject }) => subject)
    .sort();

it('finds exactly the unreachable states and dead ends, each dead end by a shortest way', () => {
  fc.assert(
    fc.property(kripkeModels(9), (model) => {
      const graph = graphOfKripke(model);
      const distance = new Map([['s0', 0]]);
      for (const [state, steps] of distance)
        for (const next of graph.next(state)) if (!distance.has(next)) distance.set(next, steps + 1);
      const report = verify(model);
      expect(subjects(report, 'unreachable-state')).toEqual(graph.nodes.filter((state) => !distance.has(state)));
      expect(subjects(report, 'dead-end')).toEqual(
        graph.nodes.filter((state) => distance.has(state) && graph.has(state, 'deadlock')),
      );
      for (const { subject, scenario } of report.findings.filter(({ kind }) => kind === 'dead-end'))
        expect(scenario.steps).toHaveLength(distance.get(subject));
    }),
    runs(300),
  );
});

it('calls nothing unreachable after an incomplete search', () => {
  const names = Array.from({ length: 300 }, (_, i) => `s${i}`);
  const line = {
    kind: 'kripke',
    initial: ['s0'],
    states: Object.fromEntries([...names, 'island'].map((name) => [name, []])),
    transitions: names.slice(1).map((to, i) => [names[i], to]),
  };
  expect(subjects(verify(line), 'unreachable-state')).toEqual(['island']);
  expect(verify(line, { maxStates: 10 })).toMatchObject({ complete: false, findings: [] });
});
