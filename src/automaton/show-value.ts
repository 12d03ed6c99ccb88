import { type JsonObject, type JsonValue, tagOf } from './json-value.js';

const showKey = (key: string) => (/^[\p{L}_$][\p{L}\p{N}_$]*$/u.test(key) ? key : JSON.stringify(key));

export function showFields(fields: JsonObject): string {
  const parts = Object.entries(fields).map(([key, value]) => `${showKey(key)}: ${showValue(value)}`);
  return parts.length ? `{ ${parts.join(', ')} }` : '{}';
}

function showTagged(tag: string, content: JsonValue): string {
  if (tag === '$set') return `Set ${showValue(content)}`;
  if (tag === '$map') return `Map ${showValue(content)}`;
  if (tag === '$object') return showFields(content as JsonObject);
  if (tag === '$error') return `Error(${showValue(content)})`;
  if (tag === '$opaque') return `<${content}>`;
  if (tag === '$bigint') return `${content}n`;
  return content === true ? tag.slice(1) : String(content);
}

/** A value from a scenario, much as its author would write it. */
export function showValue(value: JsonValue | undefined): string {
  if (typeof value !== 'object' || value === null) return JSON.stringify(value) ?? 'undefined';
  if (Array.isArray(value)) return `[${value.map(showValue).join(', ')}]`;
  const tag = tagOf(value);
  return tag ? showTagged(tag, value[tag]!) : showFields(value);
}
