import { Graph } from '@dagrejs/graphlib';
import { expect, test } from 'vitest';
import { graphModel, isGraph } from '../../../adapters/graphlib/index.js';
import { behaviour, refusal } from '../../support/data-models.js';

test('knows a graph from a model', () => {
  expect([new Graph(), { kind: 'mealy', nodes: [] }, null].map(isGraph)).toEqual([true, false, false]);
});

test('labelled edges make a Mealy automaton', () => {
  const graph = new Graph({ multigraph: true }).setGraph({ initial: 'a', inputs: ['x'], rankdir: 'LR' });
  graph.setNode('b', { entry: ['light'], final: true, width: 40 });
  graph.setEdge('a', 'b', 'press / motor');
  graph.setEdge('a', 'b', { event: 'kick', guard: 'x' }, 'second');
  graph.setEdge('b', 'a', { label: 'wait', weight: 2 });
  expect(behaviour(graphModel(graph, 'door'))).toEqual([
    'a kick [{"x":true}] / light -> b (final)',
    'a press / motor ; light -> b (final)',
    'b wait -> a',
    'start -> a',
  ]);
});

test('the children of a compound node are nested states', () => {
  const graph = new Graph({ compound: true });
  graph.setNode('off', { initial: true }).setNode('slow', { initial: true });
  graph.setParent('slow', 'on').setParent('fast', 'on');
  graph.setEdge('off', 'on', 'start').setEdge('slow', 'fast', 'more').setEdge('fast', 'off', 'burn');
  expect(behaviour(graphModel(graph, 'fan'))).toEqual([
    'off start -> on.slow',
    'on.fast burn -> off',
    'on.slow more -> on.fast',
    'start -> off',
  ]);
});

test('bare edges make a Kripke structure', () => {
  const graph = new Graph()
    .setNode('s', { initial: true, labels: ['p'] })
    .setNode('t', ['q'])
    .setEdge('s', 't');
  expect(graphModel(graph, 'k').data.definition).toEqual({
    kind: 'kripke',
    initial: ['s'],
    states: { s: ['p'], t: ['q'] },
    transitions: [['s', 't']],
  });
});

test.each([
  [new Graph().setEdge('a', 'b', 'e'), 'no initial state'],
  [new Graph({ directed: false }).setGraph({ initial: 'a' }).setEdge('a', 'b'), 'not directed'],
  [new Graph().setGraph({ initial: 'a' }).setEdge('a', 'b', 'e').setEdge('b', 'a'), 'b -> a has no event'],
  [new Graph().setGraph({ initial: 'z' }).setEdge('a', 'b', 'e'), 'undeclared state "z"'],
  [new Graph().setGraph({ kind: 'xstate' }), 'only the control states'],
])('refuses %#', async (graph, cause) => {
  expect((await refusal(() => graphModel(graph, 'g'))).text).toContain(cause);
});
