import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { createMachine } from 'xstate';
import { verify } from '../../../src/index.js';
import { judged, reportOn } from '../../support/judged.js';
import { holdsOnScenario, ltlFormulas } from '../../support/naive-ltl.js';
import { randomMealy } from '../../support/random-mealy.js';
import { assertVaried, scaled } from '../../support/runs.js';

const RUNS = scaled(200);

const shop = {
  kind: 'mealy',
  initial: 'cart',
  states: { cart: {}, paying: {}, retrying: {}, shipping: {}, lost: {} },
  transitions: [
    { from: 'cart', event: 'CHECKOUT', actions: ['a', 'b', 'c', 'd', 'e', 'f', 'g'], to: 'paying' },
    { from: 'paying', event: 'PAID', actions: ['charge'], to: 'shipping' },
    { from: 'paying', event: 'FAIL', to: 'retrying' },
    { from: 'retrying', event: 'RETRY', to: 'paying' },
    { from: 'retrying', event: 'SKIP', to: 'shipping' },
  ],
};
const eventsOf = ({ steps }) => steps.map(({ event }) => event.type).join(' ');

describe('scenarios of LTL formulas', () => {
  it.each([
    ['G (shipping -> O action(charge))', 'CHECKOUT FAIL SKIP', 'Step 3 reaches shipping, and charge has not happened.'],
    [
      'AG (shipping -> O action(charge))',
      'CHECKOUT FAIL SKIP',
      'Step 3 reaches shipping, and charge has not happened.',
    ],
    ['!shipping W action(charge)', 'CHECKOUT FAIL SKIP', 'Step 3 reaches shipping, and charge has not happened.'],
    [
      'G (shipping -> H !retrying)',
      'CHECKOUT FAIL SKIP',
      'Step 3 reaches shipping, and the machine has been in retrying.',
    ],
    [
      'G !retrying | G !action(charge)',
      'CHECKOUT FAIL RETRY PAID',
      'Step 2 reaches retrying. After step 4, charge happens.',
    ],
    [
      'G (paying -> (!shipping W action(charge)))',
      'CHECKOUT FAIL SKIP',
      'Step 1 reaches paying. Step 3 reaches shipping, and charge has not happened from step 1 on.',
    ],
    [
      'F G !retrying',
      'CHECKOUT FAIL RETRY',
      'Steps 2 and 3 can repeat for ever, and the machine is in retrying at least once in every turn.',
    ],
    [
      'G (shipping -> F cart)',
      'CHECKOUT PAID',
      'Step 2 reaches shipping. Then nothing more happens, and cart is never reached again.',
    ],
  ])('tell %s in plain words', (formula, events, summary) => {
    const [scenario] = judged(shop, formula).scenarios;
    expect([eventsOf(scenario), scenario.summary]).toEqual([events, summary]);
  });

  it('show each conjunct that fails, as it was written', () => {
    const { scenarios } = judged(shop, 'G !retrying & F paying & AG (shipping -> O action(charge))');
    expect(scenarios.map(({ formula }) => formula)).toEqual(['G !retrying', 'AG (shipping -> O action(charge))']);
  });

  it('are shortest in steps, not in nodes, under every scheme', () => {
    const plain = randomMealy({ guards: [undefined] });
    fc.assert(
      fc.property(plain, fc.constantFrom('ssvv', 'full', 'reduced', 'control'), (model, scheme) => {
        const lengths = (options) =>
          reportOn(model, { properties: ['G (c -> O b)', 'G !b | G !c'], ...options }).properties.map(({ scenarios }) =>
            scenarios.map(({ steps, loop }) => [steps.length, loop]),
          );
        expect(lengths({ scheme })).toEqual(lengths({}));
      }),
      { numRuns: RUNS },
    );
  });

  it('break the formula when it reads events, actions and inputs', async () => {
    const atoms = ['a', 'b', 'event(e)', 'action(u)', 'input(x)'];
    const models = randomMealy().map((model) => ({ ...model, events: ['e'] }));
    let loops = 0;
    await assertVaried(
      fc.property(models, ltlFormulas({ atoms, depth: 2 }), fc.boolean(), (model, path, mayIdle) => {
        const formula = `G F (${path})`;
        for (const scenario of judged(model, formula, { scenarios: 2, mayIdle }).scenarios) {
          expect(holdsOnScenario(formula, scenario)).toBe(false);
          loops++;
        }
      }),
      { numRuns: RUNS },
      () => loops > RUNS / 4,
    );
  });
});

