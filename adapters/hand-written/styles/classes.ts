// A class, or a constructor function with methods on its prototype.
import { once } from '../../../src/automaton/lazy.js';
import {
  andThen,
  Constant,
  get,
  initialValueOf,
  isInternal,
  join,
  type Key,
  openKindsOf,
  type Path,
  PROTOTYPE,
  Ref,
  set,
  siteOf,
  UNDEFINED,
  unknown,
  type Value,
  valueOfType,
} from '../../../src/code/interpret/index.js';
import type { FunctionCode } from '../../../src/code/ir/ir.js';
import { targetOf } from '../../../src/code/ir/names.js';
import {
  type ClassSyntax,
  declaredTypeOf,
  isClass,
  isFunction,
  isInLibrary,
  keyOf,
  lastName,
  modifiersOf,
  perNode,
  type Syntax,
  textOf,
  walk,
} from '../../../src/code/ir/syntax.js';
import { contains, fileOf } from '../steps/scope.js';
import type { Driver, Entry, Subject, World } from '../steps/world.js';
import { codeOf, distinct, entriesUnder, entryAt, isConstructor, keysOf, refsIn, viewEntries } from './entries.js';
import type { Made, Reading } from './reading.js';
import { startingArguments } from './starting.js';

const LIFECYCLE = /^(render|(UNSAFE_)?component[A-Z]\w+|shouldComponentUpdate|getSnapshotBeforeUpdate)$/;

const staticRef = (ref: Ref, key: Key): Ref | undefined => refsIn(initialValueOf(ref.cell(key)))[0];
export const prototypeOf = (maker: Ref): Ref | undefined => staticRef(maker, 'prototype');

/** The prototypes of a class's instances, its own first. */
function prototypesOf(maker: Ref): Ref[] {
  const chain: Ref[] = [];
  for (let ref = prototypeOf(maker); ref && !chain.includes(ref); ref = staticRef(ref, PROTOTYPE)) chain.push(ref);
  return chain;
}

const isUsers = ({ site }: Ref) => !!site.details.node && !isInLibrary(site.details.node);
const methodsOn = (prototype: Ref) =>
  [...prototype.cells.values()].flatMap(({ key, initial }) =>
    initial && !isInternal(key) && key !== 'constructor' ? refsIn(initial).map((ref) => ({ key, ref })) : [],
  );

export const methodNamesOf = (maker: Ref): Set<Key> =>
  new Set(
    prototypesOf(maker)
      .filter(isUsers)
      .flatMap(methodsOn)
      .map(({ key }) => key),
  );

export function isClassLike({ ref, code }: Made): boolean {
  return isConstructor(code) || (!code.owner && methodNamesOf(ref).size > 0);
}

const accessesIn = perNode((root: Syntax) => {
  const [used, assigned, assignedElsewhere] = [new Set<unknown>(), new Set<unknown>(), new Set<unknown>()];
  const literals = new Set<string>();
  const read = new Set<unknown>();
  walk(root, (node, parent) => {
    if (node.type === 'MemberExpression' && (!parent || targetOf(parent) !== node)) read.add(keyOf(node));
    if (node.type === 'VariableDeclarator' && node.init?.type === 'ObjectExpression') literals.add(lastName(node.id));
    const target = targetOf(node);
    if (node.type === 'MemberExpression') used.add(keyOf(node));
    if (
      target?.type === 'MemberExpression' &&
      !(target.object.type === 'Identifier' && literals.has(target.object.name))
    )
      (target.object.type === 'ThisExpression' ? assigned : assignedElsewhere).add(keyOf(target));
  });
  return { used, read, assigned, assignedElsewhere };
});

const doesNothing = ({ syntax }: FunctionCode) =>
  syntax?.body.type === 'BlockStatement'
    ? syntax.body.body.length === 0
    : /^(Literal|Identifier)$/.test(syntax?.body.type ?? '');

export class ClassSubject implements Subject {
  readonly name: string;
  readonly aliases: readonly string[];
  readonly node: Syntax;
  readonly files: ReadonlySet<string | undefined>;
  readonly parameters: readonly Syntax[];
  readonly parts: readonly Syntax[];
  private readonly prototypes: Ref[];
  private readonly classes: ClassSyntax[];
  /** All its code: its classes, and the functions on its prototypes. */
  private readonly code: Syntax[];
  private readonly isComponent: boolean;
  private readonly hasUnreadBase: boolean;

