import type { MealyTransition } from '../../src/automaton/definitions.js';
import { KripkitError } from '../../src/automaton/errors.js';
import { decodeEntities, unquote } from './text.js';

export type Trigger = Pick<MealyTransition, 'event' | 'guard' | 'actions'>;

const MOST_SHOWN = 80;
const NAME = String.raw`"(?:[^"\\]|\\.)*"|[^\s",/[\]]+`;
const NAMES = `(?:(?:${NAME})(?:\\s*,\\s*(?:${NAME}))*)?`;
const LIST = new RegExp(`^${NAMES}$`, 'u');
const FULL_LABEL = new RegExp(`^(${NAME})\\s*(?:\\[(.*?)\\]\\s*)?(?:/\\s*(${NAMES}))?$`, 'su');

/** `input / output`, where all after the first slash is one action. */
export function plainLabel(text: string): Trigger {
  const [event, ...rest] = text.split('/');
  const action = rest.join('/').trim();
  return { event: event!.trim(), actions: action ? [action] : [] };
}

/** Tools that merge parallel edges give each transition a line. */
function eachLine(lines: readonly string[]): Trigger[] | undefined {
  const written = lines.filter((line) => line.trim());
  return written.length > 0 && written.every((line) => /^\s*[^\s/].*\//s.test(line))
    ? written.map(plainLabel)
    : undefined;
}

/** A label in quotes, with its escapes. */
export function quotedLabel(label: string): Trigger[] {
  const lines = label.replace(/\\([\\nlr])/g, (whole, sign) => (sign === '\\' ? whole : '\n')).split('\n');
  return eachLine(lines.map(unquote)) ?? [plainLabel(unquote(lines.join(' ')))];
}

const withoutTags = (html: string) => decodeEntities(html.replace(/<[^<>]*>/g, '')).trim();

/** A table with a row for each transition, or `input | input <br/> output`. */
export function htmlLabel(html: string): Trigger[] {
  if (/<table\b/i.test(html)) {
    const rows = html.split(/<\/tr\s*>/i).filter(withoutTags);
    return rows.map((row) => {
      const cells = row
        .split(/<\/td\s*>/i)
        .map(withoutTags)
        .filter(Boolean);
      return plainLabel(cells.join(cells.includes('/') ? ' ' : ' / '));
    });
  }
  const [inputs, ...outputs] = html.split(/<br\b[^<>]*>/i).map(withoutTags);
  const action = outputs.join(' ').trim();
  if (inputs!.includes('/')) return eachLine([inputs!, ...outputs]) ?? [plainLabel(`${inputs} ${action}`)];
  return inputs!.split(/\s\|\s/).map((event) => ({ event: event.trim(), actions: action ? [action] : [] }));
}

/** Names between commas, each in JSON's quotes if it has spaces or signs. */
export function readNames(text: string): string[] {
  const unreadable = () =>
    new KripkitError('bad-file', `Cannot read "${text.slice(0, MOST_SHOWN)}" as a list of names.`, {
      hint: 'Put commas between the names, and double quotes around one with spaces or signs.',
    });
  if (!LIST.test(text.trim())) throw unreadable();
  try {
    return (text.match(new RegExp(NAME, 'gu')) ?? []).map((name) => (name[0] === '"' ? JSON.parse(name) : name));
  } catch {
    throw unreadable();
  }
}

export function writeNames(names: readonly string[]): string {
  return names.map((name) => (/^[^\s",/[\]]+$/u.test(name) ? name : JSON.stringify(name))).join(', ');
}

/** `event [guard] / action, action`, in a graph that has the attribute `kripkit`. */
export function readFullLabel(text: string): Trigger {
  const [, event, guard, actions = ''] = FULL_LABEL.exec(text.trim()) ?? [];
  if (event === undefined) {
    throw new KripkitError('bad-file', `Cannot read the label "${text.slice(0, MOST_SHOWN)}".`, {
      hint: 'Write event [guard] / action, action, with double quotes around a name with spaces or signs.',
    });
  }
  return { event: readNames(event)[0]!, ...(guard !== undefined && { guard }), actions: readNames(actions) };
}

export function writeFullLabel({ event, guard, actions = [] }: Trigger): string {
  const parts = [
    writeNames([event]),
    guard !== undefined && `[${guard}]`,
    actions.length && `/ ${writeNames(actions)}`,
  ];
  return parts.filter(Boolean).join(' ');
}
