import { transformSync } from 'esbuild';
import { describe, expect, test } from 'vitest';
import { fromFiles, fromText, outcomesOf, plain } from './support.js';

// With nothing unknown, the interpreter must give exactly what the language does.
const BODIES = {
  operators: `return [1 + 2 * 3, 'a' + 1, 7 % 4, 2 ** 3, -(-1), ~5, 1 < 2, '2' == 2, null == undefined, 0 === -0, typeof 1n, void 0, !'', 5 >>> 1];`,
  shortCircuits: `let a = null, b = 0, c = 1; a ??= 4; b ||= 5; c &&= 6; return [a, b, c, 0 ?? 1, '' || 'x', 1 && 0, (a, b)];`,
  updates: `let i = 0; const o = { n: '1' }; const all = [i++, ++i, i--, o.n++, (o.n += 2)]; return [all, i, o, i + i++ + i];`,
  patterns: `const { a, b: [c, , d = 4, ...e] = [], ['f' + 1]: f, ...g } = { a: 1, b: [2, 3, undefined, 5, 6], f1: 7, h: 8 };
    let x = 1, y = 2; [x, y] = [y, x]; ({ x = 9 } = {}); return [a, c, d, e, f, g, x, y];`,
  chains: `const o = { f: () => ({ v: 1 }), n: null }; return [o.n?.a.b.c, o.f?.().v, o.g?.(), o?.['f']().v, delete o?.n, 'n' in o];`,
  closures: `const fns = []; for (let i = 0; i < 3; i++) fns.push(() => i); for (var j = 0; j < 2; j++) fns.push(() => j); return fns.map((f) => f());`,
  hoisting: `const r = [f(), typeof v]; var v = 1; function f() { return g(); } function g() { return 2; } { var v = 3; let w = 4; r.push(w); } return [r, v];`,
  switches: `const f = (x) => { const r = []; switch (x) { case 1: r.push(1); default: r.push(0); case 2: r.push(2); break; case 3: r.push(3); } return r; }; return [1, 2, 3, 4].map(f);`,
  labels: `const r = []; a: for (const i of [1, 2, 3]) { let j = 0; do { j++; if (j === 2) continue a; if (i === 3) break a; r.push([i, j]); } while (true); } b: { r.push(0); break b; } return r;`,
  cleanUp: `const r = []; const f = () => { for (;;) { try { try { return 1; } finally { r.push('a'); } } finally { r.push('b'); break; } } try { throw 2; } catch (e) { r.push(e); return 3; } finally { r.push('c'); } }; return [f(), r];`,
  typeErrors: `const r = []; for (const f of [() => null.x, () => (void 0)(), () => { 'use strict'; Object.freeze({}).x = 1; }]) try { f(); } catch { r.push(1); } return r;`,
  classes: `class A { static n = 1; #p = 2; q = this.#p + 1; constructor(x) { this.x = x; } get p() { return this.#p; } set p(v) { this.#p = v; } m() { return 'A'; } static s() { return this.n; } }
    class B extends A { static n = 5; f = () => this.x; constructor() { super(7); } m() { return 'B' + super.m(); } } class C extends B {}
    const c = new C(); c.p = 9; return [c.p, c.q, c.m(), c.f(), C.s(), c instanceof A, new A() instanceof B, Object.keys(c), C.name];`,
  prototypes: `function P(v) { this.v = v; } P.prototype.get = function () { return this.v; }; function Q() { P.call(this, 2); } Q.prototype = Object.create(P.prototype);
    const q = new Q(), keys = []; for (const k in q) keys.push(k); return [q.get(), q.get.call({ v: 3 }), q.get.bind({ v: 4 })(), keys, q.hasOwnProperty('get')];`,
  parameters: `function f(a, b = a + 1, ...c) { return [a, b, c, arguments.length]; } return [f(1), f(...[1, 2, 3], 4), f.apply(null, [5, undefined])];`,
  objects: `const o = { b: 1, 2: 0, a: 2, get c() { return this.a; }, 1: 0 }; const p = { ...o, b: 5, ...null }; delete p.a; return [Object.entries(p), Object.assign({}, p, { z: 1 }), Object.fromEntries([['k', 1]])];`,
  arrays: `const a = [3, 1, 2]; a.push(4); a.unshift(0); const cut = a.splice(1, 1, 7, 8); return [a.pop(), a.shift(), cut, a, [...a].sort((x, y) => x - y), a.slice(1, -1), a.indexOf(1), a.includes(9),
    a.reduce((x, y) => x + y), a.find((x) => x < 3), a.at(-1), a.concat([5], 6), a.join('-'), [[1], [2]].flat(), Array.from({ length: 2 }, (_, i) => i), Array.isArray(a), a.every((x) => x > 0)];`,
  collections: `const key = {}, m = new Map([['a', 1]]), s = new Set([1, 1, 2]); m.set(key, 2).set('a', 3); s.delete(1); s.add(key); return [m.get(key), m.get('a'), m.has({}), m.size, s.has(key), [...s].length, [...m.values()], [...m][0]];`,
  strings: `const s = 'a-B'; return [\`\${s}:\${1}\`, s.split('-'), s.toUpperCase(), s[0], s.length, s.startsWith('a'), /^a/.test(s), s.replace(/B/g, 'c'), [...s], Math.max(1, 2), Number('3'), String(null)];`,
  generators: `function* inner() { const got = yield 1; yield got; return 5; } function* g() { try { const r = yield* inner(); yield r; } catch (e) { yield e; } }
    const it = g(), other = g(); other.next(); other.next(); other.next(); return [it.next().value, it.next(2).value, it.next().value, it.next().done, other.throw(8).value, [...inner()]];`,
  recursion: `const fib = (n) => (n < 2 ? n : fib(n - 1) + fib(n - 2)); return [fib(10), (function f(n) { return n ? n * f(n - 1) : 1; })(5)];`,
  identity: `const row = { n: 1 }, rows = [row, { n: 1 }], copy = structuredClone({ a: [], b: [] }); copy.a.push(1); return [rows.filter((r) => r !== row).length, copy];`,
  errors: `class Mine extends Error { code = 4; } try { throw new Mine('m'); } catch (e) { return [e.message, e.code, e instanceof Error, e instanceof TypeError, Error('x').message]; }`,
};

