import type { DataDefinition, KripkeDefinition, MealyPart, MealyTransition } from '../../src/automaton/definitions.js';
import type { ChartEdit, Editor } from '../../src/automaton/edits.js';
import type { ConfigPath } from '../../src/automaton/source.js';
import type { Site } from './site.js';

/** One edit: what is put at a path of the definition, and the same as the user would write it. */
interface Rewrite {
  path: ConfigPath;
  change(old: never): unknown;
  text: string;
}

const scalar = (text: string) =>
  /^[A-Za-z_][\w.]*$/.test(text) && !/^(true|false|null)$/i.test(text) ? text : JSON.stringify(text);
const grouped = (guard: string) => (/^[\w.$]+(\([^()]*\))?$/.test(guard) ? guard : `(${guard})`);

const partAt = (whole: unknown, path: ConfigPath) => path.reduce((part, key) => Object(part)[key], whole);

function changed(whole: unknown, [key, ...rest]: ConfigPath, change: Rewrite['change']): unknown {
  if (key === undefined) return change(whole as never);
  const part = changed(Object(whole)[key], rest, change);
  return Array.isArray(whole) ? whole.with(key as number, part) : { ...Object(whole), [key]: part };
}

const within = (part: MealyPart): MealyPart[] => [
  part,
  ...Object.values(part.states).flatMap(({ nested }) => (nested ? within(nested) : [])),
];

function kripkeRewrite({ transitions }: KripkeDefinition, edit: ChartEdit): Rewrite | undefined {
  if (edit.kind !== 'add-transition' && edit.kind !== 'retarget') return undefined;
  const arrow = ['from' in edit ? edit.from : edit.transition.from, edit.to];
  if (!arrow[0] || transitions.some(([from, to]) => from === arrow[0] && to === arrow[1])) return undefined;
  const text = `[${arrow.map(scalar).join(', ')}]`;
  if (edit.kind === 'retarget') return { path: JSON.parse(edit.transition.id), change: () => arrow, text };
  return { path: ['transitions'], change: (old: unknown[]) => [...old, arrow], text };
}

/** A transition's id is its path in the definition. */
function mealyRewrite(definition: DataDefinition, edit: ChartEdit): Rewrite | undefined {
  if (edit.kind === 'block-event') return undefined;
  if (edit.kind === 'add-transition') {
    const names = definition.kind === 'network' ? Object.keys(definition.components) : [undefined];
    const owner = names.find((name) => edit.from.startsWith(`${name}.`));
    const [path, prefix] = owner === undefined ? [[], ''] : [['components', owner], `${owner}.`];
    if (!edit.from || !edit.to.startsWith(prefix) || (definition.kind === 'network' && !prefix)) return undefined;
    const parts = within(partAt(definition, path) as MealyPart);
    // An event that is new to a component would make it wait for the others everywhere else.
    if (
      !parts.some(({ events = [], transitions }) =>
        [...events, ...transitions.map(({ event }) => event)].includes(edit.event),
      )
    )
      return undefined;
    const added = { from: edit.from.slice(prefix.length), event: edit.event, to: edit.to.slice(prefix.length) };
    const text = `{ from: ${scalar(added.from)}, event: ${scalar(added.event)}, to: ${scalar(added.to)} }`;
    return { path: [...path, 'transitions'], change: (old: unknown[]) => [...old, added], text };
  }
  const path: ConfigPath = JSON.parse(edit.transition.id);
  const written = partAt(definition, path) as MealyTransition;
  const setting = (field: 'to' | 'guard', value: string): Rewrite => ({
    path: [...path, field],
    change: () => value,
    text: `${field}: ${scalar(value)}`,
  });
  if (edit.kind === 'add-guard') {
    const added = edit.isNegated ? `!${grouped(edit.guard)}` : written.guard ? grouped(edit.guard) : edit.guard;
    return setting('guard', written.guard ? `${grouped(written.guard)} & ${added}` : added);
  }
  const prefix = edit.transition.from.slice(0, -written.from.length);
  return edit.to.startsWith(prefix) ? setting('to', edit.to.slice(prefix.length)) : undefined;
}

export function dataEditor<Edited>(
  definition: DataDefinition,
  site: Site,
  modelOf: (other: DataDefinition) => Edited,
): Editor<Edited> {
  const isKripke = definition.kind === 'kripke';
  const rewriteOf = (edit: ChartEdit) => (isKripke ? kripkeRewrite(definition, edit) : mealyRewrite(definition, edit));
  const parts = isKripke
    ? []
    : (definition.kind === 'mealy' ? [definition] : Object.values(definition.components)).flatMap(within);
  return {
    kinds: isKripke ? ['add-transition', 'retarget'] : ['add-transition', 'retarget', 'add-guard'],
    guards: [...new Set(parts.flatMap(({ transitions }) => transitions.flatMap(({ guard }) => guard ?? [])))],
    written(edit) {
      const rewrite = rewriteOf(edit);
      return rewrite && { text: rewrite.text, locate: site.at(...rewrite.path).locate };
    },
    edited: (edits) =>
      modelOf(
        edits
          .map((edit) => rewriteOf(edit)!)
          .reduce((all: unknown, { path, change }) => changed(all, path, change), definition) as DataDefinition,
      ),
  };
}
