// Finds the parts of a value that are not constants, though they look it: those that some function writes to, and those
// that a module took from the clock, chance or its surroundings as it loaded.
import type * as Acorn from 'acorn';
import { cached, once } from '../../../automaton/lazy.js';
import { isPortable } from './globals.js';
import { projectScripts, type Script } from './scripts.js';
import { ANY_KEY, accessOf, bare, beyond, calleeName, childrenOf, isFunction, keyOf, type Syntax } from './syntax.js';
import { callsAtOnce, conditionOf, type Flow, optionsOf, type Variable } from './variables.js';

/** In a path, the result of calling a function. */
const CALL = '()';
const LONGEST_PATH = 12;
/** Modules whose functions give something else each time. */
const IMPURE_MODULES = /^(node:)?(crypto|os|fs|process|perf_hooks)$|^(uuid|nanoid|ulid)\b/;

export type Variation = { readonly path: readonly string[] } & (
  | /** Another value may be put there. */ { readonly kind: 'replaced' }
  | /** The object there may come to hold something else. */ { readonly kind: 'mutated' }
  | { readonly kind: 'loaded'; readonly source: string }
);

/** For the functions of a library that keep their arguments apart: by name, the keys under which they keep them. */
export type Constructors = (name: string) => readonly string[] | undefined;

type Path = readonly string[];

const loaded = (source: string): Variation[] => [{ kind: 'loaded', source, path: [] }];

/** As a whole, it stands for the first thing that was loaded. */
const computedFrom = (found: readonly Variation[]): Variation[] =>
  found
    .filter(({ kind }) => kind === 'loaded')
    .slice(0, 1)
    .map((each) => ({ ...each, path: [] }));

/** What varies within the part `asked` of an object, given a part of it that lies `at` a path. */
function placed(at: Path, asked: Path, find: (rest: Path) => readonly Variation[]): Variation[] {
  const [rest, prefix] = [beyond(asked, at), beyond(at, asked)];
  return rest && prefix ? find(rest).map((each) => ({ ...each, path: [...prefix, ...each.path] })) : [];
}

export class VariationFinder {
  readonly scripts = once(projectScripts);
  private readonly known = new Map<Variable, Map<string, readonly Variation[]>>();
  private readonly sources = new Map<Syntax, readonly Variation[]>();

  constructor(private readonly constructors: Constructors) {}

  /** The paths in the answer go on from `path`. */
  inVariable(script: Script, variable: Variable, path: Path): readonly Variation[] {
    if (path.length > LONGEST_PATH) return [];
    const answers = cached(this.known, variable, () => new Map());
    const key = path.join('\0');
    // Code that refers to itself adds nothing the second time round.
    if (!answers.has(key)) answers.set(key, []).set(key, this.search(script, variable, path));
    return answers.get(key);
  }

  /** In the value that an expression had when it was worked out. */
  inExpression(script: Script, expression: Syntax, path: Path): Variation[] {
    return this.inLive(script, expression, path).filter((each) => each.kind !== 'replaced' || each.path.length > 0);
  }

  /** Whether other scripts can get at the object. */
  isShared(script: Script, variable: Variable): boolean {
    const variables = script.variables()!;
    const isAlias = ({ value }: Flow) => variables.of(bare(value))?.imports !== undefined;
    return (
      variable.imports !== undefined || variable.flows.some(isAlias) || this.exportNames(script, variable).length > 0
    );
  }

  private search(script: Script, variable: Variable, path: Path): Variation[] {
    const { name, level, imports } = variable;
    const variables = script.variables()!;
    const isExports = variable === variables.exports;
    if (!level && variable !== variables.self) {
      if (name === 'Date' ? path[0] === 'now' : name === 'Math' && path[0] === 'random')
        return loaded(`${name}.${path[0]}()`);
      return isPortable(name)
        ? []
        : loaded(name.startsWith('__vite') ? 'import.meta' : name === 'process' ? 'process.env' : name);
    }
    if (!level) return [];
    const later = variable.writes.filter((write) => write.level !== level);
    return [
      ...later.flatMap((write) => this.written(write, path)),
      ...variable.flows.flatMap((flow) => this.inFlow(script, flow, path, isExports)),
      ...(imports ? this.imported(imports.from, [...imports.path, ...path]) : []),
      ...this.exportNames(script, variable).flatMap((as) => this.writtenByImporters(script, [as, ...path])),
      ...this.passedByImporters(script, variable, path),
    ];
  }

