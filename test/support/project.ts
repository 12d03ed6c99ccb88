import { spawn } from 'node:child_process';
import { mkdirSync, mkdtempSync, readFileSync, realpathSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { onTestFinished } from 'vitest';

export const ROOT = path.resolve(import.meta.dirname, '../..');

/** Saves each command from compiling the TypeScript compiler again. */
const NODE_COMPILE_CACHE = path.join(ROOT, 'node_modules/.cache/node');

/** Starts Node. `result` settles when it ends, and `output` grows while it runs. */
export function startNode(args, cwd, env = {}) {
  const child = spawn(process.execPath, args, { cwd, env: { PATH: process.env.PATH, NODE_COMPILE_CACHE, ...env } });
  const output = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr']) {
    child[name].setEncoding('utf8').on('data', (text) => {
      output[name] += text;
    });
  }
  onTestFinished(() => void child.kill('SIGKILL'));
  const result = new Promise((resolve) =>
    child.on('close', (code, signal) => resolve({ code: code ?? signal, ...output })),
  );
  return { child, output, result };
}

export const CLI = path.join(ROOT, 'dist/cli.js');

/** A user's project for one test, with the built package, xstate and vitest installed. */
export function project(files = {}) {
  const folder = realpathSync(mkdtempSync(path.join(tmpdir(), 'kripkit project-')));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  const at = (name) => path.join(folder, name);
  const write = (name, content) => {
    mkdirSync(path.dirname(at(name)), { recursive: true });
    writeFileSync(at(name), content);
  };
  for (const [name, content] of Object.entries({ 'package.json': '{"type":"module"}', ...files })) write(name, content);
  mkdirSync(at('node_modules'), { recursive: true });
  symlinkSync(ROOT, at('node_modules/kripkit'));
  for (const name of ['xstate', 'vitest'])
    symlinkSync(path.join(ROOT, 'node_modules', name), at(`node_modules/${name}`));

  const start = (...args) => startNode([CLI, ...args], folder);
  const run = (...args) => start(...args).result;
  const json = async (...args) => {
    const result = await run(...args, '--format', 'json');
    return { ...result, ...JSON.parse(result.stdout) };
  };
  return { folder, at, write, read: (name) => readFileSync(at(name), 'utf8'), start, run, json };
}

export const sample = (name) => readFileSync(path.join(ROOT, 'samples', name), 'utf8');
