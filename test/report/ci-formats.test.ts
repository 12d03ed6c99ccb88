import { describe, expect, it } from 'vitest';
import { checkout } from '../../samples/checkout.js';
import { verify } from '../../src/index.js';
import { githubReport } from '../../src/report/github.js';
import { junitReport } from '../../src/report/junit.js';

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
