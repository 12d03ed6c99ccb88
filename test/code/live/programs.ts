// Random functions over a context and an event, as source text. They are drawn from a list of numbers, so that
// fast-check shrinks a failing one to a short one.

export type Kind = 'guard' | 'value' | 'assign' | 'actions';

const LEAVES = `context.n context.flag context.list context.form context.form.name context.secret context.form.hidden
  context.mixed context.table event.a event.b event.list event.type params.p params.q x y o list 0 1 2 'a' 'name'
  true false null undefined LIMIT TABLE Date.now() Math.random()`.split(/\s+/);

// E is an expression, V a variable, K a key and S a statement.
const EXPRESSIONS = [
  ...['===', '!==', '==', '<', '+', '-', '&&', '||', '??', '&&', '||'].map((operator) => `(«E» ${operator} «E»)`),
  ...`(!«E»)
  (typeof «E»)
  («E» ? «E» : «E»)
  («E» ? «E» : «E»)
  («E»)?.«K»
  («E»).«K»
  («E»)?.[«E»]
  ('«K»' in Object(«E»))
  ('«K»' in event)
  (context.form === «E»)
  ((x) => { «S» «S» return «E»; })(«E»)
  «L».map((x) => { «S» return «E»; })
  Object.hasOwn(o, «E»)
  ({ «K»: «E», «K»: «E» })
  ({ ...«E», «K»: «E» })
  ({ «K»: «E», ...«E» })
  ({ ...context.form, [«E»]: «E» })
  ({ ...event })
  [«E», «E»]
  [...«L», «E»]
  \`<\${«E»}>\`
  («V» = «E»)
  («V» ??= «E»)
  («V»++)
  (o.«K» = «E»)
  «L».length
  «L».map((x) => «E»)
  «L».filter((y) => «E»)
  «L».some((x) => «E»)
  «L».find((y) => «E»)
  «L».flatMap((y) => «E»)
  «L».reduce((x, y) => «E», «E»)
  «L».includes(«E»)
  «L».indexOf(«E»)
  «L».concat(«E»)
  «L».slice(«E»)
  «L».join()
  [...«L»].sort((x, y) => «E»)
  list.push(«E»)
  list.pop()
  Object.keys(«E» ?? {})
  Object.values(«E» ?? {})
  Object.assign(o, «E»)
  Object.fromEntries(Object.entries(«E» ?? {}).map(([x, y]) => [x, «E»]))
  JSON.stringify(«E»)
  structuredClone(«E»)
  Array.isArray(«E»)
  Boolean(«E»)
  Math.max(«E», «E»)
  new Set(«L»).has(«E»)
  [...new Set(«L»)]
  new Map([['a', «E»], [«E», 1]]).get(«E»)
  map.set(«E», «E»).size
  map.get(«E»)
  ((x = «E») => «E»)(«E»)
  (({ «K»: x = «E», ...y }) => «E»)(«E» ?? {})
  (([x, ...y]) => «E»)(«L»)
  [() => «E», () => «E»][«E» ? 0 : 1]()
  [o, list][event.b]
  pick(«E», '«K»')
  isOn(«E»)
  put(o, «E»)
  boundPut(o, «E»)
  boundCall(() => «E»)
  boundIdentity(«E»)
  boundCall(() => { «S» return boundCall(() => «E»); })
  new Box(«E»).get()
  safely(() => «E»)`
    .split('\n')
    .map((line) => line.trim()),
];

const LISTS = ['context.list', 'context.mixed', 'event.list', 'list', 'list', '[«E», «E»]', '[]'];

