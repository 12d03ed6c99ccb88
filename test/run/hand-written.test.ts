import { expect, test } from 'vitest';
import { lint } from '../../src/eslint/lint.js';
import { mayHoldHandWritten } from '../../src/load/hand-written-signs.js';
import { app, lamp } from './support.js';

/** It is stuck in `loading` if the read fails. */
const SHELF = `declare function read(): Promise<void>;
export class Shelf {
  private state: 'empty' | 'loading' | 'full' = 'empty';
  async fill() {
    if (this.state !== 'empty') return;
    this.state = 'loading';
    await read();
    this.state = 'full';
  }
  clear() { if (this.state === 'full') this.state = 'empty'; }
}`;
/** Nothing leads to `jammed`, which is an error where the machine is asked for. */
const GATE = `export class Gate {
  state: 'shut' | 'open' | 'ajar' | 'jammed' = 'shut';
  push() { if (this.state === 'shut') this.state = 'open'; else if (this.state === 'ajar') this.state = 'jammed'; }
  pull() { this.state = 'shut'; }
}`;
const BROKEN = SHELF.slice(0, -1);
const both = { 'src/lamp.ts': lamp(), 'src/shelf.ts': SHELF };

test('a folder run finds a hand-written machine, and says nothing of other code', async () => {
  const { check } = app({
    ...both,
    'src/label.ts': "export function label(ok) { let status = 'bad'; if (ok) status = 'good'; return status; }",
    'src/shelf.test.ts': SHELF,
    'src/Shelf.stories.ts': SHELF,
    'src/fixtures/shelf.ts': SHELF,
    'src/client.ts': `// @generated\n${SHELF}`,
    'src/app.js': `${SHELF}\n//# sourceMappingURL=app.js.map`,
  });
  const result = await check('src');
  expect(result).toMatchObject({ code: 0, stderr: '', files: Object.keys(both), findings: ['dead-end loading'] });
  expect(result.models.map(({ advisory }) => advisory)).toEqual([undefined, true]);
  expect((await check('src/fixtures')).files).toEqual(['src/fixtures/shelf.ts']);
  expect((await check('src', '--fail-on', 'warning')).code).toBe(1);
});

test('it only warns, unless the config names it', async () => {
  const { check, write } = app({
    'src/gate.ts': GATE,
    'kripkit.config.json': { findings: { 'unreachable-state': 'error' } },
  });
  const found = await check();
  expect([found.code, ...found.findings.toSorted()]).toEqual([0, 'unreachable-state ajar', 'unreachable-state jammed']);
  write(
    'kripkit.config.json',
    JSON.stringify({ findings: { 'unreachable-state': 'error' }, machines: { 'src/gate.ts#Gate': {} } }),
  );
  expect(await check()).toMatchObject({ code: 1, files: ['src/gate.ts'] });
});

test('one that is undecided or unreadable is listed, and does not change the exit code', async () => {
  const { check, run } = app({ ...both, 'src/broken.ts': BROKEN });
  const { code, models, notices, skipped } = await check('src', '--max-states', '2');
  expect([code, skipped, models.map(({ complete }) => complete)]).toEqual([0, undefined, [true, false]]);
  expect(notices).toEqual([expect.stringMatching(/^src\/broken.ts may hold .* Syntax error/)]);
  const { invocations, results } = JSON.parse((await run('src', '--format', 'sarif')).stdout).runs[0];
  expect([invocations[0].executionSuccessful, results.map(({ level }) => level)]).toEqual([true, ['warning']]);
  expect(await check('src', '--from', 'on')).toMatchObject({ code: 0, files: ['src/lamp.ts'] });
});

test('properties pass it by, and never pass by being checked on nothing', async () => {
  const { check, run } = app({ ...both, 'alone/shelf.ts': SHELF });
  const result = await check('src', '-p', 'AG EF on');
  expect([result.code, result.models.map(({ properties }) => properties.length)]).toEqual([0, [1, 0]]);
  expect(result.notices).toEqual([expect.stringContaining('not checked on Shelf')]);
  for (const more of [[], ['--shard', '1/2']])
    expect(await run('alone', '-p', 'AG !full', ...more)).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('alone/shelf.ts'),
    });
  const named = await check('alone', 'alone/shelf.ts', '-p', 'EF full');
  expect([named.code, named.models.length, named.models[0].failOn]).toEqual([0, 1, undefined]);
});

test('a finding that rests on an unknown is counted, and not shown', async () => {
  const { check } = app({
    'src/shelf.ts': `import { limit } from 'limits';\n${SHELF.replace('await read();', 'if (limit.level > 2) return;')}`,
  });
  const [found, named] = [await check('src'), await check('src/shelf.ts')];
  expect(named.models[0].findings).toMatchObject([{ kind: 'dead-end', assumed: true }]);
  expect([found.findings, found.models[0].notices]).toEqual([[], [expect.stringContaining('Left out: 1 finding')]]);
});

test('shares, baselines and ESLint know it', async () => {
  const { check, at } = app({ 'src/a.ts': SHELF, 'src/a1.ts': 'export {};', 'src/b.ts': SHELF });
  const shares = [];
  for (const share of ['1/3', '2/3', '3/3']) shares.push(await check('src', '--shard', share));
  expect(shares.map(({ code, files }) => [code, ...files])).toEqual([[0, 'src/a.ts'], [0, 'src/b.ts'], [0]]);
  await check('src', '--write-baseline');
  const known = await check('src', '--baseline', 'kripkit-baseline.json', '--fail-on', 'warning');
  expect(known).toMatchObject({ code: 0, suppressed: ['dead-end loading', 'dead-end loading'] });
  expect(lint(at('src/a1.ts'), SHELF)).toMatchObject([
    { level: 'warning', message: expect.stringMatching(/^dead-end/) },
  ]);
  expect([lint(at('src/a1.ts'), BROKEN), lint(at('src/a.test.ts'), SHELF)]).toEqual([[], []]);
});

test('a folder with no machine that can be read is refused', async () => {
  const { code, stderr } = await app({ 'src/broken.ts': BROKEN }).run('src');
  expect(code).toBe(2);
  expect(stderr).toMatch(/no XState chart or hand-written machine in src[\s\S]*broken\.ts/);
});

test.each([
  [true, "const [status, setStatus] = useState<Status>('idle');\nconst go = () => setStatus('busy');"],
  [true, "const status = ref('idle');\nfunction go() {\n  status.value = 'busy';\n}"],
  [true, "create((set) => ({ status: 'idle', go: () => set({ status: 'busy' }) }));"],
  [true, "createSlice({ initialState: { status: 'idle' }, reducers: { go(state) { state.status = 'busy'; } } });"],
  [true, 'function next(state: State, event: Event) { switch (state) {} }'],
  [true, 'class A {\n  #state = stage.placed;\n  go(to) { this.#state = to; }\n}'],
  [true, 'class A {\n  state: Stage = new Packed();\n  go(to) { this.state = to; }\n}'],
  [false, 'const [state, setState] = useState(null);\nsetState(data);'],
  [false, '<Badge status="ok" state={State.On} />; <Badge status="bad" />'],
  [false, "type A = { status: 'ok' | 'bad' };\nif (response.status === 'ok' || state == 'x') reply({ status: 'ok' });"],
])('worth parsing: %s for %s', (expected, text) => expect(mayHoldHandWritten(text)).toBe(expected));
