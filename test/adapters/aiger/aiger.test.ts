import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { minimumCut } from '../../../adapters/aiger/min-cut.js';
import { refusal, report, survives } from '../../support/data-models.js';
import { assertVaried, runs, scaled } from '../../support/runs.js';
import { aiger, asKripke, checker, circuits, startsOf, tick } from './circuits.js';

const { check } = checker();

const LINEAR = [
  'AG !b0',
  'G (o0 -> Y i0)',
  'G F o1',
  'F G (l0 | o0)',
  'G (o0 & o1 -> X !b0)',
  'AG (l0 -> !l1)',
  'G F i0 -> G F o0',
];
const BRANCHING = ['AG EF o0', 'EF (b0 & EX o1)', 'AG (o0 -> AX EX o1)', 'EG !l1'];
const onCircuit = (formula) => formula.replace(/\b[ob]\d/g, 'action($&)').replace(/\bi\d/g, 'input($&)');

function expectRun(circuit, { start, steps, loop }) {
  expect(startsOf(circuit)).toContainEqual(start.state);
  const states = [start.state, ...steps.map(({ state }) => state)];
  for (const [at, { event, inputs, state, actions }] of steps.entries())
    expect({ state, actions }).toEqual(event ? tick(circuit, states[at], inputs) : { state: states[at], actions: [] });
  if (loop !== null) expect(states.at(-1)).toEqual(states[loop]);
}

describe.each(['explicit', 'symbolic', 'bounded'])('the %s engine', (engine) => {
  test.each([false, true])('gives the verdicts and runs of the definition, with retime %s', async (retime) => {
    const formulas = fc.constantFrom(...LINEAR, ...(engine === 'bounded' ? [] : BRANCHING));
    let telling = 0;
    const property = fc.asyncProperty(circuits(), formulas, fc.boolean(), async (circuit, formula, isBinary) => {
      const [expected] = report(asKripke(circuit), { properties: [formula] }).properties;
      const { properties, registers } = await check(aiger(circuit, isBinary), {
        engine,
        retime,
        properties: [onCircuit(formula)],
      });
      const [{ verdict, scenarios }] = properties;
      if (engine === 'bounded' && verdict === 'undecided') return;
      expect(verdict).toBe(expected.verdict);
      for (const scenario of scenarios) expectRun(circuit, scenario);
      if (formula === 'AG !b0') expect(scenarios[0]?.steps.length).toBe(expected.scenarios[0]?.steps.length);
      if (scenarios.length > 0 && (!retime || registers.after < registers.before)) telling++;
    });
    await assertVaried(property, runs(200), () => telling > scaled(30));
  });
});

describe('retiming', () => {
  const plain = { outputs: [], bad: [], constraints: [] };
  const after = async (circuit, options = {}) =>
    (await check(aiger({ ...plain, ...circuit }), { retime: true, ...options })).registers.after;

  test('moves registers forward, unless a formula names them', async () => {
    const joined = {
      inputs: 2,
      latches: [
        [2, 0],
        [4, 1],
      ],
      gates: [[6, 8]],
      outputs: [10],
    };
    expect(await after(joined)).toBe(1);
    expect(await after(joined, { properties: ['AG (action(o0) -> l0)'] })).toBe(2);
  });

  test('moves them back, and unfolds the first tick where no initial values fit', async () => {
    const decoder = (initials) => ({
      inputs: 2,
      latches: initials.map((initial, at) => [14 + 2 * at, initial]),
      gates: [
        [2, 4],
        [2, 5],
        [3, 4],
        [3, 5],
      ],
      outputs: [6, 8, 10, 12],
    });
    expect([await after(decoder([0, 0, 1, 0])), await after(decoder([1, 1, 0, 0]))]).toEqual([2, 3]);
    const properties = [
      'X (action(o0) & action(o1) & !action(o2) & X G !(action(o0) & action(o1) | action(o3) & Y input(i0)))',
    ];
    const {
      registers,
      properties: [{ verdict }],
    } = await check(aiger({ ...plain, ...decoder([1, 1, 0, 0]) }), { retime: true, properties });
    expect([registers.after, verdict]).toEqual([3, 'holds']);
  });

  test('merges opposites, and takes off what only leads to an output that no formula reads', async () => {
    const twins = {
      inputs: 1,
      latches: [
        [2, 0],
        [3, 1],
        [4, 0],
      ],
      gates: [],
      outputs: [4, 6, 8],
    };
    expect([await after(twins), await after(twins, { properties: ['EF action(o1)'] })]).toEqual([2, 1]);
  });

  test('cuts as few nodes as any set that parts the sources from the ends', () => {
    const nodes = [0, 1, 2, 3, 4, 5, 6, 7];
    const graphs = fc.tuple(...nodes.map((node) => fc.subarray(nodes.slice(node + 1))));
    fc.assert(
      fc.property(graphs, fc.subarray(nodes), fc.subarray(nodes), (next, sources, ends) => {
        const parts = (cut) => {
          const leaks = (node) => !cut.includes(node) && (ends.includes(node) || next[node].some(leaks));
          return !sources.some(leaks);
        };
        const sets = Array.from({ length: 256 }, (_, bits) => nodes.filter((node) => (bits >> node) & 1));
        const cut = minimumCut(
          sources,
          (node) => next[node],
          (node) => ends.includes(node),
        );
        expect([parts(cut), cut.length]).toEqual([true, Math.min(...sets.filter(parts).map(({ length }) => length))]);
      }),
      runs(2000),
    );
  });

  test('is refused for what is not a circuit', async () => {
    const model = { kind: 'kripke', initial: 'a', states: { a: [] } };
    expect((await refusal(() => report(model, { retime: true }))).text).toContain('Only a circuit');
  });
});

