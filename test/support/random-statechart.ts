import fc from 'fast-check';
import { Dice } from './dice.js';

/** What a random statechart may use, beside nested, parallel, history and final states, guards and assigns. */
export interface Features {
  timers?: boolean;
  promises?: boolean;
  /** Invoked and spawned machines. */
  children?: boolean;
  /** Guards and assigns that throw. */
  crashes?: boolean;
  /** Only `P` raises events. With unknown guards, a queue that can grow for ever takes seconds to give up on. */
  fewRaises?: boolean;
}

export const EVERYTHING: Features = { timers: true, promises: true, children: true, crashes: true };

const EVENTS = ['A', 'B', 'm.x', 'P'];

/** The options that make a random statechart exact. Only `P` and the promises carry data. */
export const SAMPLES = { events: { P: [{ n: 0 }, { n: 1 }] }, outputs: [0, 1] };

/** Writes one machine as source text, which a failing test then prints. */
class Writer {
  private readonly nodes = [];
  private readonly childIds = [];
  private count = 0;

  constructor(
    private readonly dice: Dice,
    private readonly features: Features,
    private readonly id: string,
    private readonly depth: number,
  ) {}

  machine(): string {
    const root = this.node(this.id, [], this.dice.percent(35) ? 'parallel' : 'compound');
    const named = `guards: { isSet: ({ context }) => context.b, is: ({ context }, k) => context.a === k, isClear: not('isSet') }`;
    const bump =
      'actions: { bump: assign({ a: ({ context }, by) => (context.a + by) % 3 }) }, delays: { LONG: ({ context }) => (context.b ? 15 : 30) }';
    const context = this.depth > 0 ? '({ input }) => ({ a: input, b: false })' : '{ a: 0, b: false }';
    return `createMachine({ context: ${context}, output: ({ context }) => context.a % 2, ${this.body(root)} }, { ${named}, ${bump} })`;
  }

  private node(id, path, type) {
    const { dice } = this;
    const node = { id, path, type, children: [], invoke: undefined };
    this.nodes.push(node);
    const count = type === 'parallel' || type === 'compound' ? 2 + dice.below(path.length === 0 ? 2 : 1) : 0;
    for (let i = 0; i < count; i++) {
      const nests =
        path.length < (this.depth > 0 ? 1 : 3) && dice.percent(type === 'parallel' ? 85 : 30) && this.nodes.length < 14;
      const leaf = i > 0 && dice.percent(type === 'parallel' ? 10 : path.length ? 35 : 12) ? 'final' : 'atomic';
      const key = `s${i}`;
      node.children.push(
        this.node(`${id}_${i}`, [...path, key], nests ? (dice.percent(30) ? 'parallel' : 'compound') : leaf),
      );
    }
    if (type === 'compound' && path.length > 0 && dice.percent(30))
      node.children.push(this.node(`${id}_h`, [...path, 'h'], 'history'));
    if (type !== 'final' && type !== 'history') {
      if (this.features.children && this.depth < 2 && this.childIds.length < 2 && dice.percent(this.depth ? 6 : 18)) {
        node.invoke = `kid${this.childIds.length}`;
        this.childIds.push(node.invoke);
      } else if (this.features.promises && dice.percent(14)) node.invoke = `job_${id}`;
    }
    return node;
  }

