import assert from 'node:assert/strict';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { inChild, median, showCount, showRatio, showSeconds, timeCommand } from '../measure.mjs';

const CLI = fileURLToPath(new URL('../../dist/cli.js', import.meta.url));
const PROPERTY = 'AG (closed -> AG closed)';
const HELPERS = 40;
const MOST_TIMES = 13;

/** A public method with branches, a loop and a field of its own. */
const helper = (i) => `
  private total${i} = 0;
  measure${i}(data: Uint8Array) {
    for (const byte of data) {
      if (byte > ${i}) this.total${i} += byte;
      else if (byte % 2 === 0) this.total${i}--;
    }
    if (this.total${i} > 1000) this.log.write('part ${i} is full');
  }`;

/** A connection whose helpers never touch the state. The machine's own methods call all of them. */
function connection(helpers) {
  const numbers = Array.from({ length: helpers }, (_, i) => i);
  const calls = (parity) => numbers.flatMap((i) => (i % 2 === parity ? `this.measure${i}(data);` : [])).join('\n    ');
  return `export class Connection {
  private state: 'idle' | 'connecting' | 'open' | 'closed' = 'idle';
  constructor(private log: { write(line: string): void }, private dial: () => Promise<void>) {}
  async connect(data: Uint8Array) {
    if (this.state !== 'idle') return;
    this.state = 'connecting';
    ${calls(0)}
    await this.dial();
    if (this.state === 'connecting') this.state = 'open';
  }
  receive(data: Uint8Array) {
    if (this.state !== 'open') return;
    ${calls(1)}
    if (data.length === 0) this.state = 'idle';
  }
  close() {
    this.state = 'closed';
  }${numbers.map(helper).join('')}
}
`;
}

/** Checks a first file beforehand, so that loading the checker and the compiler is not measured. */
export async function afterStartUp(first, file) {
  const { verify } = await import('../../dist/index.js');
  const check = (one) => {
    const [{ verdict, assumed }] = verify(one, { properties: [PROPERTY] }).properties;
    assert(verdict === 'holds' && !assumed);
  };
  check(first);
  return () => check(file);
}

function measure() {
  const folder = mkdtempSync(path.join(tmpdir(), 'kripkit-bench-'));
  const write = (helpers) => {
    const file = path.join(folder, `connection-${helpers}.ts`);
    writeFileSync(file, connection(helpers));
    return file;
  };
  try {
    const first = write(2);
    const [small, large] = [HELPERS, 10 * HELPERS].map((helpers) => {
      const file = write(helpers);
      const whole = median(3, () => timeCommand(process.execPath, [CLI, 'check', file, '-p', PROPERTY], folder));
      const alone = median(3, () => inChild(import.meta.url, 'afterStartUp', first, file));
      const lines = showCount(connection(helpers).split('\n').length);
      const text = `${lines} lines: ${showSeconds(whole.seconds)}, ${showSeconds(alone.seconds)} without start-up`;
      return { whole: whole.seconds, alone: alone.seconds, text };
    });
    const [whole, alone] = [large.whole / small.whole, large.alone / small.alone];
    return {
      kripkit: large.text,
      against: small.text,
      result: `${showRatio(whole)} the time, ${showRatio(alone)} without start-up`,
      met: Math.max(whole, alone) <= MOST_TIMES,
    };
  } finally {
    rmSync(folder, { recursive: true });
  }
}

export const rows = [
  {
    name: 'large-class',
    model: 'A class with ten times as much code that never touches its state',
    target: `at most ${MOST_TIMES}× the time, with and without start-up`,
    measure,
  },
];
