import type { Automaton, State } from '../automaton/automaton.js';
import { toJsonObject } from '../automaton/json-value.js';
import { showValue } from '../automaton/show-value.js';
import { speaksOfRuns } from '../check/four-valued.js';
import { isMonitored } from '../check/ltl/tense.js';
import { readPath } from '../check/memory-atoms.js';
import { isNameAtom, type Names } from '../check/names.js';
import { isPropositional } from '../logic/classify.js';
import {
  type Atom,
  atomsOf,
  type Formula,
  type Graded,
  isActorKind,
  isAtom,
  isBinary,
  not,
  pathsOf,
} from '../logic/formula.js';
import { exposeTop } from '../logic/normal-form.js';
import { print, printPath } from '../logic/print.js';

/** How to say that an atom is true, is false, and is never true. `_` stands for its name. */
const WORDS = {
  state: ['the machine is in _', 'the machine is not in _', '_ is never reached'],
  proposition: ['_ is true', '_ is false', '_ is never true'],
  tag: ['the tag _ is on', 'the tag _ is off', 'the tag _ is never on'],
  event: ['the event is _', 'the event is not _', '_ never happens'],
  action: ['_ happens', '_ does not happen', '_ never happens'],
  input: ['_ is true', '_ is not true', '_ is never true'],
  started: ['_ starts', '_ does not start', '_ never starts'],
  done: ['_ is done', '_ is not done', '_ is never done'],
  failed: ['_ fails', '_ does not fail', '_ never fails'],
  abandoned: ['_ is abandoned', '_ is not abandoned', '_ is never abandoned'],
  running: ['_ is running', '_ is not running', '_ is never running'],
  overlaps: ['_ starts before an earlier one has ended', '_ does not overlap', '_ never overlaps'],
  final: ['the machine has finished', 'the machine has not finished', 'the machine never finishes'],
  deadlock: ['the machine is stuck', 'the machine is not stuck', 'the machine never gets stuck'],
  crashed: ['the machine has crashed', 'the machine has not crashed', 'the machine never crashes'],
  other: ['_ is true', '_ is false', '_ is never true'],
} as const;

const EACH_TURN = 'at least once in every turn';

const quoted = (formula: Formula) => (isBinary(formula) ? `(${print(formula)})` : print(formula));

