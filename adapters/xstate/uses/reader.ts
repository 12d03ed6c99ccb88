// Finds what a project's code does with its machines. Each call that may concern one is evaluated where it stands.
import type { Node } from 'ts-morph';
import { KripkitError } from '../../../src/automaton/errors.js';
import { cached, once } from '../../../src/automaton/lazy.js';
import {
  type Call,
  Constant,
  enumerableKeys,
  initialValueOf,
  joinAll,
  type Module,
  openKindsOf,
  optionsOf,
  Path,
  PROTOTYPE,
  Ref,
  siteOf,
  TOP,
  UNCHANGED,
  UNDEFINED,
  unknown,
  userNodeOf,
  type Value,
} from '../../../src/code/interpret/index.js';
import { lineTo, valueAt } from '../../../src/code/interpret/scopes.js';
import { declaredBy } from '../../../src/code/ir/names.js';
import {
  isInLibrary,
  keyOf,
  lastName,
  type SourceText,
  type Syntax,
  sourceTextOf,
  walk,
} from '../../../src/code/ir/syntax.js';
import { argument } from '../../../src/code/library/rows.js';
import { is } from '../../../src/code/project/index.js';
import { callsUpFrom, typesOfEvent } from '../review/bodies.js';
import { ChartProject } from '../source/read/project.js';
import { machinesIn, Snapshot } from '../source/read/snapshot.js';
import { field, isAbsent, type Written, type WrittenMachine } from '../source/read/written.js';
import { machineNamedBy, typeOf } from './declared.js';
import { TABLES } from './outline.js';
import { MACHINE, USES } from './rows.js';

type CallSyntax = Extract<Syntax, { type: 'CallExpression' }>;

export type Use = { machine: WrittenMachine; at: Syntax } & (
  | { how: 'send'; event: string }
  | { how: 'matches' | 'hasTag'; question: Written }
);

/** Options that are given to a machine as it is started or derived. */
export interface Provision {
  machine: WrittenMachine;
  options: readonly Written[];
}

const ASKS = /^(send|matches|hasTag|subscribe|onTransition|select|waitFor|use\w*Selector)$/;
const STARTS = /^(provide|withConfig|createActor(Context)?|interpret|use\w*(Machine|Actor|ActorRef|Interpret|Spawn))$/;
/** Quick tests that spare parsing most files. */
const MAY_ASK = /\b(send|matches|hasTag)\b|@xstate\//;
const MAY_START = /\b(provide|withConfig|createActor|interpret|use\w*Machine)\b|@xstate\//;
const [LONGEST_SHORT, DEEPEST_SHORT, DEEPEST_CALL] = [400, 3, 8];
const TABLE_KEYS = Object.values(TABLES).flat();
const CREATES = /^(createMachine|Machine|setup|extend)$/;

/** The one thing that a value can be. */
function sure(value: Value): Ref | undefined {
  const refs = optionsOf(value).filter((atom) => atom instanceof Ref);
  return refs.length === 1 && !openKindsOf(value) ? refs[0] : undefined;
}

