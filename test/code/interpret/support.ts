import * as I from '../../../src/code/interpret/index.js';
import { lowerFunction } from '../../../src/code/ir/lower.js';
import { parseExpression } from '../../../src/code/ir/syntax.js';
import { StandardLibrary } from '../../../src/code/library/library.js';
import { Workspace } from '../../../src/code/project/index.js';
import { project } from '../project/project.js';

export const library = new StandardLibrary();

/** A function's text, as a running module would give it. */
export const fromText = (text) => I.functionOf(lowerFunction(parseExpression({ text: `(${text})` })), library);

/** The exports of a source file. */
export function fromFiles(files) {
  const workspace = new Workspace();
  const reading = new I.Project(workspace, { library, packageExport: library.packageExport });
  const module = reading.module(workspace.open(project(files)(Object.keys(files)[0])));
  return (name) => module.valueOf(name);
}

export function outcomesOf(callee, { width = 1, args = [] } = {}) {
  const host = { ...I.LOADING, width };
  const call = {
    path: new I.Path(host.memory),
    callee,
    self: I.UNDEFINED,
    args,
    node: callee.site.details.code.node,
    frame: I.TOP,
  };
  try {
    return I.interpreterFor(host, library, new I.Work(100_000)).call(call);
  } catch (error) {
    if (error instanceof I.Gap) return error;
    throw error;
  }
}

/** A value as plain data, with `'?'` for what is not known. */
export function plain(path, value) {
  const view = path.view(value);
  if (view instanceof I.Constant) return view.value;
  if (view instanceof I.Unknown) return '?';
  if (view.kind === 'array') return I.itemsOf(path, view)?.map((item) => plain(path, item)) ?? '?';
  if (view.kind === 'function') return 'function';
  return Object.fromEntries(I.enumerableKeys(path, view).map((key) => [key, plain(path, path.read(view, key))]));
}

/** Whether a value stands for a real one. */
export function admits(path, value, real, depth = 0) {
  const view = path.view(value);
  if (Object(real) !== real) {
    const { open, excluded, options } = I.knowledgeOf(view);
    const isOpen = open & I.kindOf(new I.Constant(real)) && !excluded?.includes(real);
    return (
      !!isOpen ||
      options.some((atom) =>
        atom === I.ABSENT ? real === undefined : atom instanceof I.Constant && Object.is(atom.value, real),
      )
    );
  }
  if (I.openKindsOf(view) & I.REFERENCE || depth > 4) return true;
  return I.optionsOf(view).some((ref) => {
    if (!(ref instanceof I.Ref) || typeof real === 'function') return ref.kind === 'function';
    const holds = (key) =>
      admits(path, path.read(ref, key), real[key], depth + 1) ||
      (I.mayBeAbsent(path.view(path.read(ref, key))) && admits(path, path.read(ref, I.REST), real[key], depth + 1));
    return Array.isArray(real) === (ref.kind === 'array') && Object.getOwnPropertyNames(real).every(holds);
  });
}
