import type * as Yaml from 'yaml';
import { messageOf } from '../../src/automaton/errors.js';
import { lazyPackage } from '../../src/automaton/lazy.js';
import { MAX_DATA_DEPTH, type Outline, type TextFile } from './outline.js';

/** Enough for one automaton under many names, and too few for aliases of aliases to fill the memory. */
const MAX_ALIASES = 1000;
const QUOTE_IT = 'In YAML, text that starts with "!" needs quotes: "!ready".';

const yaml = lazyPackage<typeof Yaml>('yaml');

function outlineOf(file: TextFile, document: Yaml.Document): Outline {
  const { isAlias, isMap, isNode, isScalar, isSeq } = yaml();
  /** Undefined while the anchored value is still being read. */
  const anchors = new Map<string, Outline | undefined>();

  function membersOf({ items }: Yaml.YAMLMap, offset: number, depth: number): Map<string, Outline> {
    const [own, merged] = [new Map<string, Outline>(), new Map<string, Outline>()];
    for (const { key, value } of items) {
      const at = visit(key, offset, depth).offset;
      if (!isScalar(key)) throw file.error(at, 'A key must be plain text.');
      const { parts } = visit(value, at, depth + 1);
      if (typeof key.value === 'symbol') {
        const sources = Array.isArray(parts) ? parts.map((item) => item.parts).reverse() : [parts];
        for (const source of sources)
          if (source instanceof Map) source.forEach((part, name) => void merged.set(name, part));
        continue;
      }
      const name = String(key.value ?? '');
      if (own.has(name)) throw file.duplicateKey(name, own.get(name)!.offset, at);
      own.set(name, { offset: at, parts });
    }
    return merged.size > 0 ? new Map([...merged, ...own]) : own;
  }

  function visit(node: unknown, near: number, depth: number): Outline {
    if (!isNode(node)) return { offset: near };
    const offset = node.range?.[0] ?? near;
    if (depth > MAX_DATA_DEPTH) throw file.tooDeep(offset);
    if (isAlias(node)) {
      const original = anchors.get(node.source);
      if (original) return { offset, parts: original.parts };
      const cause = anchors.has(node.source) ? 'is inside its own anchor' : 'has no anchor before it';
      throw file.error(offset, `The alias *${node.source} ${cause}.`);
    }
    // `guard: ! ready` is the text "ready" with a tag, which would silently turn the guard round.
    if (node.tag?.startsWith('!')) throw file.error(offset, `"${node.tag}" is read as a YAML tag.`, QUOTE_IT);
    if (node.anchor) anchors.set(node.anchor, undefined);
    const outline: Outline = { offset };
    if (isMap(node)) outline.parts = membersOf(node, offset, depth);
    else if (isSeq(node)) outline.parts = node.items.map((item) => visit(item, offset, depth + 1));
    if (node.anchor) anchors.set(node.anchor, outline);
    return outline;
  }

  return visit(document.contents, 0, 0);
}

export function parseYaml(file: TextFile): { value: unknown; outline: Outline } {
  // The library's own search for duplicate keys takes quadratic time.
  const document = yaml().parseDocument(file.text, { merge: true, uniqueKeys: false, prettyErrors: false });
  const [problem] = document.errors;
  if (problem) {
    const [offset] = problem.pos;
    if (problem.code === 'RESOURCE_EXHAUSTION') throw file.tooDeep(offset);
    if (problem.code === 'MULTIPLE_DOCS') throw file.error(offset, 'A YAML file must hold one document only.');
    const line = file.text.slice(file.text.lastIndexOf('\n', offset) + 1, offset + 1);
    const hint = /[\s[,]!/.test(line) ? QUOTE_IT : undefined;
    throw file.error(offset, `This is not valid YAML: ${problem.message}.`, hint);
  }
  const outline = outlineOf(file, document);
  try {
    return { value: document.toJS({ maxAliasCount: MAX_ALIASES }), outline };
  } catch (error) {
    throw file.error(0, `This YAML cannot be read: ${messageOf(error)}.`);
  }
}