describe('a file', () => {
  const TOGGLE = 'aag 3 1 1 0 1 1\n2\n4 6\n4\n6 2 5\ni0 go\nl0 bit[0]\nb0 is set\nc\nanything\n';

  test.each([
    ['plain', TOGGLE],
    ['with a mark and CRLF', `\uFEFF${TOGGLE.replaceAll('\n', '\r\n')}`],
    ['in UTF-16', Buffer.from(`\uFEFF${TOGGLE}`, 'utf16le')],
  ])('has its names, and its bad states as properties: %s', async (_, content) => {
    const [{ formula, scenarios }] = (await check(content)).properties;
    expect(formula).toBe('AG !action("is set")');
    expect(scenarios[0].steps[0]).toMatchObject({ inputs: { go: true }, state: ['bit[0]'] });
  });

  test.each([
    ['aag 3 1 1 0 1\n2\n4 6\n', 4, 'ends where gate 1 of 1 should be'],
    ['aag 12 1 0 1 1\n2\n24\n24 2 2', 4, 'ends inside the line'],
    ['aag 3 1 0 1 2\n2\n4\n4 2 6\n6 2 4\n', 5, 'cycle of gates'],
    ['aag 1 0 0 0 1\n2 2 1\n', 2, 'cycle of gates'],
    ['aag 1 1 0 1 0\n2\n4\n', 3, 'literal 4 is out of range'],
    ['aag 2 1 0 1 0\n2\n4\n', 3, 'nothing defines it'],
    ['aag 2 2 0 0 0\n2\n2\n', 3, 'defined twice'],
    ['aag 2 1 1 0 0\n2\n4 2 2\n', 3, 'starts as 0'],
    ['aag 1 1 0 0 0\n2\n2\n', 3, 'counts fewer lines'],
    ['aag 1 1 0 0 0\n2\no0 out\n', 3, 'no output o0'],
    ['aig 1000000001 1 0 0 1000000000\n', 1, 'too large'],
    ['aig 2 1 0 0 1\n\x02', 2, 'ends in gate 1 of 1, at byte 15'],
    ['aig 2 1 0 0 1\n\x05\x00', 2, 'out of range, at byte 16'],
    ['aag 1 1 0 0 0 0 0 1\n2\n1\n2\n', 1, 'Justice'],
    ['', 1, 'the header should be'],
  ])('%j is refused', async (content, line, text) => {
    expect(await refusal(() => check(content))).toMatchObject({ line, text: expect.stringContaining(text) });
  });

  test('whose outputs are not marked as bad says that they go unchecked', async () => {
    expect((await check('aag 1 1 0 1 0\n2\n2\n')).notices).toEqual([expect.stringContaining('AG !action(o0)')]);
  });

  test('that is cut short is refused, and one with a byte changed never crashes the reader', async () => {
    await fc.assert(
      fc.asyncProperty(circuits(), fc.boolean(), fc.nat(), fc.nat(255), async (circuit, isBinary, place, byte) => {
        const bytes = aiger(circuit, isBinary);
        expect(await survives(() => check(bytes.subarray(0, place % (bytes.length - 1))))).toBe(false);
        bytes[place % bytes.length] = byte;
        await survives(() => check(bytes));
      }),
      runs(300),
    );
  });

  test('with too many starts or inputs to list is undecided, and the symbolic engine decides it', async () => {
    const free = {
      inputs: 0,
      latches: Array.from({ length: 14 }, (_, at) => [2 * at + 2, 2]),
      gates: [],
      outputs: [],
      bad: [28],
      constraints: [],
    };
    const wide = { ...free, inputs: 18, latches: Array.from({ length: 18 }, (_, at) => [2 * at + 2, 0]), bad: [0] };
    const verdicts = async (circuit) =>
      Promise.all(
        ['explicit', 'symbolic'].map(async (engine) => (await check(aiger(circuit), { engine })).properties[0].verdict),
      );
    expect([await verdicts(free), await verdicts(wide)]).toEqual([
      ['undecided', 'fails'],
      ['undecided', 'holds'],
    ]);
  });
});
