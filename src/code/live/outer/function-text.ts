import { cached } from '../../../automaton/lazy.js';
import { sourceOf } from '../function-code.js';
import { isPortable } from './globals.js';
import { parse } from './syntax.js';
import { Variables, type Write } from './variables.js';

/** What the text of a function or a class shows by itself. */
export interface FunctionText {
  /** The uses of names that it does not declare, other than the portable globals. */
  readonly uses: readonly { readonly name: string; readonly path: readonly string[]; readonly isCalled: boolean }[];
  readonly usesThis: boolean;
  /** Those that a constructor makes are left out. */
  readonly writesToThis: readonly Write[];
}

const texts = new Map<string, FunctionText | undefined>();

/** Undefined for a native or a bound function. */
export function textOfFunction(fn: object): FunctionText | undefined {
  const source = sourceOf(fn);
  if (source.endsWith('[native code] }')) return undefined;
  return cached(texts, source, () => {
    const program = parse(`(${source})`) ?? parse(`({${source}})`) ?? parse(`(class {${source}})`);
    if (!program) return undefined;
    const { uses, self } = new Variables(program);
    const constructors = new Set<object>();
    const [statement] = program.body;
    const whole = statement?.type === 'ExpressionStatement' ? statement.expression : undefined;
    for (const part of whole?.type === 'ClassExpression' ? whole.body.body : [])
      if (part.type === 'MethodDefinition' && part.kind === 'constructor') constructors.add(part.value);
    // Coverage counters are written to all the time, and nothing reads them.
    const outer = uses.filter(
      ({ variable }) => !variable.level && variable !== self && !variable.name.startsWith('cov_'),
    );
    return {
      uses: outer
        .filter(({ variable }) => !isPortable(variable.name))
        .map(({ variable, ...use }) => ({ name: variable.name, ...use })),
      usesThis: uses.some(({ variable }) => variable === self),
      writesToThis: self.writes.filter(({ level }) => !constructors.has(level)),
    };
  });
}
