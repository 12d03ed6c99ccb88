import type * as Acorn from 'acorn';
import type { Blueprint, Builder, Lowering } from './builder.js';
import { ARGUMENTS, type Register, SELF } from './ir.js';
import { FIELDS, hoistedFrom, namesIn, PARENT, THIS, usesIn } from './names.js';
import { type ClassSyntax, type FunctionSyntax, keyOf, modifiersOf, type Syntax } from './syntax.js';

export type LowerResult = (b: Builder, node: Syntax) => void;

/** The key if it is written out, and otherwise the register that has it. */
export function propertyKey(lowering: Lowering, b: Builder, node: Syntax): [string | undefined, Register[]] {
  const key = keyOf(node);
  const computed = node.type === 'MemberExpression' ? node.property : (node as Acorn.Property).key;
  return [key, key === undefined ? [lowering.expression(b, computed)] : []];
}

function constructorOf({ body }: ClassSyntax): FunctionSyntax | undefined {
  const found = body.body.find((member) => member.type === 'MethodDefinition' && member.kind === 'constructor');
  return (found as Acorn.MethodDefinition | undefined)?.value;
}

/** What a constructor does first, or straight after `super(…)`. */
export function initialiseFields(b: Builder, node: Syntax): void {
  const self = b.read(THIS, node);
  for (const parameter of (b.owner && constructorOf(b.owner)?.params) ?? []) {
    const [key] = modifiersOf(parameter).isField ? namesIn(parameter) : [];
    if (key) b.emit({ op: 'define', key, as: 'value' }, [self, b.read(key, parameter)], parameter);
  }
  b.emit({ op: 'call', isNew: false, isSpread: false, use: 'value' }, [b.read(FIELDS, node), self], node);
}

export class Functions {
  constructor(
    private readonly lowering: Lowering,
    private readonly lowerResult: LowerResult,
  ) {}

  blueprint(syntax: FunctionSyntax, name: string | undefined, owner?: ClassSyntax): Blueprint {
    const own = new Set(syntax.params.flatMap(namesIn));
    if (syntax.type !== 'ArrowFunctionExpression') own.add(THIS).add('arguments');
    return {
      node: syntax,
      syntax,
      name: syntax.id?.name ?? name,
      owner,
      uses: [...usesIn(syntax).all].filter((one) => !own.has(one)),
      lower: (b) => this.body(b, syntax),
    };
  }

  closure(b: Builder, node: FunctionSyntax | ClassSyntax, name: string | undefined): Register {
    const result = b.register();
    b.scoped(() => {
      // The name of a function or class expression is seen only inside it.
      const own = node.type.endsWith('Expression') || node.type === 'ClassDeclaration' ? node.id?.name : undefined;
      if (own) b.declare(own, node, undefined, true);
      const bind = (value: Register) => {
        b.move(result, value, node);
        if (own) b.write(own, value, node);
      };
      if (node.type === 'ClassDeclaration' || node.type === 'ClassExpression') this.class(b, node, own ?? name, bind);
      else bind(b.closure(this.blueprint(node, name)));
    });
    return result;
  }

  private body(b: Builder, syntax: FunctionSyntax, afterParameters?: () => void): void {
    const plain = syntax.params.filter(({ type }) => type !== 'RestElement');
    const given = plain.map(() => b.register());
    const { all } = usesIn(syntax);
    const isArrow = syntax.type === 'ArrowFunctionExpression';
    b.parameters = plain.length;
    b.takesAllArguments = plain.length < syntax.params.length || (!isArrow && all.has('arguments'));
    if (!isArrow) b.declare(THIS, syntax, SELF);
    if (!isArrow && all.has('arguments')) b.declare('arguments', syntax, ARGUMENTS);
    for (const [i, parameter] of syntax.params.entries()) {
      if (parameter.type === 'Identifier') b.declare(parameter.name, parameter, given[i]);
      else {
        for (const name of namesIn(parameter)) b.declare(name, parameter);
        if (parameter.type !== 'RestElement') this.lowering.assign(b, parameter, given[i]!);
        else {
          const rest = b.intrinsic('restOf', [ARGUMENTS, b.constant(i, parameter)], parameter);
          this.lowering.assign(b, parameter.argument, rest);
        }
      }
    }
    afterParameters?.();
    if (syntax.body.type !== 'BlockStatement') this.lowerResult(b, syntax.body);
    else {
      for (const name of hoistedFrom(syntax.body)) b.declare(name, syntax.body);
      this.lowering.statements(b, syntax.body.body);
    }
  }