  constructor(
    private readonly reading: Reading,
    private readonly made: Made,
  ) {
    const all = prototypesOf(made.ref);
    [this.name = 'default', ...this.aliases] = made.names;
    this.node = made.code.owner ?? made.code.node;
    this.prototypes = all.filter(isUsers);
    const makers = [
      made.code,
      ...this.prototypes.slice(1).flatMap((one) => staticRef(one, 'constructor')?.site.details.code ?? []),
    ];
    const methods = this.prototypes.flatMap(methodsOn).flatMap(({ ref }) => ref.site.details.code ?? []);
    this.classes = [...new Set(makers.flatMap(({ owner }) => owner ?? []))];
    this.code = [...new Set([...makers, ...methods].map(({ owner, node }) => owner ?? node))].filter(
      (node) => !isInLibrary(node),
    );
    this.files = new Set(this.code.map(fileOf));
    this.parts = makers
      .slice(1)
      .map(({ owner, node }) => owner ?? node)
      .filter((node) => node !== this.node);
    this.parameters = makers.find(({ syntax }) => syntax)?.syntax?.params ?? [];
    this.isComponent = all.some((one) => !isUsers(one) && one.cells.has('setState'));
    this.hasUnreadBase = openKindsOf(initialValueOf(all.at(-1)!.cell(PROTOTYPE))) !== 0;
  }

  holds(node: Syntax): boolean {
    return this.code.some((one) => contains(one, node));
  }

  /** The declaration of a field or a method, in the lowest class that has one. */
  memberNamed(key: Key): Syntax | undefined {
    const fields = (one: ClassSyntax) =>
      one.body.body.flatMap((member): Syntax[] =>
        member.type === 'MethodDefinition' && member.kind === 'constructor'
          ? member.value.params.filter((parameter) => modifiersOf(parameter).isField)
          : 'static' in member && !member.static
            ? [member]
            : [],
      );
    const nameOf = (member: Syntax): unknown =>
      member.type === 'AssignmentPattern'
        ? nameOf(member.left)
        : member.type === 'Identifier'
          ? member.name
          : keyOf(member);
    return this.classes.flatMap(fields).find((member) => nameOf(member) === key);
  }

  isPublic(key: Key): boolean {
    const member = this.memberNamed(key);
    // JavaScript has long marked what is private with an underscore.
    const isMarked =
      String(key).startsWith('#') ||
      (String(key).startsWith('_') && !/\.[cm]?tsx?$/.test(fileOf(member ?? this.node)!));
    return !isMarked && !(member && modifiersOf(member).access);
  }

  start(driver: Driver, path: Path, input: object | undefined) {
    const { world, at, call, it } = driver;
    const machine = path.allocate(siteOf(at, 'object', 'machine'), [[PROTOTYPE, prototypeOf(this.made.ref)!]]);
    const args = startingArguments(driver, path, this.parameters, input, this.isComponent).map(
      (arg, i) => this.stateObjectFor(driver, path, this.parameters[i]!) ?? arg,
    );
    const [props = unknown()] = args;
    world.machine = machine;
    this.bindMethods(driver, path, machine);
    return andThen(
      call(
        path,
        this.made.ref,
        machine,
        args,
        this.parameters.length > args.length || args.length === 0 ? unknown() : undefined,
      ),
      (made) => {
        this.openSettings(made, machine);
        if (!this.isComponent) return [{ path: made, value: machine }];
        return andThen(get(it, made, this.made.ref, '$mount', at), (next, mount) =>
          call(next, mount, UNDEFINED, [machine, props]),
        );
      },
    );
  }

