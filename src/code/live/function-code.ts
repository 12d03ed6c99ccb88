// A function's syntax, whether it is running or is a stand-in for one in a source file.

import { cached } from '../../automaton/lazy.js';
import { functionOf, type Library, newId, type Ref } from '../interpret/index.js';
import type { FunctionCode } from '../ir/ir.js';
import { lowerFunction } from '../ir/lower.js';
import { type FunctionSyntax, isFunction, keyOf, parseExpression, perNode, type Syntax, walk } from '../ir/syntax.js';
import { codeOfStandIn } from './stand-ins.js';

const trees = new Map<string, FunctionSyntax | undefined>();

export const sourceOf = (fn: object): string => Function.prototype.toString.call(fn);

function parsed(text: string): Syntax | undefined {
  try {
    return parseExpression({ text });
  } catch {
    return undefined;
  }
}

/** Undefined for a class, and for a bound or native function. */
export function syntaxOf(fn: object): FunctionSyntax | undefined {
  const standsFor = codeOfStandIn(fn);
  if (standsFor) return standsFor.callee.site.details.code?.syntax;
  const source = sourceOf(fn);
  return cached(trees, source, () => {
    const whole = parsed(`(${source})`);
    if (whole) return isFunction(whole) ? whole : undefined;
    const holder = parsed(`(class {${source}})`);
    const [method] = holder?.type === 'ClassExpression' ? holder.body.body : [];
    return method?.type === 'MethodDefinition' ? method.value : undefined;
  });
}

export const loweredOf = perNode((syntax: FunctionSyntax): FunctionCode => lowerFunction(syntax));

export const wordsIn = perNode((syntax: Syntax) => {
  const words = new Set<unknown>();
  walk(syntax, (node) => {
    for (const part of [node, 'key' in node && node.key, 'property' in node && node.property]) {
      if (part && part.type === 'Identifier') words.add(part.name);
      else if (part && part.type === 'Literal') words.add(part.value);
      else if (part && part.type === 'TemplateElement') words.add(part.value.cooked);
    }
  });
  return words;
});

/** Whether a function has this name, key or string in it. */
export function mentions(fn: unknown, word: string): boolean {
  const syntax = typeof fn === 'function' ? syntaxOf(fn) : undefined;
  return syntax !== undefined && wordsIn(syntax).has(word);
}

/** False only for a function that takes its first argument apart at once, and leaves this part out. */
export function mayTake(fn: object, key: string): boolean {
  const syntax = syntaxOf(fn);
  if (!syntax || wordsIn(syntax).has('arguments')) return true;
  const [first] = syntax.params;
  if (first?.type !== 'ObjectPattern') return first !== undefined;
  return first.properties.some((part) => (keyOf(part) ?? key) === key);
}

const drivers = new WeakMap<Library, Map<string, Ref>>();

/** A function of kripkit's own, written as the library's models are. */
export function driverOf(text: string, library: Library): Ref {
  if (!drivers.has(library)) drivers.set(library, new Map());
  return cached(drivers.get(library)!, text, () => {
    const code = lowerFunction(parseExpression({ text, isLibrary: true }) as FunctionSyntax);
    return functionOf(code, { id: newId(), resolve: (name) => library.global(name.replace(/^\$/, '%')) });
  });
}