  private written(write: { path: Path; replaces: boolean }, path: Path): Variation[] {
    const rest = beyond(write.path, path);
    return rest
      ? [{ kind: write.replaces || write.path.length < path.length ? 'replaced' : 'mutated', path: rest }]
      : [];
  }

  /** An export is `live`: it follows its variable. */
  private inFlow(script: Script, { value, from, at, conditions }: Flow, path: Path, live = false): Variation[] {
    return placed(at, path, (rest) => [
      ...(live ? this.inLive(script, value, [...from, ...rest]) : this.inExpression(script, value, [...from, ...rest])),
      ...conditions.flatMap((condition) => this.sourceIn(script, condition)),
    ]);
  }

  private inLive(script: Script, expression: Syntax, path: Path): readonly Variation[] {
    const variables = script.variables()!;
    const node = bare(expression);
    const within = (part: Syntax) => (rest: Path) => this.inExpression(script, part, rest);
    const variable = variables.of(node);
    if (variable) return this.inVariable(script, variable, path);
    if (isFunction(node)) {
      const results = path[0] === CALL ? (variables.results.get(node) ?? []) : [];
      return results.flatMap((flow) => this.inFlow(script, flow, path.slice(1)));
    }
    switch (node.type) {
      case 'MemberExpression':
        return [
          ...this.inLive(script, node.object, [keyOf(node.property, node.computed), ...path]),
          ...(node.computed ? this.sourceIn(script, node.property) : []),
        ];
      case 'ObjectExpression':
        return node.properties.flatMap((part) =>
          part.type === 'SpreadElement'
            ? within(part.argument)(path)
            : [
                ...placed([keyOf(part.key, part.computed)], path, within(part.value)),
                ...(part.computed ? this.sourceIn(script, part.key) : []),
              ],
        );
      case 'ArrayExpression':
        return node.elements.flatMap((part) =>
          !part
            ? []
            : part.type === 'SpreadElement'
              ? within(part.argument)(path)
              : placed([ANY_KEY], path, within(part)),
        );
      case 'ConditionalExpression':
      case 'LogicalExpression':
        return [...this.sourceIn(script, conditionOf(node)!), ...optionsOf(node).flatMap((each) => within(each)(path))];
      case 'AssignmentExpression':
        return within(node.right)(path);
      case 'CallExpression':
      case 'NewExpression':
        return this.inCall(script, node, path);
      case 'ClassDeclaration':
      case 'ClassExpression': {
        const parts = node.body.body.flatMap((part): Syntax[] => {
          if (part.type === 'PropertyDefinition') return part.value ? [part.value] : [];
          return part.type === 'MethodDefinition' && part.kind === 'constructor' ? [part.value.body] : [];
        });
        return path[0] === CALL ? parts.flatMap((part) => this.sourceIn(script, part)) : [];
      }
      case 'MetaProperty':
        return node.meta.name === 'import' ? loaded('import.meta') : [];
      default:
        return computedFrom(childrenOf(node).flatMap((part) => this.sourceIn(script, part)));
    }
  }

  private inCall(script: Script, call: Acorn.CallExpression | Acorn.NewExpression, path: Path): Variation[] {
    const [name, callee, args] = [calleeName(call), bare(call.callee), call.arguments];
    const keys =
      name === 'freeze'
        ? ['']
        : callee.type === 'MemberExpression' &&
            bare(callee.object).type === 'Identifier' &&
            (callee.object as Acorn.Identifier).name === 'Object'
          ? undefined
          : this.constructors(name);
    if (keys) {
      const parts = keys.slice(0, args.length);
      return parts.flatMap((key, i) =>
        placed(key ? [key] : [], path, (rest) => this.inExpression(script, args[i]!, rest)),
      );
    }
    if (name === 'Date' && args.length === 0) return loaded('new Date()');
    const hasReceiver = callee.type === 'MemberExpression' && !script.variables()!.isModule(callee.object);
    const inputs = [...(hasReceiver ? [callee.object] : []), ...args];
    const calledBack = callsAtOnce(call) ? args.flatMap((each) => this.inExpression(script, each, [CALL])) : [];
    return [
      ...this.inExpression(script, callee, [CALL, ...path]).filter(({ kind }) => kind === 'loaded'),
      ...computedFrom([...inputs.flatMap((each) => this.sourceIn(script, each)), ...calledBack]),
    ];
  }

