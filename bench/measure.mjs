// Every measurement has a process of its own, so that none warms the compiler or fills the heap for another.
import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';

/** With BENCH_CLOCK=cpu, times are processor time, which a busy machine disturbs less. */
export const USES_CPU_TIME = process.env.BENCH_CLOCK === 'cpu';

function now() {
  const { user, system } = process.cpuUsage();
  return USES_CPU_TIME ? (user + system) / 1e6 : performance.now() / 1000;
}

/**
 * Calls an export of a module in a new process. The export prepares the work and returns it as a function.
 * Gives the `seconds` that the work took, the process's peak `megabytes`, and the work's `result`.
 */
export function inChild(moduleUrl, name, ...args) {
  const request = JSON.stringify({ moduleUrl, name, args });
  const options = { encoding: 'utf8', stdio: ['ignore', 'pipe', 'inherit'] };
  return JSON.parse(
    execFileSync(process.execPath, [...process.execArgv, fileURLToPath(import.meta.url), request], options),
  );
}

/** How long a command takes from start to end. */
export function timeCommand(command, args, cwd) {
  // Settings such as NODE_EXTRA_CA_CERTS slow every start of Node, which would flatter a ratio to a bare start.
  const options = { cwd, env: { PATH: process.env.PATH }, encoding: 'utf8', maxBuffer: 1 << 26 };
  if (USES_CPU_TIME) {
    const output = execFileSync('bash', ['-c', '"$@" && times', 'bash', command, ...args], options);
    const times = [
      ...output
        .trimEnd()
        .split('\n')
        .at(-1)
        .matchAll(/(\d+)m([\d.]+)s/g),
    ];
    return { seconds: times.reduce((sum, [, minutes, seconds]) => sum + 60 * minutes + Number(seconds), 0), output };
  }
  const started = now();
  const output = execFileSync(command, args, options);
  return { seconds: now() - started, output };
}

/** The middle one, by time, of several measurements. BENCH_RUNS sets how many. */
export function median(usual, measure) {
  const count = Number(process.env.BENCH_RUNS) || usual;
  return Array.from({ length: count }, measure).sort((a, b) => a.seconds - b.seconds)[count >> 1];
}

export const showCount = (count) => BigInt(count).toLocaleString('en-US');
export const showSeconds = (seconds) => `${Number(seconds.toPrecision(seconds < 10 ? 2 : 3))} s`;
export const showRatio = (ratio) => `${Number(ratio.toPrecision(ratio < 10 ? 2 : 3))}×`;
export const showCost = ({ seconds, megabytes }) => `${showSeconds(seconds)}, ${Math.round(megabytes)} MB`;

async function measure({ moduleUrl, name, args }) {
  const work = await (await import(moduleUrl))[name](...args);
  const started = now();
  const result = await work();
  const seconds = now() - started;
  console.log(JSON.stringify({ seconds, megabytes: process.resourceUsage().maxRSS / 1024, result }));
}

// Not awaited: the module that is measured may import this one.
if (process.argv[1] === fileURLToPath(import.meta.url)) void measure(JSON.parse(process.argv[2]));
