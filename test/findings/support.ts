import { kripkitIn } from '../support/in-process.js';
import { project } from '../support/project.js';

export const IMPORTS = `import { assign, createActor, createMachine, enqueueActions, fromCallback, fromPromise, raise, sendParent, sendTo, setup } from 'xstate';\n`;

/** The findings of a project's files. With no target the folder is read, and a file that is named is run. */
export async function findingsIn(files, ...args) {
  const { folder } = project(files);
  const { stdout, stderr } = await kripkitIn(folder, 'check', ...(args.length ? args : ['.']), '--format', 'json');
  if (!stdout) throw new Error(stderr);
  return JSON.parse(stdout).models.flatMap(({ findings }) => findings);
}

export const ofKind = (findings, kind) => findings.filter((finding) => finding.kind === kind);
