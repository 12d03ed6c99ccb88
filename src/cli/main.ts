#!/usr/bin/env node
import { supervise } from './supervise.js';

// A reader such as `head` may close the pipe early. The exit code still tells the result.
process.stdout.on('error', () => {});

const { code } = await supervise(process.argv.slice(2));
process.exitCode = code;