/** In a four-valued model, the part of a claim that rests on labels alone, as `whereVerified` leaves it. */
export function labelsBehind(fact: Formula, automaton: Automaton): { formula: Formula; verified: boolean } | undefined {
  if (!automaton.refutes) return undefined;
  if (fact.kind === 'not') {
    const inner = labelsBehind(fact.operand, automaton);
    return inner && { formula: inner.formula, verified: !inner.verified };
  }
  const isTest = fact.kind === 'implies' && fact.right.kind === 'constant' && !fact.right.value;
  return isTest && !speaksOfRuns(fact) ? { formula: fact.left, verified: false } : undefined;
}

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
    return {
      of: meaning.of === 'actor' ? meaning.says : meaning.of,
      name: atom.kind === 'named' ? String(atom.pattern) : print(atom),
    };
  }

  /** That `fact`, which has no Boolean operator on top but a negation, is true in `state`. */
  now(fact: Formula, state: State, isStart: boolean): string {
    const labels = labelsBehind(fact, this.automaton);
    if (labels) return this.fromLabels(labels.formula, labels.verified, state);
    const isDenied = fact.kind === 'not';
    const core = fact.kind === 'not' ? fact.operand : fact;
    if (isMonitored(core)) return this.aboutPast(fact);
    if (core.kind === 'graded') return this.aboutCount(core, !isDenied);
    if (!isAtom(core)) return this.aboutRuns(fact, isStart);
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
    const labels = labelsBehind(formula, this.automaton);
    if (labels) return `${quoted(labels.formula)} ${labels.verified ? 'stays' : 'is never'} verified`;
    const top = exposeTop(formula);
    if (top.kind === 'and') return `${this.forEver(top.left)} and ${this.forEver(top.right)}`;
    if (top.kind === 'not' && isAtom(top.operand)) return this.say(top.operand, 2);
    if (isAtom(top) && this.subject(top).of === 'state') return `the machine never leaves ${this.subject(top).name}`;
    return formula.kind === 'not' && top.kind !== 'or' && !isAtom(top)
      ? `${quoted(formula.operand)} is never true`
      : `${quoted(top)} stays true`;
  }

  /** That `formula` is true infinitely often. */
  againAndAgain(formula: Formula): string {
    const labels = labelsBehind(formula, this.automaton);
    if (labels) return `${quoted(labels.formula)} is ${labels.verified ? '' : 'not '}verified ${EACH_TURN}`;
    const top = exposeTop(formula);
    const core = top.kind === 'not' ? top.operand : top;
    return `${isAtom(core) ? this.say(core, core === top ? 0 : 1) : `${quoted(top)} is true`} ${EACH_TURN}`;
  }

  /** That `formula` has been true all the way here. */
  soFar(formula: Formula): string {
    const labels = labelsBehind(formula, this.automaton);
    if (labels) return `${quoted(labels.formula)} was ${labels.verified ? 'always' : 'never'} verified on the way`;
    const top = exposeTop(formula);
    if (top.kind === 'and') return `${this.soFar(top.left)} and ${this.soFar(top.right)}`;
    const isAbsence = top.kind === 'not' && isAtom(top.operand);
    return isAbsence ? this.hasBeen(top.operand, false) : `${quoted(top)} has been true all the way`;
  }

  private hasBeen(formula: Formula, ever: boolean, verb = 'has'): string {
    const top = exposeTop(formula);
    const { of, name } = isAtom(top) ? this.subject(top) : { of: 'other', name: quoted(top) };
    const has = ever ? verb : `${verb} not`;
    if (of === 'event' || of === 'action') return `${name} ${has} happened`;
    if (isActorKind(of)) return `${quoted(top)} ${has} been true`;
    return of === 'state' ? `the machine ${has} been in ${name}` : `${name} ${has} been true`;
  }

  private aboutPast(fact: Formula): string {
    const isTrue = fact.kind !== 'not';
    const core = fact.kind === 'not' ? fact.operand : fact;
    if (core.kind === 'O') return this.hasBeen(core.operand, true);
    if (core.kind === 'H') return this.soFar(core.operand);
    if (core.kind === 'Y' && core.operand.kind === 'O')
      return `${this.hasBeen(core.operand.operand, isTrue, 'had')} before that`;
    if (core.kind === 'Y') return `${quoted(core.operand)} was ${isTrue ? '' : 'not '}true just before`;
    return `${quoted(core)} is ${isTrue}`;
  }

  private aboutCount(graded: Graded, isTrue: boolean): string {
    const { quantifier, grade, operand } = graded;
    const many = `${isTrue === (quantifier === 'E') ? 'more than' : 'at most'} ${grade}`;
    const verb = quantifier === 'E' ? ['satisfies', 'satisfy'] : ['breaks', 'break'];
    return `${many} ${grade === 1 ? `path ${verb[0]}` : `paths ${verb[1]}`} ${quoted(operand)}`;
  }

  private fromLabels(formula: Formula, verified: boolean, state: State): string {
    const labels = atomsOf(formula).flatMap((atom) => {
      const meaning = isNameAtom(atom) && this.names.meaning(atom);
      return (meaning && meaning.of === 'proposition' ? meaning.names : []).map((name) => {
        const [yes, no] = [this.automaton.test('proposition', name)(state), this.automaton.refutes!(name)(state)];
        return `${name} is labelled ${yes && no ? 'both true and false' : yes || no ? yes : 'neither true nor false'}`;
      });
    });
    const outcome = `${quoted(formula)} is ${verified ? '' : 'not '}verified`;
    if (labels.length === 0 || !isPropositional(formula)) return outcome;
    return `${[...new Set(labels)].join(' and ')}, so ${outcome}`;
  }

  private say(atom: Atom, form: 0 | 1 | 2): string {
    const { of, name } = this.subject(atom);
    return WORDS[of][form].replace('_', () => name);
  }

  private aboutRuns(fact: Formula, isStart: boolean): string {
    const run = isStart ? 'run' : 'run from there';
    const path = fact.kind === 'A' ? exposeTop(fact.operand) : undefined;
    if (path && 'operand' in path && isPropositional(path.operand)) {
      if (path.kind === 'G') return `no ${run} reaches ${this.goal(not(path.operand))}`;
      if (path.kind === 'F') return `every ${run} reaches ${this.goal(path.operand)}`;
      if (path.kind === 'X') return `no ${isStart ? 'step' : 'next step'} leads to ${this.goal(not(path.operand))}`;
    }
    if ((fact.kind === 'mx' || fact.kind === 'Mx') && fact.operand.kind === 'not') {
      const memories = fact.kind === 'mx' ? 'some memory' : 'every memory';
      return `${quoted(fact.operand.operand)} is false for ${memories} that this control state can have`;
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
