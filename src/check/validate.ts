import type { Memory } from '../automaton/automaton.js';
import { suggest } from '../automaton/suggest.js';
import { isUnknown } from '../automaton/unknown.js';
import type { Scheme } from '../convert/kripke.js';
import type { StateSpace } from '../explore/state-space.js';
import { countsOf } from '../logic/counting.js';
import {
  type Atom,
  actorAtomsOf,
  atomsOf,
  childrenOf,
  type Formula,
  isAtom,
  type MemoryPath,
  pathsOf,
} from '../logic/formula.js';
import { print, printPath } from '../logic/print.js';
import { formulaError } from '../logic/scanner.js';
import { timeBoundsIn } from '../logic/time-bound.js';
import { hasMember, memberOf } from './memory-atoms.js';
import { isNameAtom, type Names } from './names.js';
import { aboutFormula, type Property } from './property.js';

const MOST_SUGGESTIONS = 200;

/** How much of a path exists in any state, and which keys stand where it breaks off. */
function longestPrefix(space: StateSpace, memory: Memory, path: MemoryPath): { length: number; keys: Set<string> } {
  let best = { length: 0, keys: new Set<string>() };
  space.some((state) => {
    let value: unknown = memory.read(state);
    let length = 0;
    while (length < path.length && (isUnknown(value) || hasMember(value, path[length]!)))
      value = memberOf(value, path[length++]!);
    if (length > best.length) best = { length, keys: new Set() };
    if (length === best.length && best.keys.size < MOST_SUGGESTIONS && value && typeof value === 'object') {
      const keys = value instanceof Set || value instanceof Map ? ['size'] : Object.getOwnPropertyNames(value);
      for (const key of keys) best.keys.add(key);
    }
    return length === path.length;
  });
  return best;
}

function validatePaths(text: string, atom: Atom, space: StateSpace): void {
  const { memory } = space.automaton;
  for (const { path, column = 1 } of pathsOf(atom)) {
    const missing = (hint: string) =>
      formulaError('unknown-name', text, column, `There is no ${printPath(path)} in any state`, hint);
    if (!memory) throw missing('This model has no memory, or its guards are free, and then its memory is not tracked.');
    const { length, keys } = longestPrefix(space, memory, path);
    if (length === path.length || (length > 0 && !space.isComplete)) continue;
    const choices = [...keys].map((key) => printPath([...path.slice(0, length), key]));
    const fault = space.parts.starts[0]?.step.fault;
    throw missing(
      fault
        ? `The machine does not get started. ${fault.kind === 'crash' && fault.cause === 'throw' ? `${fault.culprit} throws: ${fault.thrown}` : 'Check it with no property to see why.'}`
        : suggest(String(path[length]), choices, 'fields there'),
    );
  }
}

/** A control state has no memory and remembers no step. */
function validateForControl(text: string, formula: Formula): void {
  if (formula.kind === 'Mx' || formula.kind === 'mx') return;
  if (
    isAtom(formula) &&
    (!isNameAtom(formula) || (formula.kind === 'named' && formula.of !== 'state' && formula.of !== 'tag'))
  ) {
    const atom = print(formula);
    const message = `Under the scheme control a node is a control state alone, so ${atom} has no value there`;
    throw formulaError(
      'unsupported',
      text,
      formula.column ?? 1,
      message,
      `Write Mx(${atom}) or mx(${atom}), or use the scheme step.`,
    );
  }
  for (const child of childrenOf(formula)) validateForControl(text, child);
}

function validateForSsvv({ text, formula }: Property): void {
  const input = atomsOf(formula).find((atom) => atom.kind === 'named' && atom.of === 'input');
  if (!input) return;
  const message = `The scheme ssvv ignores guards, so ${print(input)} has no value there`;
  throw formulaError('unsupported', text, input.column ?? 1, message, 'Use the scheme reduced, full or step.');
}

/** Only the scheme step keeps what a step does to actors. */
function validateActors({ text, formula }: Property, scheme: Scheme): void {
  const atom = actorAtomsOf(formula).find((each) => each.kind === 'named' && each.of !== 'running');
  if (!atom || scheme === 'step' || scheme === 'control') return;
  const message = `${print(atom)} has no value under the scheme ${scheme}`;
  throw formulaError('unsupported', text, atom.column ?? 1, message, 'Use the scheme step.');
}

function validateTimeBound({ text, formula }: Property, space: StateSpace, scheme: Scheme, isAllowed: boolean): void {
  const [bound] = timeBoundsIn(formula);
  if (!bound) return;
  const refusal = (message: string, hint: string) =>
    formulaError('unsupported', text, bound.column ?? 1, message, hint);
  if (!space.automaton.timers)
    throw refusal('A time bound is not supported on this model, which does not count time', 'Leave out the bound.');
  if (scheme !== 'step')
    throw refusal(`A time bound is not supported under the scheme ${scheme}`, 'Use the scheme step.');
  if (!isAllowed)
    throw refusal('A time bound is not supported here', 'It is for a property that the explicit engine checks.');
}

export function validateNames(property: Property, names: Names): void {
  aboutFormula(property, () => {
    for (const count of atomsOf(property.formula).flatMap(countsOf)) {
      if (names.counted(count).length > 0) continue;
      const { message = `Only states can be counted, and ${count.pattern} is a proposition`, hint } =
        names.complaint({ kind: 'named', of: 'state', pattern: count.pattern }) ?? {};
      throw formulaError('unknown-name', property.text, count.column ?? 1, message, hint);
    }
    for (const atom of atomsOf(property.formula).filter(isNameAtom)) {
      const complaint = names.complaint(atom);
      if (complaint)
        throw formulaError('unknown-name', property.text, atom.column ?? 1, complaint.message, complaint.hint);
    }
  });
}

/** A name that the model lacks is an error, never a silent false. */
export function validate(
  property: Property,
  space: StateSpace,
  names: Names,
  scheme: Scheme,
  allowsTimeBound = false,
): void {
  validateNames(property, names);
  aboutFormula(property, () => {
    validateTimeBound(property, space, scheme, allowsTimeBound);
    validateActors(property, scheme);
    for (const atom of atomsOf(property.formula)) validatePaths(property.text, atom, space);
    if (scheme === 'ssvv') validateForSsvv(property);
    if (scheme === 'control') validateForControl(property.text, property.formula);
  });
}
