// The sample format of Neider and Gavran. Lines of `---` part the good runs, the bad runs and the operators. What follows
// those is a hint at the depth and the formula that made the samples, and is not read.
import { type ErrorCode, KripkitError } from '../../automaton/errors.js';
import { cached } from '../../automaton/lazy.js';
import { displayPath } from '../../automaton/source.js';
import { operatorsOf } from './operators.js';
import { BLANK, type Position, type RecordedRun, type RecordedRuns } from './recorded-runs.js';

export const MAX_POSITIONS = 200_000;
export const MAX_PROPOSITIONS = 256;

const RUN_HINT =
  'A run looks like 1,0;0,1::1: positions parted by ";", then "::" and the position where its loop starts.';
/** Some files list the leaves of a formula among its operators. */
const NOT_AN_OPERATOR = /^(?:|prop|true|false|x\d+)$/;
const SPELLINGS = new Map([
  ['&&', '&'],
  ['||', '|'],
  ['=>', '->'],
]);

interface TraceFile {
  good: RecordedRuns;
  bad: RecordedRuns;
  operators: string[] | undefined;
}

class TraceParser {
  private readonly file: string;
  private readonly positionsByText = new Map<string, Position>();
  private width: number | undefined;
  private positionCount = 0;
  private line = 0;

  constructor(file: string) {
    this.file = displayPath(file);
  }

  parse(text: string): TraceFile {
    const [good, bad]: [RecordedRun[], RecordedRun[]] = [[], []];
    const operators: string[] = [];
    let section = 0;
    for (const line of text.split('\n')) {
      this.line++;
      if (line.trim() === '' || line.trimStart().startsWith('#')) continue;
      if (/^-{3,}$/.test(line.trim())) section++;
      else if (section < 2) (section === 0 ? good : bad).push(this.run(line));
      else if (section === 2) operators.push(...this.operators(line));
      else break;
    }
    if (good.length === 0 || bad.length === 0) {
      this.line = 1;
      const hint = 'List the good runs, then a line of ---, then the bad runs.';
      throw this.error(0, `There is no ${good.length ? 'bad' : 'good'} run.`, hint);
    }
    const propositions = Array.from({ length: this.width! }, (_, index) => `x${index}`);
    const recorded = (runs: RecordedRun[]): RecordedRuns => ({ records: 'propositions', runs, propositions });
    return { good: recorded(good), bad: recorded(bad), operators: operators.length ? operators : undefined };
  }

  private run(line: string): RecordedRun {
    const end = line.includes('::') ? line.indexOf('::') : line.length;
    let offset = 0;
    const positions = line
      .slice(0, end)
      .split(';', MAX_POSITIONS + 1)
      .map((text) => {
        if (++this.positionCount > MAX_POSITIONS) {
          throw this.error(offset, `There are more than ${MAX_POSITIONS} positions in all.`, undefined, 'too-large');
        }
        const position = cached(this.positionsByText, text, () => this.position(text, offset));
        offset += text.length + 1;
        return position;
      });
    const loop = end < line.length ? line.slice(end + 2).trim() : '0';
    if (!/^\d+$/.test(loop) || Number(loop) >= positions.length) {
      const message = `The loop must start at a position from 0 to ${positions.length - 1}, not at "${loop.slice(0, 20)}".`;
      throw this.error(end + 2, message, RUN_HINT);
    }
    return { name: `${this.file}:${this.line}`, positions, loop: Number(loop) };
  }

  private position(text: string, offset: number): Position {
    const values = text.split(',', MAX_PROPOSITIONS + 1);
    if (values.length > MAX_PROPOSITIONS) {
      throw this.error(offset, `A position has more than ${MAX_PROPOSITIONS} values.`, undefined, 'too-large');
    }
    const wrong = values.findIndex((value) => !/^[01]$/.test(value.trim()));
    if (wrong >= 0) {
      const found = values[wrong]!.trim().slice(0, 20);
      const at = offset + values.slice(0, wrong).reduce((sum, { length }) => sum + length + 1, 0);
      throw this.error(at, `Expected 0 or 1, but found ${found ? `"${found}"` : 'nothing'}.`, RUN_HINT);
    }
    this.width ??= values.length;
    if (values.length !== this.width) {
      throw this.error(
        offset,
        `The first position has ${this.width} values, but this one has ${values.length}.`,
        RUN_HINT,
      );
    }
    return { ...BLANK, propositions: values.flatMap((value, index) => (value.trim() === '1' ? [`x${index}`] : [])) };
  }

  private operators(line: string): string[] {
    const written = [...new Set(line.split(',').map((name) => name.trim()))].filter(
      (name) => !NOT_AN_OPERATOR.test(name),
    );
    const names = written.map((name) => SPELLINGS.get(name) ?? name);
    try {
      operatorsOf('ltl', names);
      return names;
    } catch (error) {
      throw error instanceof KripkitError ? this.error(0, error.message, error.hint) : error;
    }
  }

  private error(offset: number, message: string, hint?: string, code: ErrorCode = 'bad-file'): KripkitError {
    return new KripkitError(code, message, { hint, source: { file: this.file, line: this.line, column: offset + 1 } });
  }
}

export const parseTraceFile = (text: string, file: string): TraceFile => new TraceParser(file).parse(text);
