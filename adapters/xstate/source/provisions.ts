// What the rest of a project gives a machine: `provide`, `withConfig`, `withContext`, and the options of a hook.
import path from 'node:path';
import { KripkitError } from '../../../src/automaton/errors.js';
import { cached } from '../../../src/automaton/lazy.js';
import { type Module, unknown, valueAt } from '../../../src/code/interpret/index.js';
import { lastName, type Syntax, sourceTextOf, walk } from '../../../src/code/ir/syntax.js';
import type { ChartProject } from './read/project.js';
import { machinesIn, Snapshot } from './read/snapshot.js';
import { asOneObject, field, type Member, type WrittenMachine } from './read/written.js';
import type { Provisions } from './translate/reading.js';

const METHOD = /^(provide|withConfig|withContext)$/;
/** Only those of XState 4 take implementations. */
const HOOK = /^(use\w*Machine|useInterpret|createActorContext)$/;

/** An element that gives an actor context its options. */
const PROVIDER = /\.Provider\s+options=/;

/** A quick test that spares parsing most files. */
const mayProvide = (text: string): boolean =>
  /\.(provide|withConfig|withContext)\(|\b(use\w*Machine|useInterpret|createActorContext)\b/.test(text);

interface Provision {
  isHook: boolean;
  /** Empty where it is not known which machine gets it. */
  machines: readonly WrittenMachine[];
  options: Member | undefined;
  context: Member | undefined;
}

const nodeOf = (one: Member | undefined) => one?.value().node;

/** Whether a machine is another, or is made of it by further options. */
const isMadeOf = (made: WrittenMachine, base: WrittenMachine) =>
  nodeOf(made.config) === nodeOf(base.config) &&
  base.options.every((one, i) => nodeOf(one) === nodeOf(made.options[i]));

/** The names by which another file would show that it has to do with a machine. */
function namesOf({ config, options, node }: WrittenMachine): string[] {
  const tables = options.flatMap((one) => ['guards', 'actions'].map((key) => field(one.value(), key)?.value()));
  const implemented = tables.flatMap((table) => (table?.kind === 'object' ? [...table.members.keys()] : []));
  const files = [node, config.value().node].map((one) => path.parse(sourceTextOf(one).file ?? ''));
  const declared = [...sourceTextOf(node).text.matchAll(/\bexport\s+(?:const|function)\s+([\w$]+)/g)].map(
    (match) => match[1]!,
  );
  return [
    ...implemented.map((name) => `${name}:`),
    ...declared,
    ...files.map(({ name, dir }) => `/${name === 'index' ? path.basename(dir) : name}`),
  ];
}

export class ProvisionFinder {
  private readonly byFile = new Map<string, Provision[]>();
  private readonly byMachine = new Map<WrittenMachine, Provisions>();

  constructor(
    private readonly project: ChartProject,
    /** The project's source files, each with its text. */
    private readonly texts: () => ReadonlyMap<string, string>,
  ) {}

  readonly provisionsFor = (machine: WrittenMachine, version: 4 | 5): Provisions =>
    cached(this.byMachine, machine, () => {
      const names = namesOf(machine);
      const { file, text } = sourceTextOf(machine.node);
      const others = [...this.texts()].flatMap(([name, other]) =>
        mayProvide(other) && names.some((one) => other.includes(one)) ? name : [],
      );
      const own = [machine.context, ...machine.options].map(nodeOf);
      const all = [...new Set([...(file && mayProvide(text) ? [file] : []), ...others])]
        .flatMap((name) => this.provisionsIn(name))
        .filter(({ isHook }) => version === 4 || !isHook);
      const parts = (provisions: Provision[], key: 'options' | 'context') =>
        provisions.flatMap((one) => (one[key] && !own.includes(nodeOf(one[key])) ? one[key] : []));
      const linked = all.filter(({ machines }) => machines.some((one) => isMadeOf(one, machine)));
      const loose = all.filter(({ machines }) => machines.length === 0);
      return { options: parts(linked, 'options'), contexts: parts(linked, 'context'), loose: parts(loose, 'options') };
    });

  private provisionsIn(file: string): Provision[] {
    return cached(this.byFile, file, () => {
      const found: Provision[] = [];
      try {
        const module = this.project.module(this.project.workspace.open(file));
        for (const statement of module.syntax.statements)
          walk(statement, (node) => found.push(...this.madeBy(module, node)));
      } catch (error) {
        if (!(error instanceof KripkitError)) throw error;
      }
      return found;
    });
  }

  private madeBy(module: Module, call: Syntax): Provision[] {
    if (call.type !== 'CallExpression') return [];
    const name = lastName(call);
    const isHook = HOOK.test(name);
    const isMethod = METHOD.test(name) && call.callee.type === 'MemberExpression';
    const [receiver, first, second] = isMethod
      ? [Object(call.callee).object as Syntax, ...call.arguments]
      : call.arguments;
    const isOpen = name === 'createActorContext' && [...this.texts().values()].some((text) => PROVIDER.test(text));
    if (!(isHook || isMethod) || !receiver || !(first || isOpen)) return [];
    const given = (node: Syntax | undefined) => {
      const value = node && valueAt(this.project, module, node);
      return value && new Snapshot().member(value, node);
    };
    const made = given(receiver)?.value();
    // A hook also takes a function that makes the machine.
    const machines = machinesIn(made?.kind === 'function' ? this.project.apply('$resultOf', made.raw) : made?.raw);
    if (name === 'withContext') return [{ isHook, machines, options: undefined, context: given(first) }];
    const options = isOpen ? new Snapshot().member(unknown(), call) : given(first);
    const context = isHook ? options && field(asOneObject(options.value()), 'context') : given(second);
    return [
      {
        isHook,
        machines,
        options,
        context: context ?? (isHook && options?.value().kind === 'unknown' ? options : undefined),
      },
    ];
  }
}
