import { Unknown } from '../../../src/automaton/unknown.js';
import type { Occasion } from './call.js';

const WRITE =
  /\bcontext\??\.([\w$]+)(?:\??\.[\w$]+|\[[^\]]*\])*?\s*(?:[-+*|&?]{0,2}=(?![=>])|\+\+|--|\.(?:push|pop|shift|unshift|splice|sort|reverse|set|add|delete|clear)\()|(?:\+\+|--|\bdelete )context\.([\w$]+)/g;
const writtenFields = new WeakMap<object, readonly string[]>();

const TAKEN_APART = /\bcontext\s*:\s*\{([^{}]*)\}|\{([^{}]*)\}\s*=\s*context\b(?![.?])/g;

/** The text with each field that it takes out of the context written as `context.field` where it is used. */
function spelledOut(text: string): string {
  const bindings = Array.from(text.matchAll(TAKEN_APART), (match) => (match[1] ?? match[2]!).split(',')).flat();
  const fieldOf = new Map(
    bindings
      .map((binding) => binding.split('=')[0]!.match(/[\w$]+/g) ?? [])
      .map(([field, alias]) => [alias ?? field, field]),
  );
  return text.replace(/(?<![\w$.])[\w$]+(?=\??[.[])/g, (name) =>
    fieldOf.has(name) ? `context.${fieldOf.get(name)}` : name,
  );
}

/** A custom action is not run. Where its text shows it writing to a field, that field is no longer known. */
export function suspectWrites({ actor }: Occasion, action: object): void {
  if (!writtenFields.has(action))
    writtenFields.set(
      action,
      Array.from(spelledOut(String(action)).matchAll(WRITE), (match) => match[1] ?? match[2]!),
    );
  for (const field of writtenFields.get(action)!) {
    actor.assign(field, new Unknown('is changed in place by a custom action, which is not run'));
    actor.reconsider();
  }
}