  private class(b: Builder, node: ClassSyntax, name: string | undefined, bind: (value: Register) => void): void {
    const parent = node.superClass ? this.lowering.expression(b, node.superClass) : b.constant(undefined, node);
    b.declare(PARENT, node, parent, true);
    b.declare(FIELDS, node, undefined, true);
    b.write(FIELDS, b.closure(this.initialiser(node, false)), node);
    const made = b.closure(this.constructorBlueprint(node, name));
    const prototype = b.intrinsic('class', [made, parent], node);
    bind(made);
    for (const member of node.body.body) {
      if (member.type !== 'MethodDefinition' || member.kind === 'constructor') continue;
      b.scoped(() => {
        const [key, computed] = propertyKey(this.lowering, b, member);
        let method = b.closure({ ...this.blueprint(member.value, key, node), isStatic: member.static });
        if (member.value.generator && modifiersOf(member).isDecorated) {
          // What decorates a generator is there to run it, as MobX's `@flow` does.
          const call = { op: 'call', isNew: false, isSpread: false, use: 'value' } as const;
          method = b.value(call, [b.read('%flow', member), made, method], member);
        }
        const as = member.kind === 'get' || member.kind === 'set' ? member.kind : 'value';
        b.emit({ op: 'define', key, as }, [member.static ? made : prototype, method, ...computed], member);
      });
    }
    const statics = b.closure(this.initialiser(node, true));
    b.emit({ op: 'call', isNew: false, isSpread: false, use: 'value' }, [statics, made], node);
  }

  private constructorBlueprint(node: ClassSyntax, name: string | undefined): Blueprint {
    const syntax = constructorOf(node);
    const lower = (b: Builder) => {
      if (syntax) return this.body(b, syntax, () => node.superClass || initialiseFields(b, node));
      b.declare(THIS, node, SELF);
      b.takesAllArguments = !!node.superClass;
      if (node.superClass) {
        const call = { op: 'call', isNew: false, isSpread: true, use: 'value' } as const;
        b.emit(call, [b.read(PARENT, node), SELF, ARGUMENTS], node);
      }
      initialiseFields(b, node);
    };
    const uses = [PARENT, FIELDS, ...(syntax ? this.blueprint(syntax, name).uses : [])];
    return { node: syntax ?? node, syntax, name, owner: node, isStatic: false, uses, lower };
  }

  /** A function that gives an instance, or the class itself, its fields. */
  private initialiser(node: ClassSyntax, isStatic: boolean): Blueprint {
    const members = node.body.body.filter((member) =>
      member.type === 'StaticBlock' ? isStatic : member.type === 'PropertyDefinition' && member.static === isStatic,
    );
    const lower = (b: Builder) => {
      b.declare(THIS, node, SELF, true);
      for (const member of members) {
        b.scoped(() => {
          if (member.type === 'StaticBlock') return this.lowering.statements(b, member.body);
          const [key, computed] = propertyKey(this.lowering, b, member);
          if (member.value) {
            const value = this.lowering.expression(b, member.value, key);
            b.emit({ op: 'define', key, as: 'value' }, [SELF, value, ...computed], member);
          } else b.intrinsic('declareField', [SELF, computed[0] ?? b.constant(key, member)], member);
        });
      }
    };
    const uses = members.flatMap((member) => [...usesIn(member).all]).filter((name) => name !== THIS);
    return { node: node.body, syntax: undefined, name: 'constructor', owner: node, isStatic, uses, lower };
  }
}