  /** What a decorator such as `@action.bound`, or a helper such as `autoBind`, does. */
  private bindMethods({ it, call }: Driver, path: Path, machine: Ref): void {
    const bindsAll = /autobind|bindAll/i.test(textOf(this.node, Number.POSITIVE_INFINITY));
    for (const { key, ref } of this.prototypes.toReversed().flatMap(methodsOn)) {
      const member = this.memberNamed(key);
      if (ref.kind !== 'function' || !(bindsAll || (member && modifiersOf(member).isDecorated))) continue;
      const [bound] = call(path, it.library.member('function', 'bind')!, ref, [machine]);
      Object.assign(path, bound!.path).write(machine, key, bound!.value);
    }
  }

  /** With a class for each state, what is passed as a state is an object of any of them. */
  stateObjectFor({ at }: Driver, path: Path, parameter: Syntax): Value | undefined {
    const type = declaredTypeOf(parameter.type === 'AssignmentPattern' ? parameter.left : parameter);
    const keys = type?.keys();
    const own = declaredTypeOf(this.node);
    if (
      !keys?.length ||
      !own?.keys()?.some((key) => /state$/i.test(key) && own.property(key)?.keys()?.join() === keys.join())
    )
      return undefined;
    const classes = this.reading.functions.filter(
      (one) => isClassLike(one) && !modifiersOf(one.code.owner ?? one.code.node).isAbstract,
    );
    const fitting = classes.filter(({ ref, code }) =>
      keys.every((key) => methodNamesOf(ref).has(key) || (code.owner && declaredTypeOf(code.owner)?.requires(key))),
    );
    const objects = fitting.map(
      ({ ref, code }): Value =>
        path.allocate(siteOf(at, 'object', `state ${code.id}`, { name: code.name }), [
          [PROTOTYPE, prototypeOf(ref)!],
          ...this.fieldsOfState(code.owner),
        ]),
    );
    return objects.length > 1 ? objects.reduce((a, b) => join(a, b)) : undefined;
  }

  private fieldsOfState(owner: ClassSyntax | undefined): [Key, Value][] {
    const type = owner && declaredTypeOf(owner);
    return (type?.keys() ?? [])
      .filter((key) => !type!.property(key)?.kinds.includes('function'))
      .map((key) => [key, valueOfType(type!.property(key), { name: key })]);
  }

  /** A field is there for outside code to set if it is a public hook, or if it is empty and no method fills it. */
  private openSettings(path: Path, machine: Ref): void {
    const methods = this.code.flatMap((node): Syntax[] =>
      isClass(node)
        ? node.body.body.filter((member) => !('kind' in member && member.kind === 'constructor'))
        : node === this.node
          ? []
          : [node],
    );
    for (const key of path.keys(machine).filter((one) => typeof one === 'string' && !one.startsWith('#')) as string[]) {
      const [member, held] = [this.memberNamed(key), path.view(path.read(machine, key))];
      const code = held instanceof Ref ? held.site.details.code : undefined;
      const first = member?.type === 'PropertyDefinition' ? member.value : undefined;
      if ((member && modifiersOf(member).isReadonly) || (code && isFunction(first) && !doesNothing(code))) continue;
      const type = member && declaredTypeOf(member);
      const isHook =
        this.isPublic(key) &&
        member?.type === 'PropertyDefinition' &&
        (type ? type.kinds.includes('function') && !first?.type.startsWith('Call') : /^on[A-Z]|^on[a-z]+$/.test(key));
      const isNeverFilled =
        held instanceof Constant &&
        (this.isPublic(key) ? !held.value : held.value == null) &&
        !/stat(e|us)$/i.test(key) &&
        !methods.some((node) => accessesIn(node).assigned.has(key) || accessesIn(node).assignedElsewhere.has(key));
      if (isHook || isNeverFilled) path.write(machine, key, join(held, valueOfType(type, { name: key })));
    }
  }

  /** The text of the files that this one imports, whose classes may call what is private only by its name. */
  private readonly neighbours = once(() => {
    const { workspace } = this.reading.project;
    return workspace
      .importsOf(this.reading.file)
      .map((file) => workspace.textOf(file))
      .join('\n');
  });

