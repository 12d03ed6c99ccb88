import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { refusal, report } from '../../support/data-models.js';
import { assertVaried, runs, scaled } from '../../support/runs.js';

const arrows = (...all) =>
  all.map((each) => (([from, event, to, guard]) => ({ from, event, to, guard }))(each.split(',')));
const automaton = (transitions, copies?) => ({
  copies,
  initial: transitions[0].from,
  states: Object.fromEntries(transitions.flatMap(({ from, to }) => [from, to]).map((name) => [name, {}])),
  transitions,
});
const lock = (copies) => ({
  kind: 'network',
  components: {
    client: automaton(arrows('idle,ask,waiting', 'waiting,take,critical', 'critical,give,idle'), copies),
    lock: automaton(arrows('free,take,held', 'held,give,free')),
  },
});
const check = (model, formula, options = {}) => report(model, { properties: [formula], ...options }).properties[0];

const GUARDS = [
  'count(p.b) == 0',
  'count(p.c) < 2',
  'count(p.a) > count(p.b)',
  'state(p.c)',
  'count(p.b) % 2 == 1 | x',
];
const randomArrows = (states, guards) =>
  fc.array(
    fc.record({
      from: fc.constantFrom(...states),
      event: fc.constantFrom('e', 'f', 'g'),
      to: fc.constantFrom(...states),
      guard: fc.option(fc.constantFrom(...guards), { nil: undefined, freq: 2 }),
    }),
    { minLength: 3, maxLength: 6 },
  );
const networks = fc.tuple(
  randomArrows(['a', 'b', 'c'], GUARDS),
  randomArrows(['u', 'v'], [undefined, 'count(p.a) >= 2']),
);
const SAFETY = [
  'AG count(p.c) <= 1',
  'AG count(p.b) + count(p.c) < 3',
  'AG !(q.v & count(p.b) >= 2)',
  'AG (p.c -> count(p.a) != count(p.b))',
  'AG !deadlock',
  'G (event(e) -> X !p.c)',
  'G (count(p.c) == 2 -> O q.v)',
];
const OTHERS = ['AG EF count(p.b) == 0', 'G F p.a', 'EF count(/^p\\.[bc]$/) > 2', 'AF q.v'];

function counted([own, other], copies) {
  const p = { initial: 'a', states: { a: {}, b: {}, c: {} }, events: ['e'], transitions: own, copies };
  return {
    kind: 'network',
    inputs: ['x'],
    components: { p, q: { initial: 'u', states: { u: {}, v: {} }, transitions: other } },
  };
}

/** With no `copies` and no `count`: each copy has events of its own, and a comparison lists the cases that make it true. */
function writtenOut([own, other], size, formula) {
  const ids = [...Array(size).keys()];
  const places = ids.reduce((all) => all.flatMap((some) => ['a', 'b', 'c'].map((leaf) => [...some, leaf])), [[]]);
  const cases = (comparison) => {
    const code = comparison.replace(/count\(p\.(.)\)/g, "n('$1')").replace(/count\(\/.*\/\)/, "(n('b') + n('c'))");
    const holds = new Function('n', `return ${code}`);
    const where = places.filter((place) => holds((leaf) => place.filter((each) => each === leaf).length));
    const balanced = (parts) =>
      parts.length < 2
        ? (parts[0] ?? 'false')
        : `(${balanced(parts.slice(0, parts.length >> 1))} | ${balanced(parts.slice(parts.length >> 1))})`;
    return balanced(where.map((place) => `(${place.map((leaf, id) => `state(p${id}.${leaf})`).join(' & ')})`));
  };
  const translated = (text) =>
    text
      ?.replace(/count\([^)]*\)( (\+|%|[<>]=?|[=!]=) (count\([^)]*\)|\d))+/g, cases)
      .replace(/(?:state\()?\bp\.([abc])(?:(?<=state\(p\..)\))?/g, (_, leaf) => `state(/^p\\d\\.${leaf}$/)`)
      .replace('event(e)', 'event(/^e/)');
  const shared = new Set(['e', ...own.map(({ event }) => event)]);
  const named = (each, id) => ({ ...each, event: `${each.event}${id}`, guard: translated(each.guard) });
  const { p, q } = counted([own, other], undefined).components;
  const components = {
    ...Object.fromEntries(
      ids.map((id) => [`p${id}`, { ...p, events: [`e${id}`], transitions: own.map((each) => named(each, id)) }]),
    ),
    q: {
      ...q,
      transitions: other.flatMap((each) => (shared.has(each.event) ? ids : ['']).map((id) => named(each, id))),
    },
  };
  return [{ kind: 'network', inputs: ['x'], components }, translated(formula)];
}

describe('a fixed number of copies', () => {
  test('gives the verdicts and the shortest scenarios of the network written out', () => {
    const formulas = fc.constantFrom(...SAFETY, ...OTHERS);
    fc.assert(
      fc.property(networks, fc.integer({ min: 1, max: 5 }), formulas, (network, size, formula) => {
        const [own, expected] = [check(counted(network, size), formula), check(...writtenOut(network, size, formula))];
        expect(own.verdict).toBe(expected.verdict);
        if (formula.startsWith('AG') && SAFETY.includes(formula))
          expect(own.scenarios[0]?.steps.length).toBe(expected.scenarios[0]?.steps.length);
      }),
      runs(300),
    );
  });

  test('is explored by counting, on every engine', () => {
    const properties = ['AG count(client.critical) <= 1', 'AG EF count(client.idle) == 1000'];
    expect(report(lock(1000), { properties })).toMatchObject({
      states: 2001,
      properties: [{ verdict: 'holds' }, { verdict: 'holds' }],
    });
    const { scenarios } = check(lock(3), 'AG count(client.waiting) < 2', { engine: 'symbolic' });
    expect(scenarios[0].steps.at(-1).context).toEqual({ 'client.idle': 1, 'client.waiting': 2, 'client.critical': 0 });
  });

  test.each([0, 1.5, '3', 'many', 1e9, null])('%j is no number of copies', async (copies) => {
    expect((await refusal(() => report(lock(copies)))).text).toContain('copies must be a whole number from 1');
  });
});

