import fc from 'fast-check';
import { and, assign, not, or, raise, stateIn } from 'xstate';

export const EVENTS = ['A', 'B', 'C'];

/** A chart with no context, drawn from a list of random numbers, so that a shorter list gives a simpler chart. */
function chartFrom(numbers, hasUnknowns) {
  let used = 0;
  const below = (count) => (numbers[used++] ?? 0) % count;
  const oneIn = (count) => below(count) === count - 1;
  const pick = (items) => items[below(items.length)];
  const nodes = [];

  const build = (path, depth, parent?) => {
    const config = { id: path.join('_') || 'root' };
    const node = { path, config, parent };
    nodes.push(node);
    if (depth === 0 || (parent && oneIn(parent.config.type === 'parallel' ? 6 : 2))) return node;
    if (parent?.config.type !== 'parallel' ? !oneIn(2) && depth > 1 : oneIn(5)) config.type = 'parallel';
    else config.initial = 'a';
    const keys = ['a', 'b', 'c'].slice(0, 2 + below(2));
    config.states = Object.fromEntries(keys.map((key) => [key, build([...path, key], depth - 1, node).config]));
    const last = config.states[keys.at(-1)];
    if (!last.states && oneIn(config.initial ? 2 : 6)) last.type = 'final';
    if (parent && config.initial && oneIn(4)) {
      config.states.h = {
        id: `${config.id}_h`,
        type: 'history',
        history: pick(['shallow', 'deep']),
        ...(oneIn(3) && { target: 'b' }),
      };
      nodes.push({ path: [...path, 'h'], config: config.states.h, parent: node });
    }
    return node;
  };
  build([], 3);
  const states = nodes.filter(({ config }) => config.type !== 'history');

  const action = () =>
    oneIn(7) ? raise({ type: pick(['C', 'INNER']) }) : hasUnknowns && oneIn(6) ? assign({}) : pick(['u', 'v']);
  const actions = () => (oneIn(4) ? [action()] : []);
  const guard = (depth = 1) => {
    if (depth > 0 && oneIn(4))
      return pick([() => not(guard(0)), () => and([guard(0), guard(0)]), () => or([guard(0), guard(0)])])();
    if (hasUnknowns && !oneIn(3)) return pick(['g', 'h']);
    const { path, config } = pick(states.slice(1));
    return stateIn(oneIn(2) ? path.join('.') : `#${config.id}`);
  };
  const transition = (node) => {
    const near = nodes.filter(({ parent }) => parent === (node.parent ?? node));
    const target = () => `#${pick(oneIn(5) ? nodes : near).config.id}`;
    return {
      ...(!oneIn(8) && { target: oneIn(25) ? [target(), target()] : target() }),
      ...(oneIn(3) && { guard: guard() }),
      ...(oneIn(6) && { reenter: true }),
      actions: actions(),
    };
  };
  for (const node of states) {
    const { config } = node;
    Object.assign(config, { entry: actions(), exit: actions(), tags: oneIn(4) ? ['t'] : [] });
    if (config.type === 'final') continue;
    const events = [...EVENTS, 'INNER'].filter(() => oneIn(config.states ? 8 : 2));
    config.on = Object.fromEntries(
      events.map((type) => [type, [transition(node), ...(oneIn(4) ? [transition(node)] : [])]]),
    );
    if (config.states && node.parent && oneIn(2)) config.onDone = transition(node);
    if (node.parent && oneIn(14)) config.always = { ...transition(node), target: `#${node.parent.config.states.b.id}` };
  }
  return { config: nodes[0].config, names: states.slice(1).map(({ path }) => path.join('.')) };
}

export const charts = (hasUnknowns) =>
  fc.array(fc.noBias(fc.nat(8399)), { minLength: 600, maxLength: 600 }).map((numbers) => ({
    ...chartFrom(numbers, hasUnknowns),
    [fc.toStringMethod]: () =>
      JSON.stringify(chartFrom(numbers, hasUnknowns).config, (_, value) =>
        typeof value === 'function' ? { made: value.name, ...value } : value,
      ),
  }));
