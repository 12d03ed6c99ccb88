import fc from 'fast-check';

export const STATES = ['a', 'b', 'c', 'd'];
export const EVENTS = ['P', 'Q', 'R'];
export const INPUTS = ['x1', 'x2', 'x3'];

const state = fc.constantFrom(...STATES);
const event = fc.constantFrom(...EVENTS);

// A program is a tree of arrays: text, and holes that each style fills in its own way.
const [S, E, N, F, INPUT, STOP] = ['$state', '$event', '$count', '$flag', '$input', '$stop'];

const { condition } = fc.letrec((tie) => ({
  condition: fc.oneof(
    { maxDepth: 2 },
    state.map((s) => `${S} === $${s}`),
    event.map((e) => `${E} !== '${e}'`),
    fc.constantFrom(F, INPUT, INPUT, `${N} < 2`, `${N} === 1`, `[$a, $c].includes(${S})`),
    tie('condition').map((inner) => `!(${inner})`),
    fc.tuple(tie('condition'), fc.constantFrom('&&', '||'), tie('condition')).map((parts) => `(${parts.join(' ')})`),
  ),
}));

const target = fc.oneof(
  state.map((s) => `$${s}`),
  fc.tuple(condition, state, state).map(([test, yes, no]) => `(${test} ? $${yes} : $${no})`),
  state.map((s) => `({ P: $${s}, Q: $b }[${E} as 'P'] ?? ${S})`),
);

function switchOn(subject, labels, block) {
  const clause = fc.tuple(block, fc.constantFrom('break;', 'break;', ''));
  return fc
    .tuple(
      fc.shuffledSubarray([...labels.map((label) => `case ${label}:`), 'default:'], { minLength: 2 }),
      fc.infiniteStream(clause),
    )
    .map(
      ([heads, bodies]) =>
        `switch (${subject}) {\n${heads.map((head) => `${head} ${bodies.next().value.join(' ')}`).join('\n')}\n}`,
    );
}

/** Inside `try`, the model also lets a call throw, which these never do. */
const withoutCalls = (code) => code.replace(/z\d\(\);/g, '').replace(/\$input/g, () => F);

/** Makes every state reachable, whatever the rest of a program does. */
const TOUR = `if (${E} === 'R') { ${S} = ${S} === $a ? $b : ${S} === $b ? $c : ${S} === $c ? $d : $a; ${STOP} }`;

function bodies(extras) {
  const { block } = fc.letrec((tie) => ({
    block: fc.array(tie('statement'), { maxLength: 3 }).map((statements) => statements.join('\n')),
    statement: fc.oneof(
      { maxDepth: 2, depthIdentifier: 'statement' },
      fc.oneof(
        target.map((value) => `${S} = ${value};`),
        target.map((value) => `$become(${value});`),
        fc.constantFrom(
          'z1();',
          'z2();',
          `${F} = !${F};`,
          `${N} = (${N} + 1) % 3;`,
          `if (${N} > 0) ${N}--;`,
          ...extras.simple,
        ),
        condition.map((test) => `if (${test}) ${STOP}`),
      ),
      fc
        .tuple(condition, tie('block'), tie('block'))
        .map(([test, yes, no]) => `if (${test}) {\n${yes}\n} else {\n${no}\n}`),
      switchOn(
        S,
        STATES.map((s) => `$${s}`),
        tie('block'),
      ),
      switchOn(
        E,
        EVENTS.map((e) => `'${e}'`),
        tie('block'),
      ),
      fc
        .tuple(tie('block'), condition, tie('block'), fc.constantFrom('catch', 'catch', 'finally'))
        .map(
          ([first, test, last, kind]) =>
            `try {\nif (${withoutCalls(test)}) throw new Error();\n${withoutCalls(first)}\n} ${kind} {\n${last}\n}`,
        ),
      fc
        .tuple(fc.constantFrom(...extras.loops), tie('block'))
        .map(([head, body]) => `${head} {\n${body.replace(/\$input/g, () => F)}\n}`),
    ),
  }));
  return fc
    .tuple(
      switchOn(
        S,
        STATES.map((s) => `$${s}`),
        block,
      ),
      block,
    )
    .map((parts) => [TOUR, ...parts].join('\n'));
}

