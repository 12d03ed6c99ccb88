import type { UnknownUse } from '../automaton/automaton.js';
import { listSome } from '../automaton/suggest.js';

/** The fields that a search has made unknown by itself. */
export interface ForgottenFields {
  growing?: readonly string[];
  dropped?: readonly string[];
}

const reasonsFor = ({ growing = [], dropped = [] }: ForgottenFields) => [
  ...growing.map((field) => ({ field, reason: 'keeps growing', caveat: ' // only if it has a bound' })),
  ...dropped.map((field) => ({ field, reason: 'is not tracked, since nothing depends on it', caveat: '' })),
];

/** For `Environment.unknownFields`. */
export function unknownFieldsFor(ignored: readonly string[], forgotten: ForgottenFields = {}): Map<string, string> {
  return new Map([
    ...ignored.map((field) => [field, 'is ignored'] as const),
    ...reasonsFor(forgotten).map(({ field, reason }) => [field, reason] as const),
  ]);
}

/** What a report says of them. */
export function aboutFields(forgotten: ForgottenFields): { unknowns: UnknownUse[]; assumptions: string[] } {
  const unknowns = reasonsFor(forgotten).map(({ field, reason, caveat }) => ({
    name: `context.${field}`,
    reason,
    fix: `exact: ${JSON.stringify([field])}${caveat}`,
  }));
  const names = listSome(unknowns.map(({ name }) => name));
  return {
    unknowns,
    assumptions: unknowns.length ? [`Code that reads ${names} does not throw on values beyond those explored.`] : [],
  };
}
