import type { Labelling } from '../check/labelling.js';
import { looksAhead } from '../check/ltl/tense.js';
import { isQuantified } from '../logic/classify.js';
import { type Atom, type Formula, isAtom } from '../logic/formula.js';
import { exposeTop } from '../logic/normal-form.js';
import { print } from '../logic/print.js';
import type { Claim, Proof } from './claims.js';
import { labelsBehind, Phrases } from './phrases.js';
import { nodeAfter, stepsWithin } from './run.js';
import type { Trail } from './scenario.js';

const MOST_CLAUSES = 6;

/** The parts of a formula that make it true at a node, each with no Boolean operator on top but a negation. */
function factsBehind(labelling: Labelling, formula: Formula, node: number): Formula[] {
  const top = exposeTop(formula);
  if (top.kind === 'constant') return [];
  if (looksAhead(formula) || labelsBehind(formula, labelling.kripke.space.automaton)) return [formula];
  if (top.kind === 'and') return [top.left, top.right].flatMap((part) => factsBehind(labelling, part, node));
  if (top.kind !== 'or') return [top];
  return factsBehind(labelling, labelling.bounds(top.left).sure[node] ? top.left : top.right, node);
}

function joinClauses(clauses: readonly string[]): string {
  const shown = [...new Set(clauses)].slice(0, MOST_CLAUSES);
  return shown.length > 1 ? `${shown.slice(0, -1).join(', ')}, and ${shown.at(-1)}` : shown.join('');
}

/** How a trail goes on for ever, as a clause. */
export function describeLoop({ moves, loop }: Trail): string {
  if (loop === moves.length) return 'Then nothing more happens';
  const first = loop! + 1;
  if (first === moves.length) return `Step ${first} can repeat for ever`;
  return `Steps ${first} ${first + 1 === moves.length ? 'and' : 'to'} ${moves.length} can repeat for ever`;
}

/** What a proof shows, for someone who has never seen a temporal formula. */
export function summarise(labelling: Labelling, { run, claims }: Proof, trail: Trail): string {
  const { kripke } = labelling;
  const phrases = new Phrases(labelling.options.names, kripke.space.automaton);

  const stateAfter = (at: number) => kripke.space.state(kripke.stateOf(nodeAfter(kripke, run, at)));

  const arrivalIn = (state: Atom, at: number): string => {
    const [step, { name }] = [stepsWithin(kripke, run, at), phrases.subject(state)];
    const wasThere = labelling.bounds(state).sure[nodeAfter(kripke, run, at - 1)];
    return wasThere ? `After step ${step} the machine is still in ${name}` : `Step ${step} reaches ${name}`;
  };

  /** "From there" reads better when the place has been named. */
  const newPlace = (at: number): string | undefined => {
    const [was, is] = [at - 1, at].map((each) => kripke.space.automaton.leaves(stateAfter(each)));
    const entered = is!.filter((leaf) => !was!.includes(leaf));
    return entered.length === 1 ? `Step ${stepsWithin(kripke, run, at)} reaches ${entered[0]}` : undefined;
  };

  const sentenceAt = (at: number, own: readonly Claim[]): string[] => {
    const node = nodeAfter(kripke, run, at);
    const facts = own
      .filter(({ span }) => span === 'here')
      .flatMap(({ formula }) => factsBehind(labelling, formula, node));
    const before = own.filter(({ span, formula }) => span === 'before' && formula.kind !== 'constant');
    const step = stepsWithin(kripke, run, at);
    const arrival = facts.filter(isAtom).find((atom) => step > 0 && phrases.subject(atom).of === 'state');
    const stillHolds = ({ formula }: Claim) => looksAhead(formula) || labelling.bounds(formula).sure[node];
    // "It has not happened" already says that it does not happen now.
    const isSaid = (fact: Formula) =>
      fact === arrival ||
      (fact.kind === 'not' && before.some((claim) => print(exposeTop(claim.formula)) === print(fact)));
    const stretch = (claim: Claim) => {
      const first = stepsWithin(kripke, run, claim.from ?? 0);
      return `${first ? ` from step ${first} on` : ''}${stillHolds(claim) ? '' : ' until now'}`;
    };
    const clauses = [
      ...facts.filter((fact) => !isSaid(fact)).map((fact) => phrases.now(fact, stateAfter(at), step === 0)),
      ...before.map((claim) => phrases.soFar(claim.formula) + stretch(claim)),
    ];
    const opening = arrival ? arrivalIn(arrival, at) : step > 0 && facts.some(isQuantified) && newPlace(at);
    if (opening) return [`${joinClauses([opening, ...clauses])}.`];
    const start = facts.length > 0 && facts.every(isQuantified) ? 'From the start' : 'At the start';
    return clauses.length ? [`${step ? `After step ${step}` : start}, ${joinClauses(clauses)}.`] : [];
  };

  const places = [...new Set(claims.map(({ at }) => at))];
  const sentences = places.flatMap((at) =>
    sentenceAt(
      at,
      claims.filter((claim) => claim.at === at),
    ),
  );
  const ever = claims.filter(({ span }) => span === 'ever' || span === 'again');
  const lastingClause = ({ formula, span, at }: Claim): string => {
    if (span === 'again') return phrases.againAndAgain(formula);
    const top = exposeTop(formula);
    const ended = top.kind === 'not' && isAtom(top.operand) && labelling.bounds(top.operand).sure;
    const wasOnce =
      ended && Array.from({ length: at }, (_, i) => nodeAfter(kripke, run, i)).some((node) => ended[node]);
    return phrases.forEver(formula) + (wasOnce ? ' again' : '');
  };
  const lasting = ever.filter(({ formula }) => formula.kind !== 'constant').map(lastingClause);
  return [...sentences, ...(ever.length ? [`${joinClauses([describeLoop(trail), ...lasting])}.`] : [])].join(' ');
}