/** Programs that the interpreter should follow exactly. */
export const exactBodies = bodies({ simple: [], loops: ['for (let i = 0; i < 2; i++)', 'for (const _ of [1, 2])'] });

/** Programs with loops of unknown length, timers and awaits. */
export const openBodies = bodies({
  simple: [
    'await work();',
    `for (let turn = 0; turn < 2; turn++) { try { await work(); } finally { ${N} = turn; } } ${S} = $c;`,
    `await work(); if (${F}) ${S} = $d;`,
    `setTimeout(() => { if (${S} === $b) ${S} = $c; }, 1);`,
    `if (${N} === 0) work().then(() => { ${S} = $b; }).catch(() => { ${F} = true; });`,
  ],
  loops: ['while (more())', 'for (let i = 0; i < 2; i++)'],
});

function fill(body, { prefix, literal, stop, tag = 'event', become }) {
  let inputs = 0;
  return body
    .replace(/\$input/g, () => `${INPUTS[inputs++ % INPUTS.length]}(${inputs})`)
    .replace(/\$(state|count|flag)/g, (_, name) => prefix + name)
    .replace(/\$become/g, become)
    .replace(/\$event/g, tag)
    .replace(/\$stop/g, stop)
    .replace(/\$([a-d])\b/g, (_, name) => literal(name));
}

const quoted = (name) => `'${name}'`;

export const PRELUDE = `
type State = ${STATES.map(quoted).join(' | ')};
type Ev = ${EVENTS.map(quoted).join(' | ')};
type Action = ${EVENTS.map((type) => `{ type: '${type}' }`).join(' | ')};
enum Mode { ${STATES.join(', ')} }
interface Memory { state: State; count: number; flag: boolean }
${INPUTS.map((name) => `declare function ${name}(place: number): boolean;`).join('\n')}
declare function z1(): void;
declare function z2(): void;
declare function more(): boolean;
declare function work(): Promise<void>;
`;

/** Each style gives the source of a machine, and makes from its export one that has `send` and `peek`. */
export const STYLES = [
  {
    source: (name, body, async) => `export class ${name} {
      private state = Mode.a; private count = 0; private flag = false;
      private become(next: Mode) { this.state = next; }
      get peek() { return [Mode[this.state], this.count, this.flag]; }
      ${async} send(event: Ev) {\n${fill(body, { prefix: 'this.', literal: (s) => `Mode.${s}`, stop: 'return;', become: 'this.become' })}\n}
    }`,
    make: (Machine) => new Machine(),
  },
  {
    source: (name, body, async) => `export function ${name}() {
      let state: State = 'a'; let count = 0; let flag = false;
      const become = (next: State) => { state = next; };
      ${async} function send(action: Action) {\n${fill(body, { prefix: '', literal: quoted, stop: 'throw new Error();', tag: 'action.type', become: 'become' })}\n}
      return { send, get peek() { return [state, count, flag]; } };
    }`,
    make(factory) {
      const machine = factory();
      return {
        send: (type) => machine.send({ type }),
        get peek() {
          return machine.peek;
        },
      };
    },
  },
  {
    source: (
      name,
      body,
    ) => `export function ${name}(old: Memory = { state: 'a', count: 0, flag: false }, { type }: Action): Memory {
      let next = { ...old };
      const become = (state: State) => { next = { ...next, state }; };
      try {\n${fill(body, { prefix: 'next.', literal: quoted, stop: 'return next;', tag: 'type', become: 'become' })
        .replace(/z\d\(\);/g, '')
        .replace(/x\d\(\d+\)/g, 'old.flag')}\n} catch {}
      return next;
    }`,
    make(reducer) {
      let memory = { state: 'a', count: 0, flag: false };
      return {
        send(type) {
          memory = reducer(memory, { type });
        },
        get peek() {
          return [memory.state, memory.count, memory.flag];
        },
      };
    },
  },
];
