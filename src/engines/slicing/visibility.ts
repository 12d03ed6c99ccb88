import { isSimplePath, looksAhead } from '../../check/ltl/tense.js';
import { fieldsOf } from '../../check/memory-atoms.js';
// What a formula can see of a model, and so how far a slice can be trusted with it.
import { isNameAtom, type Names } from '../../check/names.js';
import { isUniversal } from '../../logic/classify.js';
import { countsOf } from '../../logic/counting.js';
import { type Atom, actorAtomsOf, atomsOf, type Formula, isAtom, not, subformulas } from '../../logic/formula.js';
import { exposeTop } from '../../logic/normal-form.js';
import { timeBoundsIn } from '../../logic/time-bound.js';
import { StepLabel } from '../structural/system.js';
import type { Dependencies } from './dependencies.js';
import type { Rest } from './rest.js';

const OPERATORS = new Set<Formula['kind']>([
  'constant',
  'not',
  'and',
  'or',
  'implies',
  'iff',
  'A',
  'E',
  'X',
  'F',
  'G',
  'U',
  'W',
  'R',
  'Y',
  'O',
  'H',
  'S',
]);

/** What an atom says of the last step, if it speaks of that. */
export function stepLabelOf(names: Names, atom: Atom): StepLabel | undefined {
  const meaning = isNameAtom(atom) ? names.meaning(atom) : undefined;
  if (meaning?.of !== 'event' && meaning?.of !== 'action' && meaning?.of !== 'input') return undefined;
  return new StepLabel(meaning.of, new Set(meaning.names));
}

function factorsOfAtom(
  { automaton: { factoring }, cones }: Dependencies,
  names: Names,
  atom: Atom,
): number[] | undefined {
  if (!isNameAtom(atom)) {
    const counted = countsOf(atom).flatMap((count) => names.counted(count));
    return [
      ...fieldsOf(atom).flatMap((field) => factoring.factorsOf('field', field)),
      ...counted.flatMap((state) => factoring.factorsOf('state', state)),
    ];
  }
  const meaning = names.meaning(atom);
  if (meaning.of === 'built-in') return [];
  const { of } = meaning;
  if (of === 'state' || of === 'tag') return meaning.names.flatMap((name) => factoring.factorsOf(of, name));
  const label = stepLabelOf(names, atom);
  if (!label) return undefined;
  return cones
    .flatMap(({ slice }) => [...slice.taken])
    .filter(([step]) => label.isShownBy(step) || step.when.some((inputs) => label.isShownBy({ inputs })))
    .flatMap(([, trigger]) => [...factoring.footprints[trigger]!.reads]);
}

/** The factors that decide the atoms of some formulas. Undefined if the formulas can see something else, such as how many paths there are. */
export function factorsSeenBy(
  dependencies: Dependencies,
  names: Names,
  formulas: readonly Formula[],
): number[] | undefined {
  if (!formulas.flatMap(subformulas).every((part) => isAtom(part) || OPERATORS.has(part.kind))) return undefined;
  if (formulas.some((each) => timeBoundsIn(each).length + actorAtomsOf(each).length > 0)) return undefined;
  const seen = formulas.flatMap(atomsOf).map((atom) => factorsOfAtom(dependencies, names, atom));
  return seen.includes(undefined) ? undefined : (seen as number[][]).flat();
}

/** Whether all its quantifiers only ask what can be reached, so that a run which goes on for ever elsewhere shows nothing. */
function asksOnlyWhatIsReachable(formula: Formula): boolean {
  return subformulas(formula).every((part) => {
    if ((part.kind !== 'A' && part.kind !== 'E') || !looksAhead(part.operand)) return true;
    const path = exposeTop(part.operand);
    return isSimplePath(path) && (part.kind === 'E' ? ['F', 'U'] : ['G', 'W', 'R']).includes(path.kind);
  });
}

/** How to check a formula on a slice. */
export interface SliceUse {
  /** Whether the slice gets a loop for the steps of the rest. */
  movesElsewhere: boolean;
  /** The verdict, if any, that the slice may give wrongly. It counts only once a real run shows it. */
  needsRun?: 'holds' | 'fails';
}

/** Undefined if no verdict of the slice could be trusted. Where it `isTimed`, a step elsewhere shows that time has passed. */
export function sliceUseFor(
  formula: Formula,
  constraints: readonly Formula[],
  names: Names,
  rest: Rest,
  isTimed: boolean,
): SliceUse | undefined {
  if (!rest.moves()) return { movesElsewhere: false };
  const all = [formula, ...constraints];
  const countsSteps =
    isTimed ||
    all
      .flatMap(subformulas)
      .some((part) => part.kind === 'X' || part.kind === 'Y' || (isAtom(part) && stepLabelOf(names, part)));
  // The slice with its loops is then bisimilar to the model, but for steps that a timer or promise forces in between.
  if (rest.alwaysMoves() && !(countsSteps && rest.waits())) return { movesElsewhere: true };
  if (!rest.alwaysMoves() && all.some((each) => names.reads('deadlock', each))) return undefined;
  if (!countsSteps && !rest.mayGoOnForEver()) return { movesElsewhere: false };
  if (constraints.length > 0) return undefined;
  if (!countsSteps && asksOnlyWhatIsReachable(formula)) return { movesElsewhere: true };
  // The slice with its loops has every run of the model, and perhaps more.
  if (isUniversal(formula)) return { movesElsewhere: true, needsRun: 'fails' };
  return isUniversal(not(formula)) ? { movesElsewhere: true, needsRun: 'holds' } : undefined;
}
