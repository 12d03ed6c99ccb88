import fc from 'fast-check';
import { beforeAll, test, vi } from 'vitest';
import { Dice } from '../../../support/dice.js';
import { assertVaried, runs, scaled } from '../../../support/runs.js';
import { expectSameAsVersion4 } from './version4-actors.js';

/** The text of a chart with nested, parallel, history and final states, and each kind of target and guard. */
function chartOf(seed: number): string {
  const dice = new Dice(seed);
  const nodes = [];
  const grow = (id, depth, type) => {
    const node = { id, type, children: [] };
    nodes.push(node);
    for (let i = 0; i < 2 && /compound|parallel/.test(type); i++) {
      const nests = depth < 2 && dice.percent(type === 'parallel' ? 100 : 40);
      const branch = type !== 'parallel' && depth < 1 && dice.percent(35) ? 'parallel' : 'compound';
      const leaf = i > 0 && type === 'compound' && dice.percent(15) ? 'final' : 'atomic';
      node.children.push(grow(id + i, depth + 1, nests ? branch : leaf));
    }
    if (type === 'compound' && depth > 0 && dice.percent(20)) node.children.push(grow(`${id}h`, depth + 1, 'history'));
    return node;
  };
  const root = grow('s', 0, dice.percent(25) ? 'parallel' : 'compound');
  const timed = dice.pick(nodes);

  let count = 0;
  const transition = (node) => {
    const parts = [`actions: 't${count++}'`];
    const siblings = nodes.filter(({ id }) => id.slice(0, -1) === node.id.slice(0, -1) && id !== 's');
    if (node.children.length && dice.percent(40)) parts.push(`target: '.${dice.pick(node.children).id}'`);
    else if (siblings.length && dice.percent(60)) parts.push(`target: '${dice.pick(siblings).id}'`);
    else if (dice.percent(15))
      parts.push(`target: ['#${dice.pick(nodes.slice(1)).id}', '#${dice.pick(nodes.slice(1)).id}']`);
    else if (dice.percent(70)) parts.push(`target: '#${dice.pick(nodes.slice(1)).id}'`);
    if (dice.percent(15)) parts.push(`internal: ${dice.percent(50)}`);
    if (dice.percent(20)) parts.push("cond: 'ok'");
    if (dice.percent(10)) parts.push(`in: '#${dice.pick(nodes.slice(1)).id}'`);
    return `{ ${parts.join(', ')} }`;
  };
  const text = (node) => {
    const parts = [`id: '${node.id}'`, node.type === 'compound' ? `initial: '${node.id}0'` : `type: '${node.type}'`];
    if (node.type === 'history') return `{ ${parts}, history: '${dice.pick(['shallow', 'deep'])}' }`;
    if (dice.percent(30)) parts.push(`entry: 'in_${node.id}'`);
    if (dice.percent(20)) parts.push(`exit: 'out_${node.id}'`);
    if (node.type === 'final') return `{ ${parts} }`;
    const types = ['A', 'B', 'C'].filter(() => dice.percent(node.children.length ? 15 : 45));
    parts.push(
      `on: { ${types.map((type) => `${type}: [${[...dice.some(1, () => transition(node)), transition(node)]}]`)} }`,
    );
    if (node.type === 'parallel' && node !== root && dice.percent(30))
      parts.push(`onDone: { actions: 'done_${node.id}' }`);
    if (node === timed) parts.push(`after: { 5: ${transition(node)} }`);
    if (node.children.length)
      parts.push(`states: { ${node.children.map((child) => `\n${child.id}: ${text(child)}`)} }`);
    return `{ ${parts.join(', ')} }`;
  };
  return text(root);
}

beforeAll(() => void vi.spyOn(console, 'warn').mockImplementation(() => {}));

test('a random chart of version 4 takes exactly the steps of a real interpreter', async () => {
  let steps = 0;
  const property = fc.property(fc.noBias(fc.noShrink(fc.integer())).map(chartOf), (config) => {
    steps += expectSameAsVersion4(config);
  });
  await assertVaried(property, runs(200), () => steps > scaled(400));
});
