import { runProgram } from '../../src/cli/program.js';
import { SILENT } from '../../src/explore/budget.js';

/** Runs a command in this process, which is many times quicker than starting the built one. */
export async function kripkitIn(folder, ...args) {
  const output = { stdout: '', stderr: '' };
  const into = (stream) => (text) => {
    output[stream] += text;
  };
  const terminal = {
    print: into('stdout'),
    notify: into('stderr'),
    colour: {},
    width: { stdout: 1000, stderr: 1000 },
    controls: SILENT,
    exitCode: 0,
  };
  const before = process.cwd();
  process.chdir(folder);
  await runProgram(args, terminal).finally(() => process.chdir(before));
  return { ...output, code: terminal.exitCode };
}