  private body(node): string {
    const { dice, features } = this;
    const parts = [`id: '${node.id}'`];
    if (node.type === 'history') return `${parts[0]}, type: 'history', history: '${dice.pick(['shallow', 'deep'])}'`;
    if (node.type === 'compound')
      parts.push(`initial: ${dice.percent(10) ? `{ target: 's0', actions: 'init_${node.id}' }` : "'s0'"}`);
    else parts.push(`type: '${node.type}'`);
    if (dice.percent(35)) parts.push(`entry: ['in_${node.id}', ${dice.some(1, () => this.action(node))}]`);
    if (dice.percent(25)) parts.push(`exit: ['out_${node.id}', ${dice.some(1, () => this.action(node))}]`);
    if (node.type === 'final') return [...parts, 'output: ({ context }) => context.a % 2'].join(', ');

    const descriptors = new Set(
      dice.some(node.children.length ? 1 : 3, () => dice.pick([...EVENTS, ...EVENTS, 'm.*', '*'])),
    );
    if (!node.children.length) descriptors.add(dice.pick(EVENTS));
    const on = [...descriptors].map(
      (type) =>
        `'${type}': ${dice.percent(4) ? 'undefined' : this.transitions(node, type === 'P' ? 'event.n' : undefined)}`,
    );
    if (this.depth === 0 && !node.path.length)
      on.unshift(...EVENTS.filter((type) => !descriptors.has(type)).map((type) => `'${type}': []`));
    parts.push(`on: { ${on} }`);
    if (dice.percent(node.children.length ? 8 : 18)) parts.push(`always: [${this.transition(node, undefined, 85)}]`);
    if (node.children.length && node.path.length && dice.percent(60))
      parts.push(`onDone: ${this.transitions(node, node.type === 'compound' ? 'event.output' : undefined)}`);
    if (features.timers && dice.percent(22)) {
      const delays = new Set([dice.pick([10, 20, 'LONG']), dice.pick([10, 20])]);
      parts.push(`after: { ${[...delays].map((delay) => `${delay}: ${this.transitions(node)}`)} }`);
    }
    if (node.invoke) parts.push(`invoke: { ${this.invoke(node)} }`);
    if (node.children.length)
      parts.push(
        `states: { ${node.children.map((child) => `\n${'  '.repeat(child.path.length)}${child.path.at(-1)}: { ${this.body(child)} }`)} }`,
      );
    return parts.join(', ');
  }

  private invoke(node): string {
    const { dice } = this;
    const parts = [`id: '${node.invoke}'`, `onDone: ${this.transitions(node, 'event.output')}`];
    if (!node.invoke.startsWith('kid'))
      return `${parts}, src: fromPromise(() => new Promise(() => {})), onError: [${this.transition(node, undefined, this.features.crashes ? 15 : 0)}]`;
    if (dice.percent(50)) parts.push(`onError: ${this.transitions(node)}`);
    if (dice.percent(25))
      parts.push(
        `onSnapshot: { guard: ({ event }) => event.snapshot.context.b, actions: 'saw_${node.id}'${dice.percent(50) ? `, target: '#${this.target(node).id}'` : ''} }`,
      );
    if (this.depth === 0) parts.push(`systemId: '${node.invoke}'`);
    return `${parts}, input: ({ context }) => context.a, src: ${this.child()}`;
  }

  private child(): string {
    return new Writer(this.dice, this.features, `${this.id}c${this.count++}`, this.depth + 1).machine();
  }

  private transitions(node, data?: string): string {
    return `[${[...this.dice.some(1, () => this.transition(node, data, 100)), this.transition(node, data, 30)]}]`;
  }

  private target(node) {
    const near = this.nodes.filter(
      ({ path }) => path.length && String(path.slice(0, -1)) === String(node.path.slice(0, -1)),
    );
    return this.dice.pick(near.length && this.dice.percent(70) ? near : this.nodes.slice(1));
  }

  private transition(node, data: string | undefined, guarded: number): string {
    const { dice } = this;
    const parts = [
      `actions: ['t${this.count++}_${this.id}', ${dice.some(dice.percent(70) ? 1 : 2, () => this.action(node, data))}]`,
    ];
    if (dice.percent(guarded)) parts.push(`guard: ${this.guard(data)}`);
    if (dice.percent(80)) parts.push(`target: '#${this.target(node).id}'`);
    if (dice.percent(12) && node.path.length) parts.push('reenter: true');
    return `{ ${parts.join(', ')} }`;
  }

  private guard(data?: string, depth = 0): string {
    const { dice } = this;
    const state = dice.pick(this.nodes.filter(({ type, path }) => type !== 'history' && path.length));
    const simple = [
      "'isSet'",
      "'isClear'",
      `{ type: 'is', params: ${dice.below(3)} }`,
      `({ context }) => context.a > ${dice.below(2)}`,
      `({ context }) => context.extra === 1`,
      dice.pick([`stateIn('#${state.id}')`, `stateIn('${state.path.join('.')}')`]),
      ...(data
        ? [
            `({ event }) => ${data} === 1`,
            `({ context, event }) => ${data} === context.a`,
            `{ type: 'is', params: ({ event }) => ${data} }`,
          ]
        : []),
    ];
    if (this.features.crashes && dice.percent(2)) return '({ context }) => context.a < 2 || context.none.such';
    if (depth > 0 || dice.percent(80)) return dice.pick(simple);
    const [first, second] = [this.guard(data, 1), this.guard(data, 1)];
    return dice.pick([`not(${first})`, `and([${first}, ${second}])`, `or([${first}, ${second}])`]);
  }

