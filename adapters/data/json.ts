import { MAX_DATA_DEPTH, type Outline, type TextFile } from './outline.js';

const SPACE = /[ \t\n\r]*/y;
const SCALAR = /-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?|true|false|null/y;
const [QUOTE, COLON, BACKSLASH] = [0x22, 0x3a, 0x5c];

/** The offset just after the string that opens at `start`. */
function endOfString(text: string, start: number): number {
  let at = start + 1;
  while (at < text.length && text.charCodeAt(at) !== QUOTE) at += text.charCodeAt(at) === BACKSLASH ? 2 : 1;
  return at + 1;
}

/** Reads JSON for its places, and for the errors that `JSON.parse` passes over or does not place. */
export function jsonOutline(file: TextFile): Outline {
  const { text } = file;
  let at = 0;

  const skip = (pattern: RegExp) => {
    pattern.lastIndex = at;
    const matches = pattern.test(text);
    if (matches) at = pattern.lastIndex;
    return matches;
  };
  const accept = (sign: string) => skip(SPACE) && text[at] === sign && ++at > 0;
  const unexpected = (wanted: string) => {
    const found = at < text.length ? `found ${JSON.stringify(/^\w{1,40}|./su.exec(text.slice(at))![0])}` : 'it ends';
    const hint = /[/#'\]}]/.test(text[at] ?? '')
      ? 'JSON has no comments, single quotes or trailing commas.'
      : undefined;
    return file.error(at, `This is not valid JSON: expected ${wanted}, but ${found}.`, hint);
  };

  function string(): string {
    const start = at;
    at = endOfString(text, start);
    try {
      return JSON.parse(text.slice(start, at));
    } catch {
      throw file.error(start, 'This is not valid JSON: a string is not closed on its line, or has a wrong escape.');
    }
  }

  function members(close: string, member: () => void): void {
    if (accept(close)) return;
    do member();
    while (accept(','));
    if (!accept(close)) throw unexpected(`"," or "${close}"`);
  }

  function value(depth: number): Outline {
    skip(SPACE);
    const offset = at;
    if (depth > MAX_DATA_DEPTH) throw file.tooDeep(offset);
    if (accept('[')) {
      const parts: Outline[] = [];
      members(']', () => parts.push(value(depth + 1)));
      return { offset, parts };
    }
    if (accept('{')) {
      const parts = new Map<string, Outline>();
      members('}', () => {
        skip(SPACE);
        if (text[at] !== '"') throw unexpected('a key in double quotes');
        const [offset, key] = [at, string()];
        if (parts.has(key)) throw file.duplicateKey(key, parts.get(key)!.offset, offset);
        if (!accept(':')) throw unexpected('":"');
        parts.set(key, { offset, parts: value(depth + 1).parts });
      });
      return { offset, parts };
    }
    if (text[at] === '"') string();
    else if (!skip(SCALAR)) throw unexpected('a value');
    return { offset };
  }

  const whole = value(0);
  if (skip(SPACE) && at < text.length) throw unexpected('the end of the file');
  return whole;
}

function keysWritten(text: string): number {
  let count = 0;
  for (let at = 0; at < text.length; ) {
    const code = text.charCodeAt(at);
    if (code === COLON) count++;
    at = code === QUOTE ? endOfString(text, at) : at + 1;
  }
  return count;
}

/** Not a number for a value that is nested too deeply. */
function keysKept(value: unknown, depth = 0): number {
  if (depth > MAX_DATA_DEPTH) return Number.NaN;
  if (typeof value !== 'object' || value === null) return 0;
  const members = Array.isArray(value) ? value : Object.values(value);
  return members.reduce((count, member) => count + keysKept(member, depth + 1), members === value ? 0 : members.length);
}

/** The native parser does the work, and the outline is asked only to explain what went wrong. */
export function parseJson(file: TextFile): unknown {
  let value: unknown;
  try {
    value = JSON.parse(file.text);
  } catch (error) {
    jsonOutline(file);
    throw error;
  }
  if (keysWritten(file.text) !== keysKept(value)) jsonOutline(file);
  return value;
}
