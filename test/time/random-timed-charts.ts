import fc from 'fast-check';
import * as xstate from 'xstate';
import { Dice } from '../support/dice.js';

/** Every delay is a multiple of this many milliseconds. */
export const UNIT = 10;
export const EVENTS = ['A', 'B'];
/** The machines' own events are not sent from outside. */
export const OPTIONS = { events: { LATER: [], TOLD: [] } };

/** Two regions with short timers, a deadline over two of them, and perhaps a delayed event, a promise and a child. */
function sourceOf(dice: Dice): string {
  const delay = () => UNIT * dice.pick([1, 1, 2, 2, 3, 4]);
  const extras = new Set(['job', 'kid']);
  const transition = (region: string, targets: string[], isTimer = false) => {
    const other = region === 'a' ? 'b' : 'a';
    // Only where time has passed may the event be scheduled beside an earlier one, or they could pile up without end.
    const later = `actions: [${isTimer ? '' : "cancel('later'), "}raise({ type: 'LATER' }, { id: 'later', delay: ${delay()} })]`;
    return `{ ${[
      `target: '#${region}${dice.pick(targets)}', reenter: true`,
      ...(dice.percent(25) ? [`guard: ${dice.percent(50) ? 'not' : ''}(stateIn('#${other}${dice.below(3)}'))`] : []),
      ...(dice.percent(10) ? [later] : []),
    ]} }`;
  };
  const invoke = (region: string, targets: string[]) => {
    const id = dice.pick(['job', 'kid']);
    if (!extras.delete(id)) return [];
    const kid = `createMachine({ initial: 'x', states: { x: { after: { ${delay()}: { target: 'y', actions: sendParent({ type: 'TOLD' }) } } }, y: { after: { ${delay()}: 'z' } }, z: { type: 'final' } } })`;
    const src = id === 'job' ? 'fromPromise(() => new Promise(() => {}))' : kid;
    return `invoke: { id: '${id}', src: ${src}, onDone: ${transition(region, targets)} }`;
  };
  const state = (region: string, key: string, targets: string[], inside: string[] = []) => {
    const events = [...EVENTS, 'LATER', 'TOLD'].filter(() => dice.percent(22));
    return `\n  s${key}: { ${[
      `id: '${region}${key}'`,
      `on: { ${events.map((event) => `${event}: ${transition(region, targets)}`)} }`,
      ...(dice.percent(inside.length ? 90 : 65) ? [`after: { ${delay()}: ${transition(region, targets, true)} }`] : []),
      ...(dice.percent(12) ? [invoke(region, targets)].flat() : []),
      ...inside,
    ]} }`;
  };
  const top = ['0', '1', '2'];
  const steps = ['3', '4'].map((key) => state('a', key, ['3', '4', '4', '2']));
  const a = top.map((key) => state('a', key, top, key === '1' ? [`initial: 's3', states: { ${steps} }`] : []));
  const b = top.map((key) => state('b', key, top));
  return `createMachine({ type: 'parallel', on: { A: [], B: [], LATER: [], TOLD: [] }, states: {
a: { initial: 's${dice.below(2)}', states: { ${a} } },
b: { initial: 's0', states: { ${b} } } } })`;
}

export const timedCharts = fc.noBias(fc.noShrink(fc.integer())).map((seed) => {
  const source = sourceOf(new Dice(seed));
  const machine = new Function(...Object.keys(xstate), `return ${source}`)(...Object.values(xstate));
  return { machine, source, [fc.toStringMethod]: () => source };
});
