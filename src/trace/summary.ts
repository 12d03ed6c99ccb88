import type { Labelling } from '../check/labelling.js';
import { looksAhead } from '../check/ltl/tense.js';
import { type Formula, isAtom } from '../logic/formula.js';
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

export function joinClauses(clauses: readonly string[]): string {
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

  const sentenceAt = (at: number, own: readonly Claim[]): string[] => {
    const node = nodeAfter(kripke, run, at);
    const facts = own
      .filter(({ span }) => span === 'here')
      .flatMap(({ formula }) => factsBehind(labelling, formula, node));
    const before = own
      .filter(({ span, formula }) => span === 'before' && formula.kind !== 'constant')
      .map(({ formula }) => formula);
    const step = stepsWithin(kripke, run, at);
    const arrival = facts.filter(isAtom).find((atom) => step > 0 && phrases.subject(atom).of === 'state');
    // "It has not happened" already says that it does not happen now.
    const isSaid = (fact: Formula) =>
      fact === arrival || (fact.kind === 'not' && before.some((each) => print(exposeTop(each)) === print(fact)));
    const state = kripke.space.state(kripke.stateOf(node));
    const clauses = [
      ...facts.filter((fact) => !isSaid(fact)).map((fact) => phrases.now(fact, state)),
      ...before.map((each) => phrases.soFar(each)),
    ];
    if (arrival) {
      const wasThere = labelling.bounds(arrival).sure[nodeAfter(kripke, run, at - 1)];
      const name = phrases.subject(arrival).name;
      return [
        `${joinClauses([wasThere ? `After step ${step} the machine is still in ${name}` : `Step ${step} reaches ${name}`, ...clauses])}.`,
      ];
    }
    return clauses.length ? [`${step ? `After step ${step}` : 'At the start'}, ${joinClauses(clauses)}.`] : [];
  };

  const places = [...new Set(claims.map(({ at }) => at))];
  const sentences = places.flatMap((at) =>
    sentenceAt(
      at,
      claims.filter((claim) => claim.at === at),
    ),
  );
  const ever = claims.filter(({ span }) => span === 'ever' || span === 'again');
  const lasting = ever
    .filter(({ formula }) => formula.kind !== 'constant')
    .map(({ formula, span }) => (span === 'ever' ? phrases.forEver(formula) : phrases.againAndAgain(formula)));
  return [...sentences, ...(ever.length ? [`${joinClauses([describeLoop(trail), ...lasting])}.`] : [])].join(' ');
}
