// The oracle for time: real actors, on a clock that goes tick by tick. It knows nothing of zones.
import * as xstate from 'xstate';
import { RealSystem } from '../support/real-actor.js';
import { EVENTS, UNIT } from './random-timed-charts.js';

const jobOf = (real: RealSystem) => {
  const job = real.actors().get('job');
  return job?.getSnapshot().status === 'active' ? job : undefined;
};

/** What real actors do, each step worked out once. A place is all that they hold, but for the time. */
class Places {
  private readonly known = new Map();

  constructor(private readonly machine) {}

  of(path = []) {
    const real = new RealSystem(xstate, this.machine, path.slice(0, -1));
    const [timersBefore, jobBefore] = path.length ? [real.timersByStart(), jobOf(real)] : [[], undefined];
    const move = path.at(-1);
    if (move) real.make(move);
    if (move?.event && !real.fired) return undefined;
    const [timers, job] = [real.timersByStart(), jobOf(real)];
    const key = `${real.key()} ${timers.map(({ type }) => type)}`;
    if (!this.known.has(key)) this.known.set(key, { id: this.known.size, path, hasJob: Boolean(job), next: new Map() });
    const facts = {
      'event(A)': move?.event?.type === 'A',
      'running(job)': job,
      'started(job)': job && job !== jobBefore,
      'done(job)': move?.promise,
      'abandoned(job)': jobBefore && job !== jobBefore && !move.promise,
      timersMove: timers.length === 0 || !timers.includes(timersBefore[0]),
      jobMoves: !job || job !== jobBefore,
    };
    return {
      place: this.known.get(key),
      labels: [...real.seen().leaves, ...Object.keys(facts).filter((fact) => facts[fact])],
      timers: timers.map((timer) => ({ before: timersBefore.indexOf(timer), length: timer.delay / UNIT })),
    };
  }

  after(place, move) {
    const key = JSON.stringify(move);
    if (!place.next.has(key)) place.next.set(key, this.of([...place.path, move]));
    return place.next.get(key);
  }
}

/** Spaces the deadlines evenly within their units, in the same order, so that there is always a tick between two. */
function respaced(left: number[]): number[] {
  const fractions = [...new Set([0, ...left.map((time) => time % 1)])].sort((a, b) => a - b);
  return left.map((time) => Math.floor(time) + fractions.indexOf(time % 1) / 16);
}

function ticked(left: number[]): number[] {
  const tick = Math.min(...left.map((time) => time % 1)) || 1 / 32;
  return respaced(left.map((time) => time - tick));
}

export class Ticks {
  private readonly places: Places;

  constructor(machine) {
    this.places = new Places(machine);
  }

  /**
   * Every step that can come next, after any number of ticks. `left` holds the units left on each timer, and then on a
   * stopwatch if there is one. `isLate` is set if that can run out first.
   */
  private next(place, from: number[], timers: number) {
    const steps = [];
    for (let left = from; ; left = ticked(left)) {
      const due = left.slice(0, timers).indexOf(0);
      const moves = [
        ...EVENTS.map((type) => ({ event: { type }, to: '' })),
        ...(place.hasJob ? [{ promise: 'job' }] : []),
        ...(due >= 0 ? [{ timer: due, byStart: true }] : []),
      ];
      for (const step of moves.flatMap((move) => this.places.after(place, move) ?? [])) {
        const own = step.timers.map(({ before, length }) => left[before] ?? length);
        steps.push({ ...step, left: [...own, ...left.slice(timers)] });
      }
      if (due >= 0 || left.length === 0 || left[timers] === 0) return { steps, isLate: due < 0 && left.length > 0 };
    }
  }

  private start() {
    const start = this.places.of();
    return { ...start, left: start.timers.map(({ length }) => length) };
  }

  /** The points just after each step, with the steps between them. Undefined if there are more than `most`. */
  graph(most: number) {
    const ids = new Map();
    const nodes = [];
    const idOf = (point) => {
      const left = respaced(point.left);
      const key = `${point.place.id} ${left} ${point.labels}`;
      if (!ids.has(key)) ids.set(key, nodes.push({ ...point, left }) - 1);
      return ids.get(key);
    };
    idOf(this.start());
    for (const node of nodes) {
      if (nodes.length > most) return undefined;
      const { steps } = this.next(node.place, node.left, node.left.length);
      const stays = {
        ...node,
        labels: [...node.labels.filter((label) => /^\w+\./.test(label)), 'timersMove', 'jobMoves'],
      };
      node.next = [...new Set((steps.length ? steps : [stays]).map(idOf))];
    }
    return nodes;
  }

  /** Whether more than `units` can pass after a point of the graph with the trigger, and none with the response. */
  isLate(nodes, trigger, response, units: number): boolean {
    const seen = new Set();
    const waiting = nodes
      .filter(({ labels }) => trigger(labels))
      .map((node) => ({ ...node, left: [...node.left, units] }));
    for (const { place, labels, left } of waiting) {
      const key = `${place.id} ${respaced(left)}`;
      if (response(labels) || seen.has(key)) continue;
      seen.add(key);
      const { steps, isLate } = this.next(place, respaced(left), left.length - 1);
      if (isLate) return true;
      waiting.push(...steps);
    }
    return false;
  }
}
