import type * as Acorn from 'acorn';
import { type Builder, type Enclosing, type Lowering, newLabel } from './builder.js';
import type { Label, Register } from './ir.js';
import type { Expressions } from './lower-expressions.js';
import { declaredBy, namesIn } from './names.js';
import type { Syntax } from './syntax.js';

type Loop = Acorn.WhileStatement | Acorn.DoWhileStatement | Acorn.ForStatement;
type Iteration = Acorn.ForInStatement | Acorn.ForOfStatement;

const isLexical = (node: Syntax | null | undefined) => node?.type !== 'VariableDeclaration' || node.kind !== 'var';

export class Statements {
  constructor(
    private readonly lowering: Lowering,
    private readonly expressions: Expressions,
  ) {}

  /** The statements of one scope, which the caller has opened. */
  block(b: Builder, nodes: readonly Syntax[]): void {
    this.hoist(b, nodes);
    for (const node of nodes) this.lower(b, node);
  }

  lower(b: Builder, node: Syntax, labels: readonly string[] = []): void {
    b.scoped(() => this.statement(b, node, labels));
  }

  result(b: Builder, argument: Syntax | null | undefined, node: Syntax): void {
    const value = argument ? [this.expressions.lower(b, argument, undefined, 'tail')] : [];
    this.leave(b, 0, () => b.emit({ op: 'return' }, value, node));
  }

  private hoist(b: Builder, nodes: readonly Syntax[]): void {
    for (const node of nodes.filter(isLexical)) {
      const parts = node.type === 'VariableDeclaration' ? node.declarations : [];
      for (const part of parts) for (const name of namesIn(part.id)) b.declare(name, part);
      for (const name of declaredBy(node)) b.declare(name, node);
    }
    for (const node of nodes) {
      if (node.type !== 'FunctionDeclaration' || !node.id) continue;
      const { name } = node.id;
      b.scoped(() => b.write(name, this.lowering.closure(b, node), node));
    }
  }

  private statement(b: Builder, node: Syntax, labels: readonly string[]): void {
    switch (node.type) {
      case 'ExpressionStatement':
        this.expressions.lower(b, node.expression, undefined, 'statement');
        return;
      case 'VariableDeclaration':
        for (const part of node.declarations) {
          if (!part.init && node.kind === 'var') continue;
          const [name] = part.id.type === 'ObjectPattern' ? [] : namesIn(part.id);
          const value = part.init ? this.expressions.lower(b, part.init, name) : b.constant(undefined, part);
          this.lowering.assign(b, part.id, value, part);
        }
        return;
      case 'ClassDeclaration':
        b.write(node.id!.name, this.lowering.closure(b, node), node);
        return;
      case 'BlockStatement':
        this.block(b, node.body);
        return;
      case 'IfStatement': {
        const [otherwise, end] = [newLabel(), newLabel()];
        this.expressions.condition(b, node.test, true, otherwise);
        this.lower(b, node.consequent);
        if (node.alternate) b.jump(end, node);
        b.place(otherwise);
        if (node.alternate) this.lower(b, node.alternate);
        b.place(end);
        return;
      }
      case 'SwitchStatement':
        this.switch(b, node, labels);
        return;
      case 'WhileStatement':
      case 'DoWhileStatement':
      case 'ForStatement':
        this.loop(b, node, labels);
        return;
      case 'ForInStatement':
      case 'ForOfStatement':
        this.iteration(b, node, labels);
        return;
      case 'LabeledStatement': {
        const all = [...labels, node.label.name];
        const exit = newLabel();
        this.within(b, { labels: all, exit, isBreakable: false }, () => this.lower(b, node.body, all));
        b.place(exit);
        return;
      }
      case 'BreakStatement':
      case 'ContinueStatement':
        this.jump(b, node);
        return;
      case 'ReturnStatement':
        this.result(b, node.argument, node);
        return;
      case 'ThrowStatement':
        b.emit({ op: 'throw', isRethrow: false }, [this.expressions.lower(b, node.argument)], node);
        return;
      case 'TryStatement':
        this.try(b, node);
        return;
      case 'WithStatement':
        // Any name in it may mean a property, so it is as opaque as `eval`.
        b.emit({ op: 'call', isNew: false, isSpread: false, use: 'value' }, [b.read('eval', node), 0], node);
        return;
      default:
    }
  }