  /**
   * A protected method is there for subclasses if the class is abstract, or makes no use of it itself; and likewise one
   * that only its name marks as private. A decorator may register any method, and a base class that is not read may
   * call what overrides its own, such as a stream's `_write`.
   */
  private isCallable(key: Key): boolean {
    if (this.isComponent && LIFECYCLE.test(String(key))) return false;
    if (typeof key === 'symbol' || this.isPublic(key)) return true;
    const member = this.memberNamed(key);
    const { access, isDecorated, isOverride } = member ? modifiersOf(member) : ({} as ReturnType<typeof modifiersOf>);
    if (key.startsWith('#') || (member && member.type !== 'MethodDefinition')) return false;
    // MobX's decorators only wrap a method.
    const isRegistered = isDecorated && !/from ['"]mobx['"]/.test(this.reading.module.syntax.source.text);
    const isUnused = ![...this.code, ...(access ? [] : this.reading.module.syntax.statements)].some((node) =>
      accessesIn(node).used.has(key),
    );
    if (isRegistered || (this.hasUnreadBase && (isUnused || (isOverride && contains(this.classes.at(-1)!, member!)))))
      return true;
    if (access === 'private') return false;
    const isOwn = this.prototypes[0]!.cells.get(key)?.initial;
    const isCalledByNeighbour =
      !access && new RegExp(`(?<!\\bthis)\\.${key.replaceAll('$', '\\$')}\\(`).test(this.neighbours());
    return !!modifiersOf(this.node).isAbstract || (!!isOwn && isUnused) || isCalledByNeighbour;
  }

  entries(world: World): Entry[] {
    const machine = world.machine!;
    const keys = new Set([...this.prototypes.flatMap(methodsOn).map(({ key }) => key), ...keysOf(world, machine)]);
    const members = [...keys]
      .filter((key) => this.isCallable(key))
      .flatMap((key) => {
        const held = [machine, ...this.prototypes].flatMap((owner) => refsIn(world.read(owner, key)));
        const name = typeof key === 'symbol' ? (key.description ?? 'symbol').replace(/^Symbol\./, '') : key;
        const accessor = held.find(({ kind }) => kind === 'accessor');
        if (accessor) return this.accessorEntries(world, name, key, accessor);
        const fn = held.find((ref) => ref.kind === 'function' && codeOf(world, ref));
        if (fn) return isConstructor(codeOf(world, fn)!) ? [] : entryAt(name, machine, [key], fn, world);
        // An object literal that the class makes and never reads is there for outside code.
        const isOwnLiteral = ({ site: { details } }: Ref) =>
          details.node?.type === 'ObjectExpression' && this.holds(details.node);
        const isRead = this.code.some((node) => accessesIn(node).read.has(key));
        return !isRead && held.some(isOwnLiteral) ? entriesUnder(world, name, machine, [key]) : [];
      });
    return distinct([
      ...members,
      ...this.strays(world),
      ...(this.isComponent ? viewEntries(world, this.parameters.slice(0, 1)) : []),
    ]);
  }

  private accessorEntries(world: World, name: string, key: Key, accessor: Ref): Entry[] {
    const [getter, setter] = ['get', 'set'].map((as) => refsIn(world.read(accessor, as))[0]?.site.details.code);
    const code = setter ?? getter;
    if (!code || isInLibrary(code.node) || (!setter && accessesIn(code.node).assigned.size === 0)) return [];
    const fire: Entry['fire'] = ({ it, at, world: { machine } }, path, [value = UNDEFINED]) =>
      andThen(setter ? set(it, path, machine!, key, value, at) : get(it, path, machine!, key, at), (next, got) => [
        { path: next, value: setter ? UNDEFINED : got },
      ]);
    return [{ name, node: code.node, parameters: code.syntax!.params, code, fire }];
  }

  /** Static methods and exported functions that assign a field of an instance that they are given. */
  private strays(world: World): Entry[] {
    const statics = methodsOn(this.made.ref).map(({ key, ref }) => [String(key), ref] as [string, Value]);
    const fields = [...world.machine!.cells.keys()];
    return [...statics, ...this.reading.exports()].flatMap(([name, value]) => {
      const code = value instanceof Ref && value.kind === 'function' ? codeOf(world, value) : undefined;
      const assigns =
        code &&
        !isConstructor(code) &&
        code !== this.made.code &&
        fields.some((key) => accessesIn(code.node).assignedElsewhere.has(key));
      return assigns ? entryAt(name, value, [], value as Ref, world) : [];
    });
  }
}
