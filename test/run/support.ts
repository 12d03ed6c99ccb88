import { kripkitIn } from '../support/in-process.js';
import { project } from '../support/project.js';

/** A lamp whose further states start on line 7, one a line. */
export const lamp = (more = '', name = 'lamp') => `import { createMachine } from 'xstate';
export const ${name} = createMachine({
  initial: 'off',
  states: {
    off: { on: { FLIP: 'on' } },
    on: { on: { FLIP: 'off'${more.includes('blown') ? ", SURGE: 'blown'" : ''} } },
${more}
  },
});
`;

export const UNREACHABLE = "dimmed: { on: { FLIP: 'off' } },";
export const DEAD_END = 'blown: {},';

const names = (findings = []) => findings.map(({ kind, subject }) => `${kind} ${subject}`);

/** A project, in which objects are written as JSON. `check` gives the report in brief. */
export function app(files) {
  const asText = (content) =>
    typeof content === 'string' || Buffer.isBuffer(content) ? content : JSON.stringify(content, null, 2);
  const made = project(Object.fromEntries(Object.entries(files).map(([name, content]) => [name, asText(content)])));
  const runIn = (folder, ...args) => kripkitIn(made.at(folder), 'check', ...args);
  const checkIn = async (folder, ...args) => {
    const result = await runIn(folder, ...args, '--format', 'json');
    const { models = [], ...rest } = JSON.parse(result.stdout || '{}');
    return {
      ...result,
      ...rest,
      models,
      files: models.map(({ file }) => file),
      findings: models.flatMap((model) => names(model.findings)),
      suppressed: models.flatMap((model) => names(model.suppressed)),
    };
  };
  return { ...made, runIn, checkIn, run: (...args) => runIn('.', ...args), check: (...args) => checkIn('.', ...args) };
}