  private within(b: Builder, enclosing: Enclosing, lower: () => void): void {
    b.enclosing.push(enclosing);
    lower();
    b.enclosing.pop();
  }

  /** Runs the `finally` blocks inside the enclosing statement at `depth`, innermost first, and then `exit`. */
  private leave(b: Builder, depth: number, exit: () => void): void {
    const { enclosing, handler } = b;
    for (let i = enclosing.length - 1; i >= depth; i--) {
      const one = enclosing[i]!;
      if (!('cleanUp' in one)) continue;
      b.enclosing = enclosing.slice(0, i);
      b.handler = one.handler;
      one.cleanUp();
    }
    exit();
    Object.assign(b, { enclosing, handler });
  }

  private jump(b: Builder, node: Acorn.BreakStatement | Acorn.ContinueStatement): void {
    const goesOn = node.type === 'ContinueStatement';
    const depth = b.enclosing.findLastIndex(
      (one) =>
        'exit' in one &&
        (!goesOn || one.repeat) &&
        (node.label ? one.labels.includes(node.label.name) : one.isBreakable),
    );
    const found = b.enclosing[depth];
    if (found && 'exit' in found) this.leave(b, depth, () => b.jump(goesOn ? found.repeat! : found.exit, node));
  }

  private switch(b: Builder, node: Acorn.SwitchStatement, labels: readonly string[]): void {
    const subject = this.expressions.lower(b, node.discriminant);
    const [bodies, exit] = [node.cases.map(newLabel), newLabel()];
    const statements = node.cases.flatMap(({ consequent }) => consequent);
    this.hoist(b, statements);
    for (const [i, clause] of node.cases.entries()) {
      b.scoped(() => {
        if (!clause.test) return;
        const value = this.expressions.lower(b, clause.test);
        const matches = b.value({ op: 'binary', operator: '===' }, [subject, value], clause);
        b.emit({ op: 'branch', test: 'truthy', expected: false, target: bodies[i]! }, [matches], clause);
      });
    }
    b.jump(bodies[node.cases.findIndex(({ test }) => !test)] ?? exit, node);
    this.within(b, { labels, exit, isBreakable: true }, () => {
      for (const [i, { consequent }] of node.cases.entries()) {
        b.place(bodies[i]!);
        for (const statement of consequent) this.lower(b, statement);
      }
    });
    b.place(exit);
  }

  /** `turn` lowers one turn, given the way out and the instruction that repeats. */
  private repeatedly(b: Builder, node: Syntax, hasTest: boolean, turn: (exit: Label, repeat: Label) => void): void {
    const [head, repeat, exit] = [newLabel(), newLabel(), newLabel()];
    // The first turn comes by way of the same instruction as every other.
    b.jump(repeat, node);
    b.place(head);
    b.scoped(() => turn(exit, repeat));
    b.place(repeat);
    b.emit({ op: 'repeat', target: head, hasTest }, [], node);
    b.place(exit);
  }

  private body(b: Builder, node: Loop | Iteration, labels: readonly string[], exit: Label): void {
    const repeat = newLabel();
    this.within(b, { labels, exit, repeat, isBreakable: true }, () => this.lower(b, node.body));
    b.place(repeat);
  }