const filesWith = (pattern: RegExp) => {
  const known = new WeakMap<SourceText, boolean>();
  return (node: Syntax) => {
    const source = sourceTextOf(node);
    return (known.has(source) ? known : known.set(source, pattern.test(source.text))).get(source)!;
  };
};
const [makesCharts, handlesMachines] = [
  filesWith(/\b(create)?Machine\s*[(<]/),
  filesWith(/xstate|useContext|\.matches\(/),
];

/** Most of a project has nothing to do with its machines. What is not followed is unknown, and so never reported. */
function isWorthFollowing(call: Call, callee: Ref): boolean {
  const { node } = callee.site.details.code ?? {};
  if (!node || isInLibrary(node) || call.frame === TOP) return true;
  const callers = callsUpFrom(call).filter(({ instruction }) => instruction);
  if (callers.length > DEEPEST_CALL || callers.some(({ frame }) => frame.code?.node === node)) return false;
  const isShort = node.end - node.start < LONGEST_SHORT && callers.length <= DEEPEST_SHORT;
  const buildsAChart = callers.length <= DEEPEST_SHORT && makesCharts(callers.at(-1)?.node ?? node);
  return isShort || buildsAChart || handlesMachines(node);
}

export class ProjectUses {
  private readonly project = new ChartProject(undefined, {
    ...USES,
    $note: (call) => this.note(call),
    $machineOf: (call) => this.machineOf(call),
    $context: (call) => {
      const name = call.instruction?.op === 'call' ? call.instruction.name : undefined;
      return call.path.allocate(siteOf(call, 'object', 'context', { name }), [[PROTOTYPE, unknown()]]);
    },
    $providedTo: (call) => this.providedTo(sure(call.path.view(argument(call, 0)))),
    $jsx: ({ path, args: [tag = UNDEFINED, props = UNDEFINED] }) => {
      const given = sure(path.view(props));
      if (given && tag instanceof Constant)
        this.onElement?.(String(tag.value), path.settled(path.read(given, 'value')));
      return unknown();
    },
  });
  private readonly uses: Use[] = [];
  private readonly started: Provision[] = [];
  private readonly provided = new Map<Ref, Value>();
  private readonly calls = new Map<Module, CallSyntax[]>();
  private readonly values = new Map<Syntax, Value | undefined>();
  private onElement: ((tag: string, value: Value) => void) | undefined;

  constructor(
    /** The project's source files, each with its text. */
    private readonly texts: ReadonlyMap<string, string>,
  ) {
    this.project.options.loading!.enter = (call, callee) => (isWorthFollowing(call, callee) ? 'follow' : 'unread');
  }

  /** Every event that is sent to a known machine, and every question about its state. */
  readonly all = once((): readonly Use[] => {
    for (const module of this.modulesWith((text) => MAY_ASK.test(text))) {
      const senders = sendersIn(module);
      for (const call of this.callsIn(module)) {
        const name = lastName(call);
        if (!ASKS.test(name) && !senders.has(name)) continue;
        // Its arguments may take much longer to work out.
        const receiver =
          call.callee.type === 'MemberExpression' && /^(send|matches|hasTag)$/.test(name) && call.callee.object;
        if (!receiver || holdsActor(this.valueOf(module, receiver) ?? UNDEFINED)) this.valueOf(module, call);
        if (!this.uses.some(({ at }) => at === call)) this.askByType(module, call);
      }
    }
    return this.uses;
  });

  readonly provisions = once((): readonly Provision[] => {
    for (const module of this.modulesWith((text) => MAY_START.test(text))) {
      for (const call of this.callsIn(module).filter((each) => STARTS.test(lastName(each)))) {
        for (const machine of machinesIn(this.valueOf(module, call)))
          this.started.push({ machine, options: machine.options.map((options) => options.value()) });
      }
    }
    return this.started;
  });

  /** Whether some options have this name, and it is not known which machine they are for. */
  isLooselyProvided(name: string): boolean {
    const placed = new Set(this.provisions().flatMap(({ options }) => options.map(({ node }) => node)));
    let isFound = false;
    for (const module of this.modulesWith((text) => text.includes(name))) {
      for (const statement of module.syntax.statements) {
        walk(statement, (node, parent) => {
          if (node.type === 'CallExpression' && CREATES.test(lastName(node))) return false;
          const isTable = node.type === 'Property' && TABLE_KEYS.includes(keyOf(node) ?? '');
          if (isTable && !placed.has(parent!)) isFound ||= !!field(this.writtenAt(module, node.value), name);
          return true;
        });
      }
    }
    return isFound;
  }

  /** The machines that are made in a file. */
  machinesOf(file: string): WrittenMachine[] {
    const module = this.open(file);
    const calls = module ? this.callsIn(module).filter((call) => /^(createMachine|Machine)$/.test(lastName(call))) : [];
    return calls.flatMap((call) => machinesIn(this.valueOf(module!, call)));
  }

  /** TypeScript's own node for a piece of syntax, with the casts around it. */
  typedNode(syntax: Syntax): Node | undefined {
    const file = this.open(sourceTextOf(syntax).file!)?.file;
    let node = file?.getDescendantAtStartWithWidth(syntax.start, syntax.end - syntax.start);
    while (is(node?.getParent(), 'AsExpression', 'ParenthesizedExpression', 'NonNullExpression'))
      node = node!.getParent();
    return node;
  }

  private open(file: string): Module | undefined {
    try {
      return this.project.module(this.project.workspace.open(file));
    } catch (error) {
      if (error instanceof KripkitError) return undefined;
      throw error;
    }
  }

  private modulesWith(test: (text: string) => boolean): Module[] {
    return [...this.texts].flatMap(([file, text]) => (test(text) && this.open(file)) || []);
  }

  private callsIn(module: Module): CallSyntax[] {
    return cached(this.calls, module, () => {
      const calls: CallSyntax[] = [];
      for (const statement of module.syntax.statements)
        walk(statement, (node) => void (node.type === 'CallExpression' && calls.push(node)));
      return calls;
    });
  }

  private valueOf(module: Module, expression: Syntax): Value | undefined {
    if (!this.values.has(expression)) this.values.set(expression, valueAt(this.project, module, expression));
    return this.values.get(expression);
  }

  private writtenAt(module: Module, expression: Syntax): Written | undefined {
    const value = this.valueOf(module, expression);
    return value && new Snapshot().member(value, expression).value();
  }

  /** `$note(how, machine, argument)` */
  private note(call: Call): Value {
    const [how, given] = [(argument(call, 0) as Constant).value, argument(call, 2)];
    const [machine] = machinesIn(sure(call.path.view(argument(call, 1))));
    if (machine) this.record(String(how), machine, given, call.path, userNodeOf(call));
    return UNDEFINED;
  }

  private record(how: string, machine: WrittenMachine, given: Value, path: Path, at: Syntax): void {
    const written = () => new Snapshot(path, [given]).member(given, at).value();
    if (how === 'matches' || how === 'hasTag') this.uses.push({ machine, at, how, question: written() });
    else if (how === 'start') this.started.push({ machine, options: [written()].filter((each) => !isAbsent(each)) });
    else {
      const types = typesOfEvent({ path }, given);
      // One of many that are looked up in a table may never be the one.
      const isSpeltHere = ({ origin }: Constant) => origin !== undefined && lineTo([at], origin) !== undefined;
      for (const { value } of types.length > 1 ? types.filter(isSpeltHere) : types)
        this.uses.push({ machine, at, how: 'send', event: String(value) });
    }
  }

  /** `$machineOf(logic or actor)`, which is the first argument of the user's call. */
  private machineOf(call: Call): Value {
    const given = sure(call.path.view(argument(call, 0)));
    const machine =
      given && (machinesIn(given).length > 0 ? given : sure(call.path.view(call.path.read(given, MACHINE))));
    const node = userNodeOf(call);
    const written = node.type === 'CallExpression' ? node.arguments[0] : undefined;
    return machine ?? (written && this.declaredMachineOf(written)) ?? UNDEFINED;
  }

  private declaredMachineOf(expression: Syntax): Ref | undefined {
    const name = machineNamedBy(typeOf(this.typedNode(expression)));
    const module = name && this.open(name.getSourceFile().getFilePath());
    const named = module && sure(module.valueOf(name.getText()));
    const made = named?.kind === 'function' ? this.project.call(named, [unknown(), unknown()])?.value : named;
    return made && machinesIn(sure(made)).length > 0 ? sure(made) : undefined;
  }

  private askByType(module: Module, call: CallSyntax): void {
    const { callee, arguments: args } = call;
    const how = lastName(call);
    if (callee.type !== 'MemberExpression' || !args[0] || !/^(send|matches|hasTag)$/.test(how)) return;
    const [machine] = machinesIn(this.declaredMachineOf(callee.object));
    const given = machine && this.valueOf(module, args[0]);
    if (given) this.record(how, machine, given, new Path(UNCHANGED), call);
  }

  /** The elements with one of some tags, each with its module and its props. */
  private elements(...tags: string[]): { module: Module; element: Syntax }[] {
    return this.modulesWith((text) => tags.some((tag) => text.includes(`<${tag}`))).flatMap((module) =>
      this.callsIn(module)
        .filter(({ arguments: [tag] }) => tag?.type === 'Literal' && tags.includes(String(tag.value)))
        .filter((call) => lastName(call) === '%jsx')
        .map((call) => ({ module, element: call.arguments[1]! })),
    );
  }

  /** What a React context holds, if every provider of it is seen to give an actor. */
  private providedTo(context: Ref | undefined): Value {
    const name = context?.site.details.name;
    if (!context || name === undefined) return unknown();
    if (!this.provided.has(context)) {
      this.provided.set(context, unknown());
      const tags = [name, `${name}.Provider`];
      const values = this.elements(...tags)
        .filter(({ module }) => module.valueOf(name) === context)
        .flatMap(({ module, element }) => {
          const props = sure(this.valueOf(module, element) ?? UNDEFINED);
          const value = props ? initialValueOf(props.cell('value')) : UNDEFINED;
          return holdsActor(value) ? value : this.passedOn(module, element, tags);
        });
      if (values.length > 0 && values.every((value) => holdsActor(value))) this.provided.set(context, joinAll(values)!);
    }
    return this.provided.get(context)!;
  }

  /** What a provider gives when the component that it is in is drawn with the props that the project has for that. */
  private passedOn(module: Module, provider: Syntax, tags: readonly string[]): Value[] {
    const [name] = declaredBy(lineTo(module.syntax.statements, provider)![0]!);
    const component = name === undefined ? undefined : sure(module.valueOf(name));
    const values: Value[] = [];
    for (const { module: user, element } of component?.site.details.code ? this.elements(name!) : []) {
      const props = user.valueOf(name!) === component && this.valueOf(user, element);
      const before = this.onElement;
      this.onElement = (tag, value) => void (tags.includes(tag) && values.push(value));
      if (props) this.project.call(component!, [props]);
      this.onElement = before;
    }
    return values.length > 0 ? values : [UNDEFINED];
  }
}

/** Whether a value is an actor, a snapshot, or plain data with one in it. */
function holdsActor(value: Value, depth = 0): boolean {
  const [ref, path] = [sure(value), new Path(UNCHANGED)];
  const keys = ref && !ref.site.details.lookUp ? enumerableKeys(path, ref) : [];
  return keys.some((key) => key === MACHINE || (depth < 2 && holdsActor(path.read(ref!, key), depth + 1)));
}

/** The names under which a module takes `send` out of what a hook returns. */
function sendersIn(module: Module): Set<string> {
  const names = new Set<string>();
  for (const statement of module.syntax.statements) {
    walk(statement, (node) => {
      const isHook = node.type === 'VariableDeclarator' && node.init && STARTS.test(lastName(node.init));
      const second = isHook && node.id.type === 'ArrayPattern' ? node.id.elements[1] : undefined;
      const name = node.type === 'Property' && keyOf(node) === 'send' ? node.value : second;
      if (name?.type === 'Identifier') names.add(name.name);
    });
  }
  return names;
}