const only = (callee) => outcomesOf(callee).map(({ path, value, throws }) => (throws ? 'throws' : plain(path, value)));

describe.each(Object.entries(BODIES))('%s', (_name, body) => {
  const real = [new Function(body)()];
  test("from a function's text", () => expect(only(fromText(`() => { ${body} }`))).toEqual(real));
  test('from a source file', () =>
    expect(only(fromFiles({ 'main.ts': `function main() { ${body} }` })('main'))).toEqual(real));
});

test("TypeScript's own forms are the JavaScript that they stand for", () => {
  const text = `enum Bits { None, A = 1 << 1, B, Both = A | B } const enum Word { Yes = 'yes' }
    namespace Outer.Inner { export const n = 1; export function f(this: void) { return n + 1; } }
    abstract class Base { abstract k: number; declare d: string; protected late!: number; constructor(readonly first: number, private second = first + 1) {} }
    class Child extends Base { k = 3; over(): number; over(x?: number) { return <number>x! satisfies number; } }
    function main() { const child = new Child(1); return [Bits.Both, Bits[2], Word.Yes, Outer.Inner.f(), child.first, (child as any).second, child.k, child.over()]; }`;
  const real = new Function(`${transformSync(text, { loader: 'ts' }).code}; return main();`)();
  expect(only(fromFiles({ 'main.ts': text })('main'))).toEqual([real]);
});

test("a module's variables are evaluated when they are first read, in the order of its statements", () => {
  const read = fromFiles({
    'main.ts': `import { B, A, copy, table, registry } from './barrel'; import * as all from './barrel'; import legacy from './legacy.cjs'; import data from './data.json';
      const main = () => [B, A, copy, table, all.B, legacy.twice(2), data.n, Object.keys(registry)];`,
    'barrel.ts': `export * from './endless'; export * from './counted';`,
    'endless.ts': `export const spin = (() => { for (let i = 0; ; i++); })();`,
    'counted.ts': `let n = 0; export const A = n++, B = n++; export const table = { a: 1 }; export const copy = { ...table }; table.a = 2;
      export const registry = {}; function add(key) { registry[key] = 1; } add('k');`,
    'legacy.cjs': `const { B } = require('./counted'); exports.twice = (x) => x * (B + 1);`,
    'data.json': '{ "n": 7 }',
  });
  expect(only(read('main'))).toEqual([[1, 0, { a: 1 }, { a: 2 }, 1, 4, 7, ['k']]]);
});
