// A custom action is not run, so only its text can show that it changes the context in place.

const KEY = String.raw`(?:\??\.[\w$]+|\[[^\]]*\])`;
/** It captures the field, unless that is computed. */
const PLACE = String.raw`\bcontext(?:\??\.([\w$]+)|\[['"]([^'"\]]+)['"]\]|\[[^\]]*\])`;
const ASSIGNS = String.raw`(?:[-+*/%^|&?]{0,2}|<<|>>>?)=(?![=>])|\+\+|--`;
const CALLS = String.raw`\??\.(?:push|pop|shift|unshift|splice|sort|reverse|fill|set|add|delete|clear)\(`;
const WRITES = [
  String.raw`${PLACE}${KEY}*?\s*(?:${ASSIGNS}|${CALLS})`,
  String.raw`(?:\+\+|--|\bdelete )${PLACE}`,
  String.raw`\bObject\.assign\(\s*(?:${PLACE}${KEY}*|context)\s*,`,
].map((pattern) => new RegExp(pattern, 'g'));

const TAKEN_APART = /\bcontext\s*:\s*\{([^{}]*)\}|\{([^{}]*)\}\s*=\s*context\b(?![.?])/g;
const NAMED = new RegExp(String.raw`\b(?:const|let|var)\s+([\w$]+)\s*=\s*context\??\.([\w$]+)${KEY}*\s*[;,]`, 'g');

/** The text with each field that it takes out of the context written as `context.field` where it is used. */
function spelledOut(text: string): string {
  const bindings = Array.from(text.matchAll(TAKEN_APART), (match) => (match[1] ?? match[2]!).split(',')).flat();
  const fieldOf = new Map(
    bindings
      .map((binding) => binding.split('=')[0]!.match(/[\w$]+/g) ?? [])
      .map(([field, alias]) => [alias ?? field, field]),
  );
  for (const [, name, field] of text.matchAll(NAMED)) fieldOf.set(name!, field!);
  return text.replace(/(?<![\w$.])[\w$]+(?=\??[.[])/g, (name) =>
    fieldOf.has(name) ? `context.${fieldOf.get(name)}` : name,
  );
}

function fieldsWrittenBy(action: unknown): (string | undefined)[] {
  const text = spelledOut(String(action));
  return WRITES.flatMap((write) => Array.from(text.matchAll(write), (match) => match[1] ?? match[2]));
}

/** Whether a function, or the text of one, is seen to change the context. */
export const mayWrite = (action: unknown): boolean => fieldsWrittenBy(action).length > 0;
