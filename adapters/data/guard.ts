import type { State, StateTest } from '../../src/automaton/automaton.js';
import { cached } from '../../src/automaton/lazy.js';
import { ANY_INPUTS } from '../../src/automaton/step.js';
import { suggest } from '../../src/automaton/suggest.js';
import { type CountAtom, countedStates, countsOf, isCountAtom } from '../../src/logic/counting.js';
import { type Dnf, toDnf } from '../../src/logic/dnf.js';
import { childrenOf, type Formula, subformulas } from '../../src/logic/formula.js';
import { parse } from '../../src/logic/parse.js';
import { print } from '../../src/logic/print.js';
import { formulaError } from '../../src/logic/scanner.js';

const CONNECTIVES = new Set<Formula['kind']>(['constant', 'not', 'and', 'or', 'implies', 'iff']);

/** What a guard may read. */
export interface Scope {
  inputs: ReadonlySet<string>;
  states: ReadonlyMap<string, StateTest>;
  comparison(atom: CountAtom): StateTest;
}

/**
 * The inputs under which a transition is enabled. A guard that reads states is a function: it gives the same
 * object for the same answer, and undefined where the states rule the transition out.
 */
export type Guard = Dnf | ((state: State) => Dnf | undefined);

/** An input's name, or a test of the state. */
function resolve(atom: Formula, text: string, { inputs, states, comparison }: Scope): string | StateTest {
  const refuse = (message: string, hint: string) =>
    formulaError('bad-model', text, ('column' in atom && atom.column) || 1, message, hint);

  if (isCountAtom(atom)) {
    const missing = countsOf(atom).find((count) => countedStates(count, states.keys()).length === 0)?.pattern;
    if (missing === undefined) return comparison(atom);
    throw refuse(`There is no state ${missing}`, suggest(String(missing), states.keys(), 'states'));
  }
  if (atom.kind === 'named' && atom.of === 'state') {
    const { pattern } = atom;
    const names = typeof pattern === 'string' ? [pattern] : [...states.keys()].filter((name) => pattern.test(name));
    const tests = names.flatMap((name) => states.get(name) ?? []);
    if (tests.length > 0) return tests.length === 1 ? tests[0]! : (state) => tests.some((test) => test(state));
    throw refuse(`There is no state ${pattern}`, suggest(String(pattern), states.keys(), 'states'));
  }
  const name = atom.kind === 'name' ? atom.name : atom.kind === 'named' && atom.of === 'input' && atom.pattern;
  if (typeof name !== 'string') {
    throw refuse(`A guard cannot read ${print(atom)}`, 'Use inputs, state(…) and count(…), with ! & | -> and <->.');
  }
  if (inputs.has(name)) return name;
  const hint = states.has(name) ? `For the state, write state(${name}).` : suggest(name, inputs, 'inputs');
  throw refuse(`The input "${name}" is not declared under "inputs"`, hint);
}

function asTest(formula: Formula, tests: ReadonlyMap<Formula, StateTest>): StateTest {
  if (formula.kind === 'constant') return () => formula.value;
  const [left, right] = childrenOf(formula).map((child) => asTest(child, tests));
  if (!left) return tests.get(formula)!;
  if (!right) return (state) => !left(state);
  if (formula.kind === 'and') return (state) => left(state) && right(state);
  if (formula.kind === 'or') return (state) => left(state) || right(state);
  return formula.kind === 'iff' ? (state) => left(state) === right(state) : (state) => !left(state) || right(state);
}

export function compileGuard(text: string, scope: Scope): Guard {
  const formula = parse(text);
  const [inputs, tests] = [new Map<Formula, string>(), new Map<Formula, StateTest>()];
  for (const atom of subformulas(formula).filter(({ kind }) => !CONNECTIVES.has(kind))) {
    const meaning = resolve(atom, text, scope);
    if (typeof meaning === 'string') inputs.set(atom, meaning);
    else tests.set(atom, meaning);
  }
  if (tests.size === 0) return toDnf(formula, (atom) => inputs.get(atom)!);
  if (inputs.size === 0) {
    const holds = asTest(formula, tests);
    return (state) => (holds(state) ? ANY_INPUTS : undefined);
  }
  const [byStates, byTerms] = [new Map<string, Dnf | undefined>(), new Map<string, Dnf>()];
  return (state) => {
    let key = '';
    for (const test of tests.values()) key += test(state) ? '1' : '0';
    return cached(byStates, key, () => {
      const when = toDnf(formula, (atom) => inputs.get(atom) ?? tests.get(atom)!(state));
      return when.length > 0 ? cached(byTerms, JSON.stringify(when), () => when) : undefined;
    });
  };
}
