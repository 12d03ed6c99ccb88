import type { Chart, ControlState, Transition } from '../../src/automaton/chart.js';
import type { ConfigPath } from '../../src/automaton/source.js';
import type { Site } from '../data/site.js';
import type { XMachineDefinition } from './definition.js';

/** A transition is labelled with its function, since which events it takes shows only when the function runs. */
export function chartOf(definition: XMachineDefinition, site: Site): Chart {
  const { initial, final = [], functions, states: declared } = definition;
  const mentions = new Map<string, ConfigPath>(declared?.map((name, index) => [name, ['states', index]]));
  const mention = (name: string, path: ConfigPath, mayDeclare = !declared) => {
    if (mentions.has(name)) return;
    if (!mayDeclare) throw site.at(...path).undeclared('state', name, mentions.keys());
    mentions.set(name, path);
  };

  const transitions = definition.transitions.map(({ from, fn, to }, index): Transition => {
    const here = site.at('transitions', index);
    if (!Object.hasOwn(functions, fn)) throw here.at('fn').undeclared('function', fn, Object.keys(functions));
    mention(from, ['transitions', index, 'from']);
    mention(to, ['transitions', index, 'to']);
    return { id: here.id, from, to: [to], event: fn, actions: [], locate: here.locate };
  });
  mention(initial, ['initial'], mentions.size === 0);
  for (const [index, name] of final.entries()) mention(name, ['final', index], false);

  const states = Array.from(
    mentions,
    ([name, path]): ControlState => ({
      name,
      kind: 'atomic',
      initial: name === initial,
      final: final.includes(name),
      entry: [],
      locate: site.at(...path).locate,
    }),
  );
  return { states, transitions };
}
