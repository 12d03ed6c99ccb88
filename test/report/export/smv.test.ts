// NuSMV is not packaged for Debian. So the exported text is read back here, by the rules of NuSMV's manual.
// nusmv.long.test.ts runs the real one.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { createMachine } from 'xstate';
import { xstateModel } from '../../../adapters/xstate/index.js';
import { exportModel } from '../../../src/api/convert.js';
import { cached } from '../../../src/automaton/lazy.js';
import { nowhere } from '../../../src/automaton/source.js';
import { SILENT } from '../../../src/explore/budget.js';
import { charts } from '../../adapters/xstate/symbolic/charts.js';
import { modelOf, refusal } from '../../support/data-models.js';
import { check, ctl, ltl, NETWORK_ATOMS, networks, philosophers, structureOf } from '../../support/engines.js';
import { kripkeModels, PROPS } from '../../support/random-ctl.js';
import { runs } from '../../support/runs.js';

const smvOf = (model, options) => exportModel({ model, options }, 'smv', [], SILENT);

const valuations = (declared) =>
  declared.reduce(
    (all, [name, values]) => all.flatMap((some) => values.map((value) => ({ ...some, [name]: value }))),
    [{}],
  );

function valuesOf(type) {
  if (type === 'boolean') return [false, true];
  return type.startsWith('{') ? type.slice(1, -1).split(', ') : [...Array(Number(type.slice(3)) + 1).keys()];
}

/** The Kripke model that an exported text describes, with its specifications and fairness as kripkit formulas. */
function readSmv(text) {
  const all = (pattern, within = text) => [...within.matchAll(pattern)].map((match) => match.slice(1));
  const declared = (heading) =>
    all(/^ {2}(\w+) : (.*);$/gm, new RegExp(`^${heading}\\n((?:.+\\n)+)`, 'm').exec(text)?.[1] ?? '').map(
      ([name, type]) => [name, valuesOf(type)],
    );
  const [inputs, variables] = [declared('IVAR'), declared('VAR')];
  const definitions = new Map(all(/^ {2}(cond_\d+) := (.*);$/gm));
  const expanded = (expression) => expression.replace(/cond_\d+/g, (name) => expanded(definitions.get(name)));
  const compiled = new Map();
  const compile = (expression, allowed) => {
    const word = (name) => {
      if (name === 'TRUE' || name === 'FALSE') return name.toLowerCase();
      if (definitions.has(name)) return `(v.${name} ??= defined('${name}')(v))`;
      if (allowed.some(([variable]) => variable === name)) return `v.${name}`;
      expect(
        allowed.some(([, values]) => values.includes(name)),
        `${name} is declared`,
      ).toBe(true);
      return `'${name}'`;
    };
    const code = expression.replace(/[=&|]/g, '$&$&').replace(/[A-Za-z]\w*/g, word);
    const defined = (name) => cached(compiled, name, () => compile(definitions.get(name), allowed));
    return new Function('defined', `return (v) => ${code}`)(defined);
  };
  const everything = [...inputs, ...variables];
  const rules = all(/^TRANS (.*) -> (.*)$/gm).map(([premise, conclusion]) =>
    compile(`!${premise} | ${conclusion}`, everything),
  );
  const next = all(/^ {2}next\((\w+)\) :=(?: (.*);|\n {4}case\n([\s\S]*?) {4}esac;)/gm).map(([name, value, cases]) => [
    name,
    (cases ? all(/^ +(.*) : (\w+);$/gm, cases) : [['TRUE', value]]).map((pair) =>
      pair.map((each) => compile(each, everything)),
    ),
  ]);
  expect(next.map(([name]) => name)).toEqual(variables.map(([name]) => name));

  const nodes = new Map();
  const nameOf = (node) => {
    const name = `n ${Object.values(node)}`;
    if (!nodes.has(name)) nodes.set(name, node);
    return name;
  };
  const isInitial = compile(all(/^INIT (.*)$/gm)[0][0], variables);
  const initial = valuations(variables)
    .filter((node) => isInitial({ ...node }))
    .map(nameOf);
  const choices = valuations(inputs);
  const transitions = [];
  for (const [from, node] of nodes) {
    const open = choices.map((choice) => ({ ...node, ...choice })).filter((v) => rules.every((rule) => rule(v)));
    expect(open).not.toEqual([]);
    const after = (v) => Object.fromEntries(next.map(([name, cases]) => [name, cases.find(([when]) => when(v))[1](v)]));
    for (const to of new Set(open.map((v) => nameOf(after(v))))) transitions.push([from, to]);
  }
  const propsOf = (node) => Object.entries(node).flatMap(([name, value]) => (value === true ? name : value || []));
  const props = variables.flatMap(([name, values]) => (values.includes(true) ? name : values));
  const formula = ([expression]) =>
    expanded(expression)
      .replace(/\(\w+ = (\w+)\)/g, '$1')
      .replace(/TRUE|FALSE/g, (word) => word.toLowerCase())
      .replaceAll(' V ', ' R ');
  const states = Object.fromEntries(Array.from(nodes, ([name, node]) => [name, propsOf(node)]));
  return {
    model: modelOf({ kind: 'kripke', initial, props, states, transitions }),
    options: {
      properties: all(/^(?:CTL|LTL)SPEC (.*)$/gm).map(formula),
      fairness: all(/^FAIRNESS (.*)$/gm).map(formula),
    },
  };
}

