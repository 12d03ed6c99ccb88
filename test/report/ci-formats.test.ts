import { describe, expect, it } from 'vitest';
import { checkout } from '../../samples/checkout.js';
import { verify } from '../../src/index.js';
import { githubReport } from '../../src/report/github.js';
import { junitReport } from '../../src/report/junit.js';
import { app, lamp, UNREACHABLE } from '../run/support.js';

const NAME = '<b a="1">&\n::error::100%, \u0000';
const properties = { [NAME]: 'AG !shipping', ends: 'AG EF final' };
const report = { version: 1, models: [verify(checkout, { properties }), verify(checkout, { maxStates: 2 })] };

describe('JUnit', () => {
  const xml = junitReport(report);

  it('counts a failure as one, and what is undecided as an error', () => {
    expect(xml).toContain('<testsuites name="kripkit" tests="3" failures="1" errors="1">');
    expect(xml).toContain('<failure message="Step 3 reaches shipping.">');
  });

  it('keeps names as text', () => {
    expect(xml).toContain('name="&lt;b a=&quot;1&quot;&gt;&amp;\n::error::100%, \\u0000"');
    expect(xml).not.toContain('<b');
  });
});

it("GitHub annotations stand on the scenario's last line, one command each", () => {
  const lines = githubReport(report, '.').trimEnd().split('\n');
  expect(lines).toHaveLength(3);
  expect(lines[0]).toMatch(
    /^::error file=samples\/checkout\.ts,line=22,col=\d+,title=checkout%3A <b a="1">&\\n%3A%3Aerror%3A%3A100%25%2C \\u0000::samples\/checkout\.ts:22 {2}checkout: .*%0A✘/,
  );
  expect(lines[1]).toMatch(/^::warning .*not fully explored/);
});

describe('in a project', () => {
  const files = { '.git/none': '', 'web/a.ts': lamp(UNREACHABLE), 'web/bad.json': '{' };

  it("GitHub gets paths from the repository's root, and a message that says where", async () => {
    const { stdout } = await app(files).runIn('web', '.', '--format', 'github');
    expect(stdout).toMatch(
      /^::error file=web\/a\.ts,line=7,.*::web\/a\.ts:7 {2}lamp: unreachable-state%0ANo run ever reaches dimmed\.$/m,
    );
  });

  it('GitHub is told when it will not show every annotation', async () => {
    const many = Array.from({ length: 11 }, (_, i) => `s${i}: {},`).join('\n');
    const { stdout } = await app({ 'a.ts': lamp(many) }).run('.', '--format', 'github');
    expect(stdout.match(/^::error/gm)).toHaveLength(11);
    expect(stdout).toContain('::notice::GitHub shows 10 of the 11 errors');
  });

  it.each([
    ['github', [], /^::error file=web\/bad\.json,line=1,.*not valid JSON/m],
    ['junit', [], /<testsuite name="bad\.json".*errors="1"/],
    ['junit', ['--config', 'bad.json'], /<testsuite name="bad\.json".*errors="1"/],
  ])('a file that cannot be read is in the %s report %j', async (format, flags, expected) => {
    const result = await app(files).runIn('web', '.', 'bad.json', ...flags, '--format', format);
    expect(result).toMatchObject({
      code: 2,
      stdout: expect.stringMatching(expected),
      stderr: expect.stringContaining('bad.json:1'),
    });
  });

  it('JUnit can do without the attribute that junit-10.xsd lacks, and has a case for findings that count', async () => {
    const { runIn } = app(files);
    const casesOf = async (...flags) =>
      (await runIn('web', '.', '-p', 'EF on', ...flags, '--format', 'junit')).stdout
        .match(/<testcase.*\s*<[\w-]+/g)
        .map((each) => each.replace(/\s+/g, ' '));
    expect(await casesOf()).toEqual(['<testcase classname="lamp" name="EF on" file="a.ts"> <system-out']);
    expect(await casesOf('--no-junit-file', '--fail-on', 'error')).toEqual([
      '<testcase classname="lamp" name="EF on"> <system-out',
      '<testcase classname="lamp" name="built-in checks"> <failure',
    ]);
  });
});
