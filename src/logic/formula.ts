/** Where a piece of a formula starts in its text, counting from 1. Absent in formulas that were built, not parsed. */
interface Placed {
  column?: number;
}

export type MemoryPath = readonly (string | number)[];

export type Term =
  | { kind: 'literal'; value: string | number | boolean | null | undefined }
  | ({ kind: 'path'; path: MemoryPath } & Placed)
  | /** How many of the states that match are active, each copy counted. */ ({
      kind: 'count';
      pattern: string | RegExp;
    } & Placed)
  | { kind: 'arithmetic'; operator: '+' | '-' | '*' | '%'; left: Term; right: Term };

/** What can be said of an actor. It `overlaps` if it starts while a namesake runs, or in place of one that did. */
export const ACTOR_KINDS = ['started', 'done', 'failed', 'abandoned', 'running', 'overlaps'] as const;
export type ActorKind = (typeof ACTOR_KINDS)[number];
export const isActorKind = (kind: string): kind is ActorKind => ACTOR_KINDS.some((each) => each === kind);

export const NAMED_KINDS = ['state', 'event', 'handled', 'action', 'input', 'tag', ...ACTOR_KINDS] as const;
export type NamedKind = (typeof NAMED_KINDS)[number];

export const BUILT_INS = ['InState', 'InEvent', 'InAction', 'final', 'deadlock', 'crashed'] as const;
export type BuiltIn = (typeof BUILT_INS)[number];

export type Comparison = '==' | '!=' | '<' | '<=' | '>' | '>=';

export type Atom = Placed &
  (
    | /** A bare name: a proposition, a state, an input in a guard, or else a built-in. */ {
        kind: 'name';
        name: string;
      }
    | /** `negative` is the literal `!input(x)` of the reduced scheme. */ {
        kind: 'named';
        of: NamedKind;
        pattern: string | RegExp;
        negative?: true;
      }
    | { kind: 'built-in'; name: BuiltIn }
    | { kind: 'compare'; operator: Comparison; left: Term; right: Term }
    | { kind: 'truthy'; term: Term }
  );

export type UnaryKind = 'not' | 'A' | 'E' | 'X' | 'F' | 'G' | 'Y' | 'O' | 'H' | 'Mx' | 'mx';
export type BinaryKind = 'and' | 'or' | 'implies' | 'iff' | 'U' | 'R' | 'W' | 'S';

export type Unary = { kind: UnaryKind; operand: Formula };
export type Binary = { kind: BinaryKind; left: Formula; right: Formula };
/** `E>grade` or `A<=grade`. */
export type Graded = { kind: 'graded'; quantifier: 'A' | 'E'; grade: number; operand: Formula };
/** `F<=30s`. */
export type Within = Placed & { kind: 'within'; milliseconds: number; operand: Formula };

/** Quantifiers and temporal operators are separate nodes: `AG p` is `A` over `G` over `p`. */
export type Formula = { kind: 'constant'; value: boolean } | Atom | Unary | Binary | Graded | Within;

export const TRUE: Formula = { kind: 'constant', value: true };
export const FALSE: Formula = { kind: 'constant', value: false };

export const unary = (kind: UnaryKind, operand: Formula): Formula => ({ kind, operand });
export const binary = (kind: BinaryKind, left: Formula, right: Formula): Formula => ({ kind, left, right });
export const not = (operand: Formula): Formula => unary('not', operand);

const ATOM_KINDS = new Set<Formula['kind']>(['name', 'named', 'built-in', 'compare', 'truthy']);

export function isAtom(formula: Formula): formula is Atom {
  return ATOM_KINDS.has(formula.kind);
}

export function isBinary(formula: Formula): formula is Binary {
  return 'left' in formula && formula.kind !== 'compare';
}

export function childrenOf(formula: Formula): Formula[] {
  if ('operand' in formula) return [formula.operand];
  return isBinary(formula) ? [formula.left, formula.right] : [];
}

export function mapChildren(formula: Formula, change: (child: Formula) => Formula): Formula {
  if ('operand' in formula) return { ...formula, operand: change(formula.operand) };
  return isBinary(formula) ? { ...formula, left: change(formula.left), right: change(formula.right) } : formula;
}

/** The formula and everything in it, outermost first. */
export function subformulas(formula: Formula): Formula[] {
  const all = [formula];
  for (const each of all) all.push(...childrenOf(each));
  return all;
}

export function atomsOf(formula: Formula): Atom[] {
  return subformulas(formula).filter(isAtom);
}

export type Junction = 'and' | 'or';

export const actorAtomsOf = (formula: Formula): Atom[] =>
  atomsOf(formula).filter((atom) => atom.kind === 'named' && isActorKind(atom.of));

/** The operands of a chain of `&`, or of `|`. */
export function partsOf(kind: Junction, formula: Formula): Formula[] {
  if (!isBinary(formula) || formula.kind !== kind) return [formula];
  return [...partsOf(kind, formula.left), ...partsOf(kind, formula.right)];
}

/** Joins a list as a balanced tree, so that a long one is not deep. An empty conjunction is true. */
export function joinAll(kind: Junction, parts: readonly Formula[]): Formula {
  if (parts.length < 2) return parts[0] ?? (kind === 'and' ? TRUE : FALSE);
  const half = Math.ceil(parts.length / 2);
  return binary(kind, joinAll(kind, parts.slice(0, half)), joinAll(kind, parts.slice(half)));
}

/** The literals, paths and counts in an atom. */
export function operandsOf(atom: Atom): Term[] {
  const within = (term: Term): Term[] =>
    term.kind === 'arithmetic' ? [...within(term.left), ...within(term.right)] : [term];
  if (atom.kind === 'truthy') return within(atom.term);
  return atom.kind === 'compare' ? [...within(atom.left), ...within(atom.right)] : [];
}

/** The memory paths that an atom reads. */
export const pathsOf = (atom: Atom): Extract<Term, { kind: 'path' }>[] =>
  operandsOf(atom).filter((term) => term.kind === 'path');
