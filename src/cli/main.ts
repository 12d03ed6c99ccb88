#!/usr/bin/env node
import { supervise } from './supervise.js';
import { changeIn } from './watch.js';

// A reader such as `head` may close the pipe early. The exit code still tells the result.
process.stdout.on('error', () => {});

for (;;) {
  const started = Date.now();
  const { code, watch } = await supervise(process.argv.slice(2));
  process.exitCode = code;
  if (!watch) break;
  const change = changeIn(watch, started);
  process.stderr.write('\nWatching for changes. Press Ctrl-C to stop.\n');
  await change;
  if (process.stdout.isTTY) console.clear();
}
