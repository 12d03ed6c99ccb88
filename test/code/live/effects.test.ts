import { describe, expect, it, vi } from 'vitest';
import { Unknown } from '../../../src/automaton/unknown.js';
import { declareOwn } from '../../../src/code/live/host-functions.js';
import { Dependent, hostFunction, openEnded } from '../../../src/code/live/index.js';
import { runActions, runAssign, runValue } from './support.js';

const event = openEnded({ type: 'GO' }, new Unknown('has no sample'));
const context = { ready: true };
const UNKNOWN = expect.any(Dependent);

/** What a callback enqueues when conditions come out as given. */
function enqueued(fn, outcomes = {}) {
  const actions = [];
  const enqueue = Object.assign((action) => actions.push(action), { assign: (update) => actions.push(update) });
  const choose = (name) => outcomes[name] ?? expect.unreachable(`asked about ${name}`);
  const answer = runActions(fn, { context, event, enqueue, check: (guard) => guard === 'yes' }, undefined, choose);
  return answer.kind === 'value' && answer.value ? actions : answer;
}

describe('enqueueActions', () => {
  it('asks once about each condition, and enqueues each action once', () => {
    const fn = ({ enqueue, event, check }) => {
      enqueue('first');
      if (event.ok) enqueue('ok');
      if (!event.ok && check('yes')) enqueue('failed');
      enqueue.assign({ n: event.n ?? 0, k: 1 });
    };
    expect(enqueued(fn, { 'event.ok': true })).toEqual(['first', 'ok', { n: UNKNOWN, k: 1 }]);
    expect(enqueued(fn, { 'event.ok': false })).toEqual(['first', 'failed', { n: UNKNOWN, k: 1 }]);
  });

  it('follows a helper that enqueues', () => {
    const announce = (enqueue, message) => {
      enqueue('announce');
      return message.loud ? 1 : message.volume;
    };
    const fn = ({ enqueue, event }) => enqueue(announce(enqueue, event));
    expect(enqueued(fn, { 'event.loud': true })).toEqual(['announce', 1]);
    expect(enqueued(fn, { 'event.loud': false })).toEqual(['announce', UNKNOWN]);
  });

  it('can later run the functions that it enqueued, with what they captured', () => {
    const [update] = enqueued(({ enqueue, event }) => {
      const { user } = event;
      const list = [1];
      list[event.index] = 2;
      enqueue.assign(({ context }) => ({ user, first: list[0], ready: !context.ready }));
    });
    expect(runAssign(update, { context, event }).value).toEqual({ user: UNKNOWN, first: UNKNOWN, ready: false });
    const [lazy] = enqueued(({ enqueue, event }) => enqueue.assign(() => ({ user: event.user, n: 1 })));
    expect(runAssign(lazy, { context, event }).value).toEqual({ user: UNKNOWN, n: 1 });
  });

  it('drops a path that throws because of a choice', () => {
    const fn = ({ event }) => {
      if (event.bad) throw new Error('bad');
    };
    expect(enqueued(fn, { 'event.bad': true })).toEqual([]);
  });

  it('cannot tell how often a loop over an unknown enqueues', () => {
    expect(enqueued(({ enqueue, event }) => event.items.forEach((item) => void enqueue(item)))).toEqual({
      kind: 'cannot-tell',
      reason: 'reads event.items, which has no sample, and acts an unknown number of times',
    });
  });
});

describe('spawn and send', () => {
  class Ref {
    sent = [];
    send = hostFunction('command', (message) => void this.sent.push(message));
  }
  declareOwn(Ref.prototype);

  it('happen once, though the function is run several times', () => {
    const [ref, spawn] = [new Ref(), vi.fn(() => 'child')];
    const fn = ({ context, event, spawn }) => {
      context.ref.send('before');
      const child = spawn('worker', { input: event.job });
      context.ref.send('after');
      return event.ok ? { child, n: 1 } : { child, n: 2 };
    };
    expect(runAssign(fn, { context: { ref }, event, spawn: hostFunction('request', spawn) }).value).toEqual({
      child: 'child',
      n: UNKNOWN,
    });
    expect(spawn.mock.calls).toEqual([['worker', { input: UNKNOWN }]]);
    expect(ref.sent).toEqual(['before', 'after']);
  });

  const notify = ((ref) => ref.send('hello')).bind(null);
  const times = (fn, answer) => {
    const [ref, spawn] = [new Ref(), vi.fn(() => 'child')];
    const args = { context: { ref }, event, spawn: hostFunction('request', spawn) };
    const { kind } = runValue(fn, args, undefined, { choose: () => answer });
    return kind === 'value' ? ref.sent.length + spawn.mock.calls.length : kind;
  };

  it.each([
    [({ event, spawn }) => (event.ok ? spawn('worker') : null), [1, 0]],
    [({ context, event }) => event.ok && context.ref.send('hello'), [1, 0]],
    [({ context, event }) => [event.n, notify(context.ref)], [1, 1]],
  ])('are never lost: %s', (fn, expected) => {
    expect([times(fn, true), times(fn, false)]).toEqual(expected);
  });

  it('are not counted in a loop over an unknown', () => {
    expect(times(({ context, event }) => event.jobs.forEach(() => void context.ref.send('job')), true)).toBe(
      'cannot-tell',
    );
  });
});
