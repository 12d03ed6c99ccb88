import type { DataDefinition } from '../../automaton/definitions.js';
import { plural } from '../../automaton/words.js';
import type { Exploration } from '../../engines/explicit/exploration.js';
import type { Subject } from '../../engines/settings.js';
import type { Controls } from '../../explore/budget.js';
import { asMealy } from './as-mealy.js';
import { exploreWhole } from './explored.js';

const MAX_CONVERTED_STATES = 50_000;

/** The options that only bound the work. Any other says something that a model file cannot hold. */
const LIMITS = ['maxStates', 'timeout'];
/** The options that exploring a model takes into account. */
const EXPLORED = ['input', 'events', 'actors', 'ignore', 'exact', 'guards', 'from', 'final', 'state'];

function definitionThatFits({ model }: Subject, to: 'json' | 'dot'): DataDefinition | undefined {
  const definition = model.data?.definition;
  if (to === 'json' || definition?.kind === 'kripke') return definition;
  return definition?.kind === 'mealy' && Object.values(definition.states).every(({ nested }) => !nested)
    ? definition
    : undefined;
}

/** What formulas can tell of the original, and not of its Mealy automaton. */
function losses({ space, unknowns }: Exploration, to: 'json' | 'dot'): string[] {
  const { automaton, parts } = space;
  const { states } = automaton.chart();
  const hasFields = space.some((state) => Object.keys(automaton.memory?.read(state) ?? {}).length > 0);
  const isNested = states.some(({ parent }) => parent) || space.controlStates().count < space.size;
  const hasPayload = ({ event = {} }) => Object.keys(event).some((key) => key !== 'type' && key !== 'actorId');
  return [
    hasFields && 'The values in memory are lost. The metastates of a state are numbered #1, #2 and so on.',
    space.some((state) => automaton.leaves(state).length > 1) &&
      'States that are active together become one, named "a + b", and formulas cannot name them apart.',
    to === 'dot' && isNested && 'Nesting is lost: formulas can name only the innermost states.',
    parts.steps.some(hasPayload) && 'The payloads of events are lost.',
    automaton.vocabulary().tags.length > 0 && 'Tags are lost.',
    space.some((state) => Boolean(automaton.pending?.(state).length)) &&
      'Timers and promises become ordinary events, so a run no longer has to take them.',
    space.some((state) => automaton.status(state) === 'crashed') && 'A crash becomes a dead end.',
    (space.hasDoubts() || unknowns.length > 0) &&
      'Conditions on unknown values become declared inputs, so verdicts are no longer marked as assumed.',
  ].filter((loss) => loss !== false);
}

/** A model file that kripkit reads back, with what it does not keep of the original. */
export function asModelFile(
  subject: Subject,
  to: 'json' | 'dot',
  controls: Controls,
): { definition: DataDefinition; notices: string[] } {
  const notices: string[] = [];
  let definition = definitionThatFits(subject, to);
  const kept = definition ? LIMITS : [...LIMITS, ...EXPLORED];
  if (!definition) {
    const plain = { ...subject, options: { ...subject.options, scheme: 'step' as const, mayIdle: false } };
    const exploration = exploreWhole(plain, MAX_CONVERTED_STATES, 'convert', controls);
    definition = asMealy(exploration.space, to === 'json' ? 'nested' : 'flat');
    const size = plural(exploration.space.size, 'reachable state');
    notices.push(`Written as one Mealy automaton, from its ${size}.`, ...losses(exploration, to));
  }
  const dropped = Object.keys(subject.options).filter((option) => !kept.includes(option));
  if (dropped.length > 0) notices.push(`A model file does not hold these options: ${dropped.join(', ')}.`);
  return { definition, notices };
}