  private loop(b: Builder, node: Loop, labels: readonly string[]): void {
    const { test } = node;
    const [init, update] = node.type === 'ForStatement' ? [node.init, node.update] : [];
    if (init?.type === 'VariableDeclaration') this.block(b, [init]);
    else if (init) this.expressions.lower(b, init, undefined, 'statement');
    const perTurn = init && isLexical(init) ? declaredBy(init).map((name) => b.find(name)!) : [];
    this.repeatedly(b, node, !!test && test.type !== 'Literal', (exit, repeat) => {
      if (test && node.type !== 'DoWhileStatement') this.expressions.condition(b, test, true, exit, repeat);
      this.body(b, node, labels, exit);
      // A closure keeps the variable of its own turn.
      for (const { variable, register, isBoxed } of perTurn) {
        if (isBoxed && b.isCaptured(variable.name)) {
          b.emit({ op: 'box', variable }, [b.read(variable.name, node)], node, register);
        }
      }
      if (update) this.expressions.lower(b, update, undefined, 'statement');
      if (test && node.type === 'DoWhileStatement') this.expressions.condition(b, test, true, exit, repeat);
    });
  }

  private iteration(b: Builder, node: Iteration, labels: readonly string[]): void {
    const isAsync = node.type === 'ForOfStatement' && node.await;
    const source = this.expressions.lower(b, node.right, undefined, isAsync ? 'awaited' : 'value');
    const call = (callee: Register, self: Register, ...args: Register[]) =>
      b.value({ op: 'call', isNew: false, isSpread: false, use: 'value' }, [callee, self, ...args], node.right);
    const list = isAsync
      ? call(b.read('%iterator', node), source, source)
      : b.intrinsic(node.type === 'ForInStatement' ? 'keys' : 'iterable', [source], node.right);
    const index = b.constant(0, node);
    this.repeatedly(b, node, true, (exit, repeat) => {
      let item: Register;
      if (isAsync) {
        const next = call(b.value({ op: 'get', key: 'next' }, [list], node.right), list);
        const step = b.value({ op: 'await' }, [next], node.right);
        const isDone = b.value({ op: 'get', key: 'done' }, [step], node.right);
        b.emit({ op: 'branch', test: 'truthy', expected: false, target: exit, loop: repeat }, [isDone], node.right);
        item = b.value({ op: 'get', key: 'value' }, [step], node.right);
      } else item = b.value({ op: 'next', target: exit, loop: repeat }, [list, index], node);
      const { left } = node;
      const target = left.type === 'VariableDeclaration' ? left.declarations[0]!.id : left;
      if (left !== target && isLexical(left)) for (const name of namesIn(target)) b.declare(name, left);
      this.lowering.assign(b, target, item);
      this.body(b, node, labels, exit);
    });
  }

  /** Lowers `guarded` so that a throw in it goes to `onThrow`. */
  private guard(b: Builder, node: Syntax, guarded: () => void, onThrow: (thrown: Register) => void): void {
    const [outer, end] = [b.handler, newLabel()];
    const handler = { label: newLabel(), register: b.register() };
    b.handler = handler;
    guarded();
    b.handler = outer;
    b.jump(end, node);
    b.place(handler.label);
    b.scoped(() => onThrow(handler.register));
    b.place(end);
  }

  private try(b: Builder, node: Acorn.TryStatement): void {
    const { block, handler, finalizer } = node;
    const attempt = () => {
      if (!handler) return this.lower(b, block);
      const onThrow = (thrown: Register) => {
        for (const name of namesIn(handler.param ?? null)) b.declare(name, handler);
        if (handler.param) this.lowering.assign(b, handler.param, thrown);
        this.lower(b, handler.body);
      };
      this.guard(b, node, () => this.lower(b, block), onThrow);
    };
    if (!finalizer) {
      attempt();
      return;
    }
    const cleanUp = () => this.lower(b, finalizer);
    const enclosing = { cleanUp, handler: b.handler };
    const rethrow = (thrown: Register) => {
      cleanUp();
      b.emit({ op: 'throw', isRethrow: true }, [thrown], node);
    };
    this.guard(b, node, () => this.within(b, enclosing, attempt), rethrow);
    cleanUp();
  }
}
