// The interpreter, set up for reading charts.
import {
  ANY,
  type Call,
  enumerableKeys,
  type Interpreter,
  join,
  LOADING,
  type Outcome,
  Project,
  REST,
  Ref,
  SPREAD,
  sourcesOf,
  Unknown,
  unknown,
  type Value,
} from '../../../../src/code/interpret/index.js';
import { lastName } from '../../../../src/code/ir/syntax.js';
import { StandardLibrary } from '../../../../src/code/library/library.js';
import type { Rows } from '../../../../src/code/library/rows.js';
import { Workspace } from '../../../../src/code/project/index.js';
import { ADAPTERS } from './adapters.js';
import { XSTATE } from './rows.js';
import { CREATOR, dataIn, notePlace, Snapshot } from './snapshot.js';
import { field } from './written.js';

/** Marks what code that is not read has made of one of XState's actions. */
const FROM_AN_ACTION = 'xstate action';
/** The modelled packages that keep no state. */
const PURE_PACKAGE = /^(immer|ts-pattern|(tiny-)?invariant|(node:)?assert(\/strict)?|@xstate\/(fsm|immer))$/;
const CHANGES_ITS_ARGUMENT = /^(merge(With)?|set|unset|extend|assign(In)?|defaults(Deep)?)$/;

/** XState under any of its usual names: `xstate`, `xstate/lib/actions`, `xstate5`, a CDN's address. */
const isCore = (specifier: string) => /^(npm:|https?:.*\/)?xstate(-?v?\d|@|\/|$)/.test(specifier);

export const isXState = (specifier: string): boolean => isCore(specifier) || /^@xstate\/(fsm|immer)$/.test(specifier);

export const comesFromAnAction = (value: Value): boolean => sourcesOf(value)?.includes(FROM_AN_ACTION) ?? false;

/** Whether a call is of a `createMachine` whose origin is out of sight, such as a `setup` in a file that is missing. */
function makesAMachine({ node, callee, path, args: [config] }: Call): boolean {
  const isFromPackage = callee instanceof Unknown && /^(@\w[\w.-]*\/)?\w[^:]*:/.test(callee.path ?? '');
  if (isFromPackage || !config || !/^(createMachine|Machine)$/.test(lastName(node))) return false;
  return field(new Snapshot(path).member(config, node).value(), 'states') !== undefined;
}

/** A function whose result is dropped is called for what it changes. */
function changedBy({ node, callee, args, use }: Call): readonly Value[] {
  if (CHANGES_ITS_ARGUMENT.test(lastName(node))) return args.slice(0, 1);
  const onlyReads = callee instanceof Unknown && /^console\.|^expect$|^@?xstate|^kripkit/.test(callee.path ?? '');
  return use === 'statement' && !onlyReads ? args : [];
}

function unread(call: Call, it: Interpreter): Outcome[] {
  const { path, args } = call;
  if (makesAMachine(call)) return it.call({ ...call, callee: it.library.global('%presumedMachine') });
  const isAction = (ref: Ref) => path.keys(ref).includes(CREATOR);
  for (const ref of dataIn(path, changedBy(call))) {
    if (ref.site.details.lookUp || isAction(ref)) continue;
    if (ref.kind === 'array') path.write(ref, 'length', unknown());
    else
      for (const key of enumerableKeys(path, ref))
        path.write(ref, key, join(path.view(path.read(ref, key)), unknown()));
    path.write(ref, REST, unknown(ANY, { path: SPREAD }));
  }
  const steers = [call.callee, ...args].some(comesFromAnAction) || [...dataIn(path, args)].some(isAction);
  return steers ? [{ path, value: unknown(ANY, { sources: [FROM_AN_ACTION] }) }] : LOADING.unread(call, it);
}

export class ChartProject extends Project {
  constructor(
    workspace = new Workspace(isXState, 'lib.es5.d.ts'),
    /** Further rows, such as for the packages that start machines. */
    more: Rows = {},
    readonly library = new StandardLibrary({ ...XSTATE, ...ADAPTERS, ...more }),
  ) {
    const packageExport = (specifier: string, name: string) => {
      if (/^(react|preact\/\w+)$/.test(specifier)) return library.row(`memo:${name}`);
      const isKnown = PURE_PACKAGE.test(specifier) || Object.keys(more).some((row) => row.startsWith(`${specifier}:`));
      if (!isCore(specifier)) return isKnown ? library.packageExport(specifier, name) : undefined;
      return name === '*' || name === 'default' ? library.row('XState') : library.row(`xstate:${name}`);
    };
    super(workspace, { library, packageExport, loading: { unread, wrote: notePlace } });
  }

  /** What a row returns. It is made after the modules have loaded, so their variables may have changed. */
  apply(row: string, ...args: Value[]): Value {
    const callee = this.library.row(row);
    return (callee instanceof Ref && this.call(callee, args, { owns: () => false })?.value) || unknown();
  }
}