const STATEMENTS = [
  '«V» = «E»;',
  '«V» += «E»;',
  'o.«K» = «E»;',
  'o[«E»] = «E»;',
  'delete o.«K»;',
  'Object.assign(o, event); if (o.a) { o.a = «E»; delete o.a; x = o.a; }',
  'list.push(«E»);',
  'list[0] = «E»;',
  'if (typeof x === "object" && x && (x === o || x === list)) x.n = «E»;',
  '([o, {}][event.b] ?? {}).«K» = «E»;',
  '«E»;',
  'if («E») { «S» }',
  'if («E») { «S» } else { «S» }',
  'if («E») return «R»;',
  'if («E») throw new Error("no");',
  '{ «S» «S» }',
  '{ const { «K»: x, «K»: y = «E» } = «E» ?? {}; o.n = x; list.push(y); }',
  '[x, y] = [y, «E»];',
  'for (const item of [...«L»]) { y = item; «S» }',
  'for (const item of [...«L»]) { if («E») break; «S» if («E») continue; «S» }',
  'for (const key in «E») { x = key; «S» }',
  'for (const [key, item] of new Map(map)) { x = key; y = item; «S» }',
  'for (let i = 0; i < 3 && i < «E»; i++) { «S» }',
  '{ let i = 0; do { «S» } while (i++ < 2 && «E»); }',
  '[...«L»].forEach((item) => { x = item; «S» });',
  'switch («E») { case 1: «S» case "a": «S» break; default: «S» }',
  'try { «S» «S» } catch { «S» }',
  'try { «S» } finally { «S» }',
];

const EFFECTS = ['enqueue(«E»);', 'enqueue.raise({ type: "R", v: «E» });', 'if (check(«E»)) { «S» }'];

const RESULTS: Record<Kind, string[]> = {
  guard: ['«E»'],
  value: ['«E»', '[x, y, o, list, «E»]'],
  assign: ['«E»', '{ n: «E», flag: x }', '{ ...context, form: «E» }', '«E» ? { n: y } : { flag: «E» }', 'o'],
  actions: ['enqueue([x, y, o])'],
};

export function programOf(kind: Kind, numbers: readonly number[]): string {
  let next = 0;
  const draw = () => numbers[next++] ?? 0;
  const pick = (options: readonly string[]) => options[draw() % options.length];
  const statements = kind === 'actions' ? [...STATEMENTS, ...EFFECTS, ...EFFECTS, ...EFFECTS] : STATEMENTS;
  const expand = (text: string, depth: number): string =>
    text.replace(/«(.)»/g, (_, hole) => {
      if (hole === 'V') return pick(['x', 'y']);
      if (hole === 'K') return pick(['n', 'name', 'a', 'hidden']);
      if (hole === 'L') return expand(pick(LISTS), depth + 1);
      if (hole === 'R') return expand(pick(RESULTS[kind]), depth + 1);
      const isLeaf = draw() % 6 <= depth;
      if (hole === 'E') return isLeaf ? `(${pick(LEAVES)})` : expand(pick(EXPRESSIONS), depth + 1);
      return isLeaf ? expand(pick(['', ...statements.slice(0, 7)]), 3) : expand(pick(statements), depth + 1);
    });
  return `({ context, event, enqueue, check }, params) => {
    let x = 0, y = 'a';
    const o = { n: 1 }, list = [1], map = new Map([['a', 1]]);
    ${expand('«S» «S» return «R»;', 0)}
  }`;
}

const PRELUDE = `'use strict';
  const LIMIT = 2;
  const TABLE = Object.freeze({ a: 1, name: 'a' });
  const pick = (object, key) => object?.[key];
  function isOn(value) { if (value === null || value === undefined) return false; return value.n > 0 || value === true; }
  const put = (object, value) => { object.a = value; };
  const safely = (code) => { try { return code(); } catch { return 'failed'; } };
  const boundPut = put.bind(null);
  const boundCall = ((code) => code()).bind(null);
  const boundIdentity = ((value) => value).bind(null);
  class Box { #value; constructor(value) { this.#value = value; } get() { return this.#value; } }`;

export const compile = (program: string) => new Function(`${PRELUDE}\nreturn ${program};`)();
