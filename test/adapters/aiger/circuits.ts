import fc from 'fast-check';
import { verifyAsync } from '../../../src/index.js';
import { scratchFiles } from '../../support/data-models.js';

/** Literals are numbered as in a binary file: inputs, then latches, then gates. An initial value of 2 is either. */
export const circuits = ({ initials = [0, 0, 1, 2], constraints = 1, most = 6 } = {}) =>
  fc
    .tuple(fc.integer({ min: 1, max: 3 }), fc.integer({ min: 2, max: most }), fc.integer({ min: 2, max: 12 }))
    .chain(([inputs, latches, gates]) => {
      const literal = (variables) => fc.noBias(fc.integer({ min: 1, max: 2 * variables + 1 }));
      const any = literal(inputs + latches + gates);
      return fc.record({
        inputs: fc.constant(inputs),
        latches: fc.array(fc.tuple(any, fc.constantFrom(...initials)), { minLength: latches, maxLength: latches }),
        gates: fc.tuple(
          ...Array.from({ length: gates }, (_, at) =>
            fc.tuple(literal(inputs + latches + at), literal(inputs + latches + at)),
          ),
        ),
        outputs: fc.tuple(any, any),
        bad: fc.tuple(any),
        constraints: fc.array(any, { maxLength: constraints }),
      });
    });

const packed = (number) => (number < 128 ? [number] : [128 | (number & 127), ...packed(number >> 7)]);

/** An ASCII file has its gates last first. */
export function aiger({ inputs, latches, gates, outputs, bad, constraints }, isBinary = false) {
  const sizes = [inputs, latches.length, outputs.length, gates.length, bad.length, constraints.length];
  const [latchAt, gateAt] = [(at) => 2 * (inputs + at + 1), (at) => 2 * (inputs + latches.length + at + 1)];
  const lines = [
    [isBinary ? 'aig' : 'aag', inputs + latches.length + gates.length, ...sizes],
    ...Array.from({ length: isBinary ? 0 : inputs }, (_, at) => [2 * at + 2]),
    ...latches.map(([next, initial], at) => [
      ...(isBinary ? [] : [latchAt(at)]),
      next,
      initial === 2 ? latchAt(at) : initial,
    ]),
    ...[...outputs, ...bad, ...constraints].map((literal) => [literal]),
    ...(isBinary ? [] : gates.map((operands, at) => [gateAt(at), ...operands]).reverse()),
  ];
  const deltas = gates.flatMap(([a, b], at) => [...packed(gateAt(at) - Math.max(a, b)), ...packed(Math.abs(a - b))]);
  return Buffer.concat([
    Buffer.from(lines.map((line) => `${line.join(' ')}\n`).join('')),
    Buffer.from(isBinary ? deltas : []),
  ]);
}

/** One tick, straight from the definition. Undefined where a constraint forbids it. */
export function tick(circuit, state, given) {
  const values = [
    false,
    ...Array.from({ length: circuit.inputs }, (_, at) => given[`i${at}`] === true),
    ...circuit.latches.map((_, at) => state.includes(`l${at}`)),
  ];
  const isTrue = (literal) => values[literal >> 1] !== Boolean(literal & 1);
  for (const operands of circuit.gates) values.push(operands.every(isTrue));
  const named = (letter, literals) => literals.flatMap((literal, at) => (isTrue(literal) ? [`${letter}${at}`] : []));
  if (!circuit.constraints.every(isTrue)) return undefined;
  return {
    state: named(
      'l',
      circuit.latches.map(([next]) => next),
    ),
    actions: [...named('o', circuit.outputs), ...named('b', circuit.bad)],
  };
}

const subsets = (names) => names.reduce((all, name) => all.flatMap((some) => [some, [...some, name]]), [[]]);

export const startsOf = ({ latches }) =>
  subsets(latches.map((_, at) => `l${at}`)).filter((set) =>
    latches.every(([, initial], at) => initial === 2 || set.includes(`l${at}`) === (initial === 1)),
  );

/** The circuit as a Kripke model, whose nodes also say what the last tick read and did. */
export function asKripke(circuit) {
  const inputs = Array.from({ length: circuit.inputs }, (_, at) => `i${at}`);
  const nodes = new Map(startsOf(circuit).map((labels) => [`s${labels.join('')}`, labels]));
  const [initial, transitions] = [[...nodes.keys()], []];
  for (const [from, labels] of nodes) {
    const nexts = subsets(inputs).flatMap((set) => {
      const after = tick(circuit, labels, Object.fromEntries(set.map((name) => [name, true])));
      return after ? [[...after.state, ...after.actions, ...set]] : [];
    });
    for (const next of nexts.length ? nexts : [labels.filter((label) => label[0] === 'l')]) {
      nodes.set(`s${next.join('')}`, next);
      transitions.push([from, `s${next.join('')}`]);
    }
  }
  const props = [...inputs, ...circuit.latches.map((_, at) => `l${at}`), 'o0', 'o1', 'b0'];
  return { kind: 'kripke', initial, props, states: Object.fromEntries(nodes), transitions };
}

export function checker() {
  const write = scratchFiles();
  return { write, check: (content, options = {}) => verifyAsync(write('circuit.aag', content), options) };
}
