// The fixtures are the files of release 0.1.0 and what it printed for them. They are never made again.
import { readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { describe, expect, test } from 'vitest';
import manifest from '../package.json';
import { report as reportSchema } from '../scripts/report-schema.mjs';
import * as library from '../src/index.js';
import { checkout } from './fixtures/released/checkout.js';
import released from './fixtures/released/interface.json';
import { CLI, project, ROOT, startNode } from './support/project.js';
import { LONG } from './support/runs.js';

const folder = path.join(ROOT, 'test/fixtures/released');
const files = Object.fromEntries(readdirSync(folder).map((name) => [name, readFileSync(path.join(folder, name))]));
const savedRun = (name) => JSON.parse(files[name]);

/** Every path of keys in a report, and the values that scripts branch on. Sentences may be reworded. */
function factsOf(value, at = '') {
  if (Array.isArray(value))
    return value.flatMap((item, index) => factsOf(item, at.endsWith('.properties') ? `${at}[${index}]` : at));
  if (value && typeof value === 'object')
    return Object.entries(value).flatMap(([key, item]) =>
      /^(context|inputs)$/.test(key) ? `${at}.${key}` : factsOf(item, `${at}.${key}`),
    );
  return /\.(version|name|verdict|kind|level|subject|complete)$/.test(at) && !at.includes('.unknowns')
    ? `${at} = ${value}`
    : at;
}

const lost = (before, after) => [...new Set(before)].filter((each) => !after.includes(each));

/** Results that were wrong: the proper ends of an upload are no dead ends. */
const CORRECTED = {
  'hand-written.report.json': ['kind = dead-end', 'subject = done', 'subject = cancelled', 'subject = failed'].map(
    (fact) => `.models.findings.${fact}`,
  ),
};

describe('a user of the release still finds', () => {
  test('its exports and entry points', () => {
    expect(lost(released.exports, Object.keys(library))).toEqual([]);
    expect(lost(released.entryPoints, Object.keys(manifest.exports))).toEqual([]);
  });

  test.each(Object.entries(released.flags))('the flags of %s', async (command, flags) => {
    const { stdout } = await startNode([CLI, command, '--help'], ROOT).result;
    const offered = [...stdout.matchAll(/^ {2}(?:(-\w), )?(--[a-z-]+)/gm)].flat();
    expect(lost(flags.split(' '), offered)).toEqual([]);
  });

  const reports = Object.keys(files).filter((name) => name.endsWith('.report.json'));
  const isOfData = (name) => savedRun(name).args[1].endsWith('.yaml');

  test.each(LONG ? reports : reports.filter(isOfData))('all of %s', async (name) => {
    const { args, code, report } = savedRun(name);
    reportSchema.parse(report);
    const now = await project(files).run(...args, '--format', 'json');
    expect(now).toMatchObject({ code, stderr: '' });
    expect(lost(factsOf(report), factsOf(JSON.parse(now.stdout)))).toEqual(CORRECTED[name] ?? []);
  });

  test('that a saved scenario replays', () => {
    const [scenario] = savedRun('spec.report.json').report.models[0].properties[0].scenarios;
    expect(scenario.steps.length).toBeGreaterThan(2);
    expect(library.replay(checkout, scenario).matches).toBe(true);
  });
});
