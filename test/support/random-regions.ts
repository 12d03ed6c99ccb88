import fc from 'fast-check';
import { assign, cancel, createMachine, fromPromise, raise, sendParent, sendTo, stateIn } from 'xstate';
import { Dice } from './dice.js';

/** How often, in percent, a state or transition has each of these. */
export interface Mix {
  /** Something of another region: its field, state or event. */
  ties: number;
  timers?: number;
  promises?: number;
  children?: number;
  crashes?: number;
  unknowns?: number;
}

const MAKERS = { assign, cancel, createMachine, fromPromise, raise, sendParent, sendTo, stateIn };
const STATES = ['a', 'b', 'c'];

/** A parallel machine whose regions each have their own events and field, and are tied together only here and there. */
class Writer {
  readonly regions: number[];

  constructor(
    private readonly dice: Dice,
    private readonly mix: Mix,
  ) {
    this.regions = [...Array(2 + dice.below(2)).keys()];
  }

  machine(): string {
    const { dice, regions } = this;
    const context = `{ ${regions.map((i) => `n${i}: 0`)}, last: 0 }`;
    const states = regions.map(
      (i) => `\n  r${i}: { initial: 'a', states: { ${STATES.map((key) => `\n    ${key}: ${this.state(i, key)}`)} } }`,
    );
    const reset = dice.percent(this.mix.ties)
      ? `on: { RESET: { target: '.r0.a', actions: ${dice.pick(["'reset'", 'assign({ n0: 0 })'])} } }, `
      : '';
    return `createMachine({ id: 'm', type: 'parallel', context: ${context}, ${reset}states: { ${states} } })`;
  }

  private has(feature: keyof Mix): boolean {
    return this.dice.percent(this.mix[feature] ?? 0);
  }

  private near(own: number): number {
    return this.has('ties') ? this.dice.pick(this.regions) : own;
  }

  private state(i: number, key: string): string {
    const { dice } = this;
    if (key === 'c' && dice.percent(25)) return dice.pick(["{ type: 'final' }", '{}']);
    const events = new Set([`E${i}`, ...dice.some(1, () => `${dice.pick(['E', 'F'])}${this.near(i)}`)]);
    const on = [...events].map((event) => `${event}: ${this.transition(i, key)}`);
    const parts = [];
    if (this.has('timers')) parts.push(`after: { ${dice.pick([10, 20, 30])}: ${this.transition(i, key)} }`);
    if (this.has('promises')) {
      parts.push(
        `invoke: { src: fromPromise(async () => 1), onDone: ${this.transition(i, key)}, onError: '${dice.pick(STATES)}' }`,
      );
    } else if (this.has('children')) {
      parts.push(`invoke: { id: 'kid${i}${key}', src: ${this.child(i)}, onDone: '${dice.pick(STATES)}' }`);
      on.push(`POKE${i}: { actions: sendTo('kid${i}${key}', { type: 'POKE' }) }`);
    }
    if (key === 'b' && dice.percent(8)) parts.push(`always: { target: 'c', guard: ${this.guard(i)} }`);
    // A state that only waits leaves its region without a step of its own.
    return `{ ${[...parts, ...(parts.length > 0 && dice.percent(40) ? [] : [`on: { ${on} }`])]} }`;
  }

  private child(i: number): string {
    const { dice } = this;
    const waits = dice.pick([
      "after: { 15: 'end' }",
      "on: { POKE: 'end' }",
      "invoke: { src: fromPromise(async () => 1), onDone: 'idle' }",
    ]);
    const tells = dice.percent(40) ? `entry: sendParent({ type: 'F${this.near(i)}' }), ` : '';
    return `createMachine({ initial: 'idle', states: { idle: { on: { POKE: 'busy' } }, busy: { ${tells}${waits} }, end: { type: 'final' } } })`;
  }

  private transition(i: number, key: string): string {
    const { dice } = this;
    const next = STATES[(STATES.indexOf(key) + 1) % 3];
    const parts = [`actions: ['do${i}', ${dice.some(1, () => this.action(i))}]`];
    if (dice.percent(85)) parts.push(`target: '${dice.percent(65) ? next : dice.pick(STATES)}'`);
    if (dice.percent(30)) parts.push(`guard: ${this.guard(i)}`);
    return `{ ${parts.join(', ')} }`;
  }

  private guard(i: number): string {
    const other = this.near(i);
    if (this.has('unknowns')) return `({ event }) => event.ok${i}`;
    if (this.has('crashes')) return `({ context }) => context.n${other} < 1 || context.none.such`;
    return this.dice.pick([
      `({ context }) => context.n${other} === ${this.dice.below(2)}`,
      `stateIn({ r${other}: '${this.dice.pick(STATES)}' })`,
    ]);
  }

  private action(i: number): string {
    const { dice } = this;
    const [to, from] = [this.near(i), this.near(i)];
    if (this.has('timers') && dice.percent(30))
      return dice.pick([`cancel('t${to}')`, `cancel('t${i}'), raise({ type: 'F${to}' }, { delay: 25, id: 't${i}' })`]);
    return dice.pick([
      `assign({ n${to}: ({ context }) => 1 - context.n${from} })`,
      `assign(({ context }) => ({ ...context, n${to}: 1 - context.n${from} }))`,
      `assign({ n${to}: ${dice.below(2)} })`,
      `assign({ last: ${i % 2} })`,
      to === i ? "'note'" : `raise({ type: 'F${to}' })`,
    ]);
  }
}

export function regionsOf(seed: number, mix: Mix) {
  const source = `return ${new Writer(new Dice(seed), mix).machine()};`;
  return { source, build: () => new Function(...Object.keys(MAKERS), source)(...Object.values(MAKERS)) };
}

export function randomRegions(mix: Mix) {
  return fc.noBias(fc.noShrink(fc.integer())).map((seed) => ({
    ...regionsOf(seed, mix),
    [fc.toStringMethod]: () => `seed ${seed}\n${regionsOf(seed, mix).source}`,
  }));
}

/** Atoms that every such machine has, mostly of its first region. */
export const REGION_ATOMS = {
  ofStates: [
    'r0.a',
    'r0.b',
    'r0.c',
    'context.n0 == 1',
    'r0.b',
    'r0.c',
    'r1.b',
    'context.last == 1',
    'final',
    'crashed',
  ],
  ofSteps: ['r0.a', 'r0.b', 'context.n0 == 1', 'event(/^E0/)', 'action(do0)', 'deadlock'],
};