  /** What a piece of code took from its surroundings, if anything. */
  private sourceIn(script: Script, node: Syntax): readonly Variation[] {
    if (!this.sources.has(node))
      this.sources.set(node, []).set(node, computedFrom(this.inExpression(script, node, [])));
    return this.sources.get(node)!;
  }

  private imported(specifier: string, path: Path): readonly Variation[] {
    if (IMPURE_MODULES.test(specifier))
      return path.includes(CALL) || specifier.endsWith('process') ? loaded(specifier) : [];
    if (path.length === 0) return [];
    const exporters = this.scripts().filter(
      (script) => script.text().includes(path[0]!) && this.exportsOf(script).has(path[0]!),
    );
    const named = exporters.filter((script) => script.answersTo(specifier));
    // A file may pass on the exports of others.
    const isPassedOn = named.length === 0 && this.scripts().some((script) => script.answersTo(specifier));
    return (isPassedOn ? exporters : named).flatMap((script) => [
      ...this.inVariable(script, script.variables()!.exports, path),
      ...this.writtenByImporters(script, path),
    ]);
  }

  private exportsOf(script: Script): Set<string | undefined> {
    return new Set(script.variables()?.exports.flows.map(({ at }) => at[0]));
  }

  private exportNames(script: Script, variable: Variable): string[] {
    const variables = script.variables()!;
    const values = new Set(variable.flows.flatMap(({ value }) => optionsOf(value)));
    const exported = variables.exports.flows.filter(
      ({ value, at }) => at.length === 1 && (variables.of(value) === variable || values.has(value)),
    );
    return variable.level === variables.exports.level && variable !== variables.exports
      ? exported.map(({ at }) => at[0]!)
      : [];
  }

  /** The other scripts that mention an export. Whether they have it from this script is not looked into. */
  private importers(script: Script, name: string): Script[] {
    const isImporter = (other: Script) => other !== script && other.text().includes(name) && other.variables();
    return this.scripts().filter(isImporter);
  }

  private leadsTo(script: Script, specifier: string): boolean {
    if (script.answersTo(specifier)) return true;
    return this.scripts().some(
      (other) =>
        other.answersTo(specifier) &&
        other.variables()?.declared.some(({ imports }) => imports && script.answersTo(imports.from)),
    );
  }

  private writtenByImporters(script: Script, path: Path): Variation[] {
    return this.importers(script, path[0]!).flatMap((other) =>
      other
        .variables()!
        .declared.flatMap(({ imports, writes }) =>
          imports && writes.length > 0 && this.leadsTo(script, imports.from)
            ? writes.flatMap((write) => this.written({ ...write, path: [...imports.path, ...write.path] }, path))
            : [],
        ),
    );
  }

  /** For a parameter of a function that is exported. */
  private passedByImporters(script: Script, { receives }: Variable, path: Path): Variation[] {
    const holder =
      receives &&
      script
        .variables()!
        .declared.find(({ flows }) => flows.some(({ value }) => optionsOf(value).includes(receives.of)));
    if (!receives || !holder) return [];
    return this.exportNames(script, holder).flatMap((name) =>
      this.importers(script, name).flatMap((other) =>
        other.variables()!.calls.flatMap((call) => {
          const { root, path: keys } = accessOf(call.callee);
          const called = keys.at(-1) ?? other.variables()!.of(root)?.imports?.path[0];
          const given = call.arguments[receives.index];
          return called === name && given ? this.inExpression(other, given, [...receives.from, ...path]) : [];
        }),
      ),
    );
  }
}