  private action(node, data?: string): string {
    const { dice, features } = this;
    const event = () => `{ type: '${dice.pick(EVENTS.slice(0, 3))}' }`;
    const mayRaise = !features.fewRaises || data === 'event.n';
    const choices = [
      () => `{ type: 'bump', params: ${1 + dice.below(2)} }`,
      () => 'assign({ b: ({ context }) => !context.b })',
      () => `assign({ a: ${dice.below(3)}, b: ({ context }) => context.a === 1 })`,
      () =>
        dice.pick([
          'assign(({ context }) => ({ ...context, b: true }))',
          'assign(({ context }) => (context.b ? { extra: context.a } : {}))',
        ]),
      () => (dice.percent(50) && mayRaise ? `raise(${event()})` : "'note'"),
      () =>
        `enqueueActions(({ check, enqueue }) => { if (check(${this.guard(data)})) enqueue.assign({ a: 0 }); else enqueue('other'); })`,
    ];
    if (data) {
      choices.push(
        () => `assign({ a: ({ event }) => ${data} })`,
        () => `assign(({ event }) => ({ b: ${data} === 1 }))`,
        () =>
          `enqueueActions(({ event, enqueue }) => { if (${data} === 0) enqueue${mayRaise ? `.raise(${event()})` : "('note')"}; else enqueue.assign({ b: false }); })`,
      );
    }
    if (features.crashes && dice.percent(3))
      return 'assign({ a: ({ context }) => (context.b ? context.none.such : 1) })';
    if (features.timers && dice.percent(12)) {
      return dice.pick([
        `cancel('bell'), raise(${event()}, { delay: 15, id: 'bell' })`,
        "cancel('bell')",
        `raise(${event()}, { delay: 20, id: 'bell' })`,
      ]);
    }
    if (this.depth > 0 && dice.percent(35))
      return `sendParent(${event()}${features.timers && dice.percent(10) ? ', { delay: 10 }' : ''})`;
    if (node.invoke?.startsWith('kid') && dice.percent(50)) return `sendTo('${node.invoke}', ${event()})`;
    if (features.children && this.depth === 0 && dice.percent(22)) return this.mail(event());
    return dice.pick(choices)();
  }

  private mail(event: string): string {
    const { dice } = this;
    const registered = this.childIds.length
      ? [
          `enqueueActions(({ system, enqueue }) => { const kid = system.get('${dice.pick(this.childIds)}'); if (kid) enqueue.sendTo(kid, ${event}); })`,
        ]
      : [];
    return dice.pick([
      ...registered,
      `sendTo(({ self }) => self, ${event})`,
      `enqueueActions(({ context, enqueue }) => { if (context.pet) enqueue.sendTo(context.pet, ${event}); })`,
      `enqueueActions(({ context, enqueue }) => { if (!context.pet) enqueue.assign({ pet: ({ spawn }) => spawn(pet, { id: 'pet', input: 0 }) }); })`,
      `enqueueActions(({ context, enqueue }) => { if (context.pet) { enqueue.stopChild(context.pet); enqueue.assign({ pet: null }); } })`,
    ]);
  }
}

export interface RandomStatechart {
  source: string;
  /** Makes the machine with one version of XState. Custom actions have no implementation. */
  build(xstate: object): object;
}

export function statechartOf(seed: number, features: Features): RandomStatechart {
  const dice = new Dice(seed);
  const pet = features.children
    ? `const pet = ${new Writer(dice, { ...features, promises: false }, 'pet', 2).machine()};\n`
    : '';
  const source = `${pet}return ${new Writer(dice, features, 'n', 0).machine()};`;
  const names =
    'and assign cancel createMachine enqueueActions fromPromise not or raise sendParent sendTo stateIn'.split(' ');
  return { source, build: (xstate) => new Function(...names, source)(...names.map((name) => xstate[name])) };
}

export function randomStatechart(features: Features): fc.Arbitrary<RandomStatechart> {
  return fc.noBias(fc.noShrink(fc.integer())).map((seed) => ({
    ...statechartOf(seed, features),
    [fc.toStringMethod]: () => `seed ${seed}\n${statechartOf(seed, features).source}`,
  }));
}

/** The options under which a random statechart has no unknowns. */
export function samplesFor({ source }: RandomStatechart) {
  const jobs = source.match(/job_\w+/g) ?? [];
  return {
    events: SAMPLES.events,
    actors: Object.fromEntries(jobs.map((id) => [id, { outputs: SAMPLES.outputs }])),
  };
}
