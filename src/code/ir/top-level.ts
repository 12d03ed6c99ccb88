// Which statements at the top of a module bear on each of its variables, and which variables change later.
import { cached } from '../../automaton/lazy.js';
import type { ModuleSyntax } from './module-syntax.js';
import { declaredBy, hoistedFrom, namesIn, targetOf, usesIn } from './names.js';
import { isClass, isFunction, keyOf, type Syntax, walk } from './syntax.js';

/** The methods of arrays, Maps and Sets that change them. */
export const MUTATORS = /^(push|pop|shift|unshift|splice|sort|reverse|fill|copyWithin|set|add|delete|clear)$/;

/** `a` for `a.b[c].d`. */
export function rootOf(node: Syntax): Syntax {
  if (node.type === 'ChainExpression') return rootOf(node.expression);
  return node.type === 'MemberExpression' ? rootOf(node.object) : node;
}

/** The expressions whose objects a node changes in place. */
export function changedBy(node: Syntax): Syntax[] {
  const target = targetOf(node);
  if (target) {
    const members: Syntax[] = [];
    walk(target, (part) => (part.type === 'MemberExpression' ? members.push(part.object) < 0 : true));
    return members;
  }
  if (node.type !== 'CallExpression' || node.callee.type !== 'MemberExpression') return [];
  const [key = '', { object }] = [keyOf(node.callee), node.callee];
  const isReflective = object.type === 'Identifier' && /^(Object|Reflect)$/.test(object.name);
  if (isReflective) return /^(assign|set\w*|define\w*|deleteProperty)$/.test(key) ? node.arguments.slice(0, 1) : [];
  return MUTATORS.test(key) ? [object] : [];
}

interface Statement {
  declares: string[];
  /** The outer names that it assigns or changes in place: as it runs, and in functions that it makes. */
  changesNow: Set<string>;
  changesLater: Set<string>;
  hasCalls: boolean;
}

function examine(statement: Syntax): Statement {
  const found: Statement = {
    declares: [...declaredBy(statement), ...hoistedFrom(statement)],
    changesNow: new Set(),
    changesLater: new Set(),
    hasCalls: false,
  };
  const isLiteral =
    statement.type === 'VariableDeclaration' && statement.declarations[0]!.init?.type === 'ObjectExpression';
  /** `locals` maps each name of a function to the outer name that it is a part of, if any. */
  const visit = (root: Syntax, isLater: boolean, outer: ReadonlyMap<string, string | undefined>) => {
    const locals = new Map(outer);
    const nameOf = (node: Syntax) => {
      const first = rootOf(node);
      // The methods of an object literal reach it through `this`.
      if (first.type === 'ThisExpression' && isLiteral) return found.declares[0];
      return first.type !== 'Identifier' ? undefined : locals.has(first.name) ? locals.get(first.name) : first.name;
    };
    if (isFunction(root)) for (const name of root.params.flatMap(namesIn)) locals.set(name, undefined);
    walk(root, (node, parent) => {
      if (node !== root && (isFunction(node) || (isClass(node) && node !== statement))) {
        const isCalledAtOnce =
          parent?.type === 'CallExpression' && (parent.callee === node || keyOf(parent.callee) === 'forEach');
        visit(node, isLater || !isCalledAtOnce, locals);
        return false;
      }
      if (
        node.type === 'VariableDeclarator' &&
        (root !== statement || isFunction(root) || !found.declares.includes(namesIn(node.id)[0]!))
      ) {
        const owner = node.init ? nameOf(node.init) : undefined;
        for (const name of namesIn(node.id)) locals.set(name, owner);
      }
      found.hasCalls ||= !isLater && (node.type === 'CallExpression' || node.type === 'NewExpression');
      const assigned = namesIn(targetOf(node) ?? null).filter((name) => !locals.has(name));
      for (const name of [...assigned, ...changedBy(node).map(nameOf)]) {
        if (name !== undefined) (isLater ? found.changesLater : found.changesNow).add(name);
      }
      return true;
    });
  };
  visit(statement, isFunction(statement), new Map());
  return found;
}

export class TopLevel {
  private readonly statements: Statement[];
  private readonly declaring = new Map<string, number[]>();
  private readonly needed = new Map<string, number[]>();
  private readonly reached = new Map<number, Set<string>>();

  constructor(private readonly module: ModuleSyntax) {
    this.statements = module.statements.map(examine);
    for (const [index, { declares }] of this.statements.entries()) {
      for (const name of new Set(declares)) cached(this.declaring, name, () => []).push(index);
    }
  }

