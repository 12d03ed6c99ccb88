import { describe, expect, it } from 'vitest';
import { LONG } from '../support/runs.js';
import { findingsIn, IMPORTS, ofKind } from './support.js';

const HELPERS = `const sleep = (ms) => new Promise((resolve) => setTimeout(resolve, ms));
const lock = () => assign({ isLocked: true });\n`;

/** One machine with a region for each case, so that a file is read once. */
async function regions(cases, regionOf, args) {
  const states = cases.map((each, i) => `r${i}: ${regionOf(each, i)}`).join(',\n');
  const code = `${IMPORTS}${HELPERS}export const m = createMachine({ initial: 'r0', on: { ${cases.map((_, i) => `GO${i}: '.r${i}'`)} }, states: {\n${states} } });`;
  const findings = await findingsIn({ 'm.ts': code }, 'm.ts', ...args);
  return (kind) => ofKind(findings, kind).map((finding) => ({ ...finding, written: cases[finding.source.line - 5] }));
}

const READ = [['--static']];

describe.each(LONG ? [READ, [[]]] : [READ])('with %j', (args) => {
  it('warns of a promise with no onError unless it only waits or catches everything', async () => {
    const safe = [
      '() => sleep(5)',
      'async () => { await sleep(1); await sleep(2); await sleep(3); console.log("up"); }',
      'async () => { try { await fetch("/"); } catch (error) { report(error); } }',
      'async () => { try { localStorage.clear(); } catch { return null; } }',
      '() => fetch("/").then((response) => response.json()).catch(() => null)',
      '() => new Promise((resolve) => window.addEventListener("load", resolve))',
      '({ input }) => Promise.allSettled(input.jobs)',
    ];
    const unsafe = [
      'async () => 1',
      '() => fetch("/")',
      'async () => { await sleep(1); await sleep(2); await sleep(3); throw new Error("late"); }',
      'async () => { await sleep(1); save(); }',
      'async () => { try { return fetch("/"); } catch {} }',
      'async () => { try { await fetch("/"); } finally { console.log("over"); } }',
      'async () => { try { await fetch("/"); } catch (error) { if (error.isFatal) throw error; } }',
      'async () => { try { await fetch("/"); } catch { await fetch("/again"); } }',
      '() => new Promise((resolve, reject) => { setTimeout(resolve, 1); setTimeout(reject, 2); })',
      '({ input }) => new Promise((resolve, reject) => { input.image.onload = resolve; input.image.onerror = reject; })',
      'async ({ input }) => { await sleep(1); await input.pending; }',
    ];
    const found = await regions([...safe, ...unsafe], (body) => `{ invoke: { src: fromPromise(${body}) } }`, args);
    expect(found('unhandled-rejection').map(({ written }) => written)).toEqual(unsafe);
  });

  it('finds the actions that are made and dropped', async () => {
    const dropped = {
      '() => { assign({ n: 1 }); }': 'assign',
      '({ event }) => event.ok ? raise({ type: "GO0" }) : undefined': 'raise',
      '() => { setTimeout(() => sendParent({ type: "LATE" }), 5); }': 'sendParent',
      'enqueueActions(({ context }) => { [1].forEach((n) => sendTo("child", { type: "N", n })); })': 'sendTo',
      'assign(() => { raise({ type: "GO0" }); return {}; })': 'raise',
    };
    const kept = [
      'enqueueActions(({ enqueue }) => { enqueue(assign({})); enqueue(lock()); enqueue.assign({}); })',
      '({ context }) => { Object.assign({}, context); }',
      'enqueueActions(({ enqueue }) => { enqueue.emit({ type: "SAID" }); })',
      '() => { const assign = () => {}; assign(); }',
      '() => { register(createMachine({ entry: lock() })); }',
    ];
    const found = await regions([...Object.keys(dropped), ...kept], (action) => `{ entry: ${action} }`, args);
    expect(Object.fromEntries(found('discarded-action').map(({ written, subject }) => [written, subject]))).toEqual(
      dropped,
    );
  });

  it('finds what a callback sends in a state that loses it', async () => {
    const ticks = 'const id = setInterval(() => sendBack({ type: "E" }), 5); return () => clearInterval(id);';
    const lost = [
      [ticks, '{}'],
      ['socket.on("message", async (m) => { await m.read(); sendBack({ type: m.ok ? "E" : "OTHER" }); });', '{}'],
    ];
    const fine = [
      [ticks, '{ on: { E: undefined } }'],
      ['receive(() => sendBack({ type: "E" }));', '{}'],
      ['return () => sendBack({ type: "E" });', '{}'],
    ];
    const region = ([body, busy]) =>
      `{ invoke: { src: fromCallback(({ sendBack, receive }) => { ${body} }) }, initial: 'idle', states: { idle: { on: { E: 'got', WORK: 'busy' } }, got: { on: { NEXT: 'after' } }, after: {}, busy: ${busy} } }`;
    const found = await regions([...lost, ...fine], region, args);
    expect(found('dropped-event')).toMatchObject([
      { subject: 'r0.busy:E', message: expect.stringContaining('comes in r0.busy, r1.busy:') },
    ]);
  });
});

it('does not take an enqueued action for a dropped one where guards are free', async () => {
  const actions = ['enqueue.emit({ type: "SAID" })', 'raise({ type: "GO0" })'];
  const region = (action) => `{ entry: enqueueActions(({ enqueue }) => { ${action}; }) }`;
  const found = await regions(actions, region, ['--static', '--guards', 'free']);
  expect(found('discarded-action').map(({ subject }) => subject)).toEqual(['raise']);
});
