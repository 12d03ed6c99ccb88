// The variables and the stores at the top of a file, with the functions that change them.
import path from 'node:path';
import { initialValueOf, type Path, Ref, UNDEFINED, unknown, type Value } from '../../../src/code/interpret/index.js';
import { LIVE, startTask } from '../../../src/code/interpret/tasks.js';
import { usesIn } from '../../../src/code/ir/names.js';
import type { Syntax } from '../../../src/code/ir/syntax.js';
import { handOut } from '../steps/escape.js';
import { fileOf } from '../steps/scope.js';
import type { Driver, Entry, Subject, World } from '../steps/world.js';
import { isClassLike, methodNamesOf, prototypeOf } from './classes.js';
import { distinct, entriesUnder, entryAt, storeEntries } from './entries.js';
import type { Reading } from './reading.js';

export class ModuleSubject implements Subject {
  readonly name: string;
  readonly aliases = [];
  readonly node: Syntax;
  readonly files: ReadonlySet<string | undefined>;
  readonly ownsModule = true;

  constructor(private readonly reading: Reading) {
    this.name = path.parse(reading.file).name;
    this.node = reading.module.syntax.statements[0]!;
    this.files = new Set([reading.file]);
  }

  /** Whether the file keeps anything between calls. */
  static of(reading: Reading): ModuleSubject[] {
    const { topLevel, syntax } = reading.module;
    const makesSomething = (name: string) => {
      const node = topLevel.declarationOf(name);
      return (
        node?.type === 'VariableDeclarator' &&
        node.init?.type === 'CallExpression' &&
        reading.module.valueOf(name) instanceof Ref
      );
    };
    const hasOwnScope = syntax.statements.some(
      (node) => node.type === 'ExpressionStatement' && usesIn(node).assigned.size > 0,
    );
    const keepsState =
      reading.stores.length > 0 ||
      hasOwnScope ||
      topLevel.names.some((name) => topLevel.isShared(name) || makesSomething(name));
    return keepsState ? [new ModuleSubject(reading)] : [];
  }

  holds(node: Syntax): boolean {
    return fileOf(node) === this.reading.file;
  }

  start({ world }: Driver, start: Path) {
    const { module, handedOut } = this.reading;
    for (const task of module.tasks) {
      const cells = [...task.cells.values()].flatMap(({ key, initial }) =>
        initial && key !== LIVE ? [[key, initial] as const] : [],
      );
      const copy = startTask(start, task.site, cells);
      // A variable that holds its handle must hold this task.
      for (const name of module.topLevel.names) {
        if (module.valueOf(name) === task) start.write(module.resolve(name) as Ref, 'value', copy);
      }
    }
    for (const value of handedOut)
      handOut(start, value, { node: this.node, name: 'module.callback', machine: undefined, exposed: world.exposed });
    return [{ path: start, value: UNDEFINED }];
  }

  entries(world: World): Entry[] {
    const { reading } = this;
    const under = (named: [string, Value][]) =>
      named.flatMap(([name, value]) =>
        entriesUnder(world, name === 'default' ? this.nameOfDefault(value) : name, value, []),
      );
    const { statements } = reading.module.syntax;
    const isUsed = (name: string) => statements.filter((statement) => usesIn(statement).all.has(name)).length > 1;
    const exported = under(reading.exports());
    const doors =
      exported.length > 0 || world.stores.length > 0
        ? exported
        : under(reading.variables().filter(([name]) => !isUsed(name)));
    return distinct([...storeEntries(world), ...doors, ...this.methods(world)]);
  }

  private nameOfDefault(value: Value): string {
    return (value instanceof Ref && value.site.details.code?.name) || this.name;
  }

  /** The instances of a class are not followed, so each of its methods may be called at any time, on any object. */
  private methods(world: World): Entry[] {
    const { topLevel } = this.reading.module;
    return this.reading.functions.filter(isClassLike).flatMap(({ ref, code }) => {
      const prototype = prototypeOf(ref)!;
      const methods = [...methodNamesOf(ref)].map((key) => [String(key), initialValueOf(prototype.cell(key))] as const);
      return [[code.name ?? 'constructor', ref] as const, ...methods].flatMap(([name, fn]) => {
        const own = fn instanceof Ref && fn.kind === 'function' ? fn.site.details.code : undefined;
        const mayMatter = (one: string) => topLevel.names.includes(one) && one !== code.name;
        if (!own || ![...usesIn(own.owner && fn === ref ? own.owner : own.node).all].some(mayMatter)) return [];
        const fire: Entry['fire'] = ({ call }, start, args, more) => call(start, fn, unknown(), args, more);
        return { ...entryAt(name, fn, [], fn as Ref, world), fire };
      });
    });
  }
}