function expectSameVerdicts(model, options) {
  const read = readSmv(smvOf(model, options).text);
  const verdicts = ({ properties }) => properties.map(({ verdict }) => verdict);
  expect(verdicts(check(read.model, read.options))).toEqual(verdicts(check(model, options)));
}

const optionsOver = (atoms) =>
  fc.record({
    properties: fc.tuple(ctl(atoms, 2), ctl(atoms, 2), ltl(atoms, 2)),
    fairness: fc.array(fc.constantFrom(...atoms), { maxLength: 1 }),
    mayIdle: fc.boolean(),
  });

test('random networks keep their verdicts', () => {
  const atoms = NETWORK_ATOMS.filter((atom) => atom !== 'input(/./)');
  fc.assert(
    fc.property(networks, optionsOver(atoms), (model, options) => expectSameVerdicts(modelOf(model), options)),
    runs(12),
  );
});

test('random Kripke models keep their verdicts', () => {
  fc.assert(
    fc.property(kripkeModels(), optionsOver([...PROPS, 'deadlock']), (model, options) =>
      expectSameVerdicts(modelOf(model), options),
    ),
    runs(40),
  );
});

test('small random statecharts keep their verdicts', () => {
  const small = charts(true).filter(({ names }) => names.length < 9);
  const property = fc.property(small, optionsOver(['a', 'b', 'final', 'deadlock']), ({ config }, options) => {
    const model = xstateModel(createMachine(config), { locator: nowhere });
    fc.pre(structureOf(model, { guards: 'free' }) !== undefined);
    // The reader tries every value of every variable and input.
    fc.pre(smvOf(model, { ...options, guards: 'free' }).text.match(/^ {2}\w+ : /gm).length < 11);
    expectSameVerdicts(model, { ...options, guards: 'free' });
  });
  fc.assert(property, { ...runs(10), endOnFailure: true });
});

test('a network keeps its components apart', () => {
  const { text } = smvOf(modelOf(philosophers(30)), {});
  expect(text).toContain('at_fork29 : {s_fork29_free, s_fork29_left, s_fork29_right};');
  expect(text.length).toBeLessThan(80_000);
});

test('what the language cannot say is left out with a notice, or refused', async () => {
  const model = modelOf(philosophers(2));
  const properties = {
    graded: 'E>1 F p0.eating',
    mixed: 'E[G F p0.eating]',
    memory: 'AG mx(p0.eating)',
    plain: 'EF p0.eating',
  };
  const { text, notices } = smvOf(model, { properties });
  expect(notices.map((notice) => /"(\w+)" is left out/.exec(notice)[1])).toEqual(['graded', 'mixed', 'memory']);
  expect(text.match(/SPEC/g)).toHaveLength(1);
  expect((await refusal(() => smvOf(model, { scheme: 'ssvv' }))).text).toMatch(/scheme ssvv cannot be exported/);
  expect((await refusal(() => smvOf(model, { fairness: ['EF p0.eating'] }))).text).toMatch(
    /fairness constraint EF p0.eating cannot/,
  );
  expect((await refusal(() => smvOf(model, { properties: ['p0.eatin'] }))).text).toMatch(/Did you mean p0.eating/);
});