describe('any number of copies', () => {
  test('holds only if it does for 1 to 5, and fails with the fewest that show it', async () => {
    const seen = { holds: 0, fails: 0, undecided: 0, withSeveral: 0 };
    const property = fc.property(networks, fc.constantFrom(...SAFETY), (network, formula) => {
      const { verdict, scenarios } = check(counted(network, 'any'), formula, { maxStates: 6000 });
      const fewest = [1, 2, 3, 4, 5].find((size) => check(...writtenOut(network, size, formula)).verdict === 'fails');
      const shown = scenarios[0]?.start.context['p.a'];
      expect(verdict === 'fails' && shown <= 5 ? shown : undefined).toBe(fewest);
      seen[verdict]++;
      if (shown > 1) seen.withSeveral++;
    });
    await assertVaried(property, runs(150), () => seen.holds > scaled(30) && seen.withSeveral > scaled(10));
    expect(seen.undecided).toBeLessThan(seen.holds);
  });

  test('finds a failure that takes many copies, and a proof that takes a high count', () => {
    const { notes, scenarios } = check(lock('any'), 'AG count(client.waiting) <= 40');
    expect([notes[0], scenarios[0].steps.length]).toEqual([
      'It fails with 41 copies of client, and holds with fewer.',
      41,
    ]);
    const seats = [...Array(6).keys()].flatMap((n) => arrows(`s${n},take,s${n + 1}`, `s${n + 1},give,s${n}`));
    const model = { kind: 'network', components: { ...lock('any').components, lock: automaton(seats) } };
    expect([6, 5].map((most) => check(model, `AG count(client.critical) <= ${most}`).verdict)).toEqual([
      'holds',
      'fails',
    ]);
  });

  test('shares the fewest copies among several components', () => {
    const pair = (name) => automaton(arrows('out,meet,in', `in,leave_${name},out`), 'any');
    const model = { kind: 'network', components: { a: pair('a'), b: pair('b') } };
    expect(check(model, 'AG count(a.in) < 2').notes[0]).toContain('2 copies of a and 1 copy of b');
  });

  test('is undecided where counting up to a cutoff cannot show it', () => {
    const pair = automaton(arrows('out,meet,in', 'in,part,out'), 'any');
    const model = { kind: 'network', components: { a: pair, b: pair } };
    expect(check(model, 'AG count(a.in) == count(b.in)', { maxStates: 10_000 })).toMatchObject({
      verdict: 'undecided',
      notes: [expect.stringMatching(/^It holds with up to \d+ copies, but was not proved/)],
    });
  });

  test('follows observers', () => {
    const asks = (most) => ({
      initial: 0,
      step: (n, { event }) => Math.min(most + 1, event?.type === 'take' ? n + 1 : event?.type === 'give' ? 0 : n),
      bad: (n) => n > most,
    });
    const { properties } = report(lock('any'), { observers: { once: asks(1), never: asks(0) } });
    expect(properties.map(({ verdict }) => verdict)).toEqual(['holds', 'fails']);
  });

  test.each([
    ['G (client.waiting -> F client.critical)', 'F client.critical'],
    ['AG EF lock.free', 'EF lock.free'],
    ['!AG lock.free', 'AG lock.free'],
    ['(AG lock.free) -> lock.held', 'AG lock.free'],
  ])('refuses %s by name', async (formula, part) => {
    expect((await refusal(() => check(lock('any'), formula))).text).toContain(
      `safety properties can be checked, and ${part} makes`,
    );
  });

  test('calls a state unreachable only if no number of copies reaches it', () => {
    const transitions = arrows('a,go,b', 'b,crowd,c,count(p.b) > 7', 'b,never,d,!state(p.b)');
    const { findings } = report({ kind: 'network', components: { p: automaton(transitions, 'any') } });
    expect(findings.filter(({ kind }) => kind === 'unreachable-state').map(({ subject }) => subject)).toEqual(['p.d']);
  });
});

test('count adds up the active states that match, in formulas and guards, on a structure too', () => {
  const worker = (id) => automaton(arrows(`idle,go${id},busy,count(/busy$/) < 2`, `busy,stop${id},idle`));
  const model = { kind: 'network', components: { a: worker(1), b: worker(2), c: worker(3) } };
  const properties = ['AG count(/busy$/) <= 2', 'AG count(/busy$/) <= 1', 'AG count(/idle/) + count(/busy/) == 3'];
  for (const engine of ['explicit', 'symbolic'])
    expect(report(model, { engine, properties }).properties.map(({ verdict }) => verdict)).toEqual([
      'holds',
      'fails',
      'holds',
    ]);
});

test.each([
  ['AG count(client.critcal) < 2', 'Did you mean client.critical?'],
  ['AG count(/nothing/) < 2', 'No state matches'],
  ['AG count(client.idle) < "2"', 'only with numbers'],
  ['AG count(client.idle)', 'a comparison'],
])('%s is refused', async (formula, text) => {
  expect((await refusal(() => check(lock(2), formula))).text).toContain(text);
});
