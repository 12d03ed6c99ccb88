import fc from 'fast-check';
import { and, assign, fromPromise, not, or, raise, stateIn } from 'xstate';

const EVENTS = ['A', 'B', 'C'];
const load = fromPromise(async () => {});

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
  const hasTasks = oneIn(2);
  build([], hasTasks ? 2 : 3);
  const states = nodes.filter(({ config }) => config.type !== 'history');

  const action = () =>
    oneIn(12) ? raise({ type: pick(['C', 'INNER']) }) : hasUnknowns && oneIn(6) ? assign({}) : pick(['u', 'v']);
  const actions = () => (oneIn(4) ? [action()] : []);
  const guard = (depth = 1) => {
    if (depth > 0 && oneIn(4))
      return pick([() => not(guard(0)), () => and([guard(0), guard(0)]), () => or([guard(0), guard(0)])])();
    if (hasUnknowns && !oneIn(3)) return pick(['g', 'h']);
    const { path, config } = pick(states.slice(1));
    return stateIn(oneIn(2) ? path.join('.') : `#${config.id}`);
  };
  const transition = (node) => {
    const isOpen = ({ config, parent }) =>
      config.type !== 'history' || !`${node.parent?.path}`.startsWith(`${parent.path}`);
    const near = states.filter(({ parent }) => parent === (node.parent ?? node));
    const histories = nodes.filter((each) => each.config.type === 'history' && isOpen(each));
    const target = () => `#${pick(histories.length > 0 && oneIn(4) ? histories : oneIn(5) ? states : near).config.id}`;
    const regions = states.filter(
      ({ parent, config }) => parent?.parent?.config.type === 'parallel' && config.id.endsWith('b'),
    );
    const several = () =>
      regions.filter(({ parent }) => parent.parent === regions[0].parent.parent).map(({ config }) => `#${config.id}`);
    return {
      ...(!oneIn(8) && { target: regions.length > 1 && oneIn(15) ? several() : target() }),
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
    if (hasTasks && oneIn(5))
      config.after = { [pick([10, 20])]: transition(node), ...(oneIn(5) && { 30: transition(node) }) };
    if (hasTasks && oneIn(6)) {
      const onError = oneIn(2) && [transition(node), { actions: 'v' }];
      config.invoke = {
        id: `load_${config.id}`,
        src: load,
        ...(!oneIn(4) && { onDone: transition(node) }),
        ...(onError && { onError }),
      };
    }
    if (config.states && node.parent && oneIn(2)) config.onDone = transition(node);
    if (node.parent?.config.initial && node.path.at(-1) !== 'b' && oneIn(8))
      config.always = { ...transition(node), target: `#${node.parent.config.states.b.id}` };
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
