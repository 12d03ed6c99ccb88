import type { Automaton, State } from '../automaton/automaton.js';
import { readPath } from '../check/memory-atoms.js';
import { isNameAtom, type Names } from '../check/names.js';
import { isPropositional } from '../logic/classify.js';
import { type Atom, type Formula, isAtom, isBinary, not, pathsOf } from '../logic/formula.js';
import { exposeTop } from '../logic/normal-form.js';
import { print, printPath } from '../logic/print.js';
import { toJsonObject } from './json-value.js';
import { showValue } from './show-value.js';

/** How to say that an atom is true, is false, and is never true. `_` stands for its name. */
const WORDS = {
  state: ['the machine is in _', 'the machine is not in _', '_ is never reached'],
  proposition: ['_ is true', '_ is false', '_ is never true'],
  tag: ['the tag _ is on', 'the tag _ is off', 'the tag _ is never on'],
  event: ['the event is _', 'the event is not _', '_ never happens'],
  action: ['_ happens', '_ does not happen', '_ never happens'],
  input: ['_ is true', '_ is not true', '_ is never true'],
  final: ['the machine has finished', 'the machine has not finished', 'the machine never finishes'],
  deadlock: ['the machine is stuck', 'the machine is not stuck', 'the machine never gets stuck'],
  crashed: ['the machine has crashed', 'the machine has not crashed', 'the machine never crashes'],
  other: ['_ is true', '_ is false', '_ is never true'],
} as const;

const quoted = (formula: Formula) => (isBinary(formula) ? `(${print(formula)})` : print(formula));

/** Puts formulas into plain words, as clauses. */
export class Phrases {
  constructor(
    private readonly names: Names,
    private readonly automaton: Automaton,
  ) {}

  /** What kind of thing an atom is, and what to call it. */
  subject(atom: Atom): { of: keyof typeof WORDS; name: string } {
    const meaning =
      isNameAtom(atom) && !(atom.kind === 'named' && atom.negative) ? this.names.meaning(atom) : undefined;
    if (!meaning) return { of: 'other', name: print(atom) };
    if (meaning.of === 'built-in')
      return { of: meaning.name in WORDS ? (meaning.name as 'final') : 'other', name: meaning.name };
    return { of: meaning.of, name: atom.kind === 'named' ? String(atom.pattern) : print(atom) };
  }

  /** That `fact`, which has no Boolean operator on top but a negation, is true in `state`. */
  now(fact: Formula, state: State): string {
    const isDenied = fact.kind === 'not';
    const core = fact.kind === 'not' ? fact.operand : fact;
    if (!isAtom(core)) return this.aboutRuns(fact);
    const clause = this.say(core, isDenied ? 1 : 0);
    const values = pathsOf(core).map(({ path }) => {
      const { value } = toJsonObject({ value: readPath(this.automaton.memory!, state, path) });
      return `${printPath(path)} is ${showValue(value)}`;
    });
    if (values.length === 0) return clause;
    return core.kind === 'truthy' ? values[0]! : `${[...new Set(values)].join(' and ')}, so ${clause}`;
  }

  /** That `formula` is true from now on. */
  forEver(formula: Formula): string {
    const top = exposeTop(formula);
    if (top.kind === 'and') return `${this.forEver(top.left)} and ${this.forEver(top.right)}`;
    if (top.kind === 'not' && isAtom(top.operand)) return this.say(top.operand, 2);
    if (isAtom(top) && this.subject(top).of === 'state') return `the machine never leaves ${this.subject(top).name}`;
    return formula.kind === 'not' && top.kind !== 'or' && !isAtom(top)
      ? `${quoted(formula.operand)} is never true`
      : `${quoted(top)} stays true`;
  }

  /** That `formula` has been true all the way here. */
  soFar(formula: Formula): string {
    const top = exposeTop(formula);
    if (top.kind !== 'not' || !isAtom(top.operand)) return `${quoted(top)} was true all the way there`;
    const { of, name } = this.subject(top.operand);
    if (of === 'event' || of === 'action') return `${name} has not happened`;
    return of === 'state' ? `the machine has not been in ${name}` : `${name} has not been true`;
  }

  private say(atom: Atom, form: 0 | 1 | 2): string {
    const { of, name } = this.subject(atom);
    return WORDS[of][form].replace('_', () => name);
  }

  private aboutRuns(fact: Formula): string {
    const path = fact.kind === 'A' ? exposeTop(fact.operand) : undefined;
    if (path && 'operand' in path && isPropositional(path.operand)) {
      if (path.kind === 'G') return `no run from there reaches ${this.goal(not(path.operand))}`;
      if (path.kind === 'F') return `every run from there reaches ${this.goal(path.operand)}`;
      if (path.kind === 'X') return `no next step leads to ${this.goal(not(path.operand))}`;
    }
    const denied =
      fact.kind === 'not'
        ? fact.operand
        : fact.kind === 'A' && fact.operand.kind === 'not' && { kind: 'E' as const, operand: fact.operand.operand };
    return denied ? `${quoted(denied)} is false` : `${quoted(fact)} is true`;
  }

  private goal(formula: Formula): string {
    const top = exposeTop(formula);
    const subject = isAtom(top) ? this.subject(top) : undefined;
    if (subject?.of === 'final') return 'a final state';
    return subject?.of === 'state' ? subject.name : `a point where ${quoted(top)} is true`;
  }
}