  get names(): string[] {
    return [...this.declaring.keys()];
  }

  declarationOf(name: string): Syntax | undefined {
    const statement = this.module.statements[this.declaring.get(name)?.[0] ?? -1];
    return statement?.type === 'VariableDeclaration' ? statement.declarations[0] : statement;
  }

  isHoisted(index: number): boolean {
    return this.module.statements[index]!.type === 'FunctionDeclaration';
  }

  isAssigned(name: string): boolean {
    return this.module.statements.some((statement) => usesIn(statement).assigned.has(name));
  }

  /** Whether a function changes the variable, or the object in it. A class or a function stays what it is. */
  isShared(name: string): boolean {
    const declaration = this.declarationOf(name);
    const value = declaration?.type === 'VariableDeclarator' ? declaration.init : declaration;
    const isCode = isFunction(value) || isClass(value);
    if (isCode && !this.isAssigned(name)) return false;
    return this.statements.some(({ changesLater }) => changesLater.has(name));
  }

  /** The names that a statement, or one after it, assigns or changes in place as it runs. */
  changedFrom(index: number): string[] {
    return this.statements.slice(index).flatMap(({ changesNow }) => [...changesNow]);
  }

  /** Whether a name is never called or looked into. */
  isOnlyAValue(name: string): boolean {
    let isUsedOtherwise = false;
    for (const statement of this.module.statements.filter((one) => usesIn(one).all.has(name))) {
      walk(statement, (node) => {
        const used = node.type === 'MemberExpression' ? node.object : 'callee' in node ? node.callee : undefined;
        isUsedOtherwise ||= used?.type === 'Identifier' && used.name === name;
      });
    }
    return !isUsedOtherwise;
  }

  /** The variables that a statement may give a value, or change. */
  affectedBy(index: number): string[] {
    return this.names.filter((name) => this.affects(index, name));
  }

  /** The statements to run, in order, before a variable is read. */
  statementsFor(name: string): readonly number[] {
    return cached(this.needed, name, () => {
      const all = [...this.statements.keys()];
      const names = name === 'module' || name === 'exports' ? ['module', 'exports'] : [name];
      const affecting = all.filter((index) => names.some((one) => this.affects(index, one)));
      // What reads it before its last change must do so first.
      const reads = (index: number) => index < affecting.at(-1)! && this.mayRead(index, name);
      return all.filter((index) => affecting.includes(index) || reads(index));
    });
  }

  private mayRead(index: number, name: string): boolean {
    const statement = this.module.statements[index]!;
    return !this.isHoisted(index) && usesIn(statement).all.has(name) && !usesIn(statement).inner.has(name);
  }

  /** Whether a variable is given another's object, a part of it, or a literal that has it. */
  private mayHold(holder: string, name: string): boolean {
    const declaration = this.declarationOf(holder);
    const value = declaration?.type === 'VariableDeclarator' ? declaration.init : undefined;
    return !!value && usesIn(value).all.has(name) && !usesIn(value).inner.has(name) && !isFunction(value);
  }

  private affects(index: number, name: string): boolean {
    const { declares, changesNow, hasCalls } = this.statements[index]!;
    if (declares.includes(name) || changesNow.has(name)) return true;
    if (!this.declaring.has(name) && name !== 'module' && name !== 'exports') return false;
    if ([...changesNow].some((other) => this.mayHold(other, name))) return true;
    const statement = this.module.statements[index]!;
    // A statement that is there for its effect may change whatever it names, and an enum or a namespace is filled by one.
    if (
      declaredBy(statement).length === 0 &&
      usesIn(statement).all.has(name) &&
      (hasCalls || statement.type === 'BlockStatement')
    ) {
      const declaration = this.declarationOf(name);
      if (!isFunction(declaration) || statement.type === 'BlockStatement') return true;
    }
    return hasCalls && this.isShared(name) && this.namesReachedFrom(index).has(name);
  }

  /** The names that a statement uses, itself or through the module's functions. */
  private namesReachedFrom(index: number): Set<string> {
    return cached(this.reached, index, () => {
      const names = new Set(usesIn(this.module.statements[index]!).all);
      for (const name of names) {
        for (const other of this.declaring.get(name) ?? []) {
          for (const used of usesIn(this.module.statements[other]!).all) names.add(used);
        }
      }
      return names;
    });
  }
}