describe('what is said beside an LTL verdict', () => {
  it.each([
    ['G (lost -> F cart)', true],
    ['G (lost -> O cart)', true],
    ['G F cart -> F G paying', true],
    ['G (shipping -> O paying)', false],
  ])('%s is vacuous: %s', (formula, vacuous) => {
    expect(judged(shop, formula)).toMatchObject({ verdict: 'holds', vacuous });
  });

  it('names a fairness constraint that cures the failure', () => {
    const [, constraint] = judged(shop, 'F G shipping').notes[0].match(/constraint '(.*)'/);
    expect(judged(shop, 'F G shipping', { fairness: [constraint] }).verdict).toBe('holds');
  });

  it('lets pending timers fire, beyond CTL and with past operators too', () => {
    const toast = createMachine({
      initial: 'shown',
      states: { shown: { on: { HOVER: { actions: 'log' } }, after: { 500: 'gone' } }, gone: {} },
    });
    const properties = ['F G gone', 'F (gone & Y shown)', 'A<=0 F gone', 'A<=1 F (gone | event(HOVER))'];
    const verdicts = (options) => verify(toast, { properties, ...options }).properties.map(({ verdict }) => verdict);
    expect(verdicts({})).toEqual(['holds', 'holds', 'holds', 'holds']);
    expect(verdicts({ defaultFairness: false })).toEqual(['fails', 'fails', 'fails', 'holds']);
  });
});

describe('large formulas', () => {
  const props = Array.from({ length: 14 }, (_, i) => `p${i}`);
  const names = [...props, 'none'];
  const anyOrder = {
    kind: 'kripke',
    initial: ['none'],
    states: Object.fromEntries(names.map((name) => [name, name === 'none' ? [] : [name]])),
    transitions: names.flatMap((from) => names.map((to) => [from, to])),
  };
  const each = (count, text, sign) =>
    props
      .slice(0, count)
      .map((p, i) => `(${text(p, props[i + 7])})`)
      .join(sign);

  it.each([
    [`(${each(7, (a, b) => `G F ${a} -> G F ${b}`, ' & ')}) -> (G F p0 -> G F p7)`, 'holds'],
    [`(${each(7, (a, b) => `G (G F ${a} -> F ${b})`, ' & ')}) -> (G F p0 -> G F p8)`, 'fails'],
    [each(10, (a) => `F G !${a}`, ' | '), 'fails'],
    [each(10, (a) => `G !${a}`, ' | '), 'fails'],
    [each(14, (a) => `G (${a} -> O ${a})`, ' & '), 'holds'],
  ])('are decided: %#', (formula, verdict) => {
    const { verdict: found, scenarios } = judged(anyOrder, formula);
    expect([found, scenarios.length]).toEqual([verdict, verdict === 'fails' ? 1 : 0]);
  });

  it('are undecided, with the reason, when the automaton is too wide', () => {
    expect(judged(anyOrder, `F (${each(14, (a) => `X ${a} & X X ${a}`, ' | ')})`)).toMatchObject({
      verdict: 'undecided',
      notes: [expect.stringContaining('more than 2,048 ways')],
    });
  });

  it.each([
    [`G F (none | ${each(14, (a) => `O ${a}`, ' | ')})`, 'Following the past operators'],
    [`${each(13, (a) => `G !${a}`, ' | ')} | F G !p13 | G F p13`, 'The search for a run that decides the formula'],
  ])('are undecided when the search is interrupted: %#', (formula, search) => {
    // The model is explored before the second look at the clock.
    let isExplored = false;
    const guardUserCode = (running) => {
      isExplored = !running;
    };
    const controls = { interrupted: () => isExplored, guardUserCode, progress() {} };
    expect(reportOn(anyOrder, { properties: [formula] }, controls)).toMatchObject({
      complete: true,
      properties: [{ verdict: 'undecided', notes: [`${search} was cut short: it was interrupted.`] }],
    });
  });
});
