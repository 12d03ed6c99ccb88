import { existsSync } from 'node:fs';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { chromium } from 'playwright-core';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { project, sample } from '../support/project.js';

const executablePath = process.env.PATH.split(path.delimiter)
  .map((folder) => path.join(folder, 'chromium'))
  .find(existsSync);
if (!executablePath) console.warn('The tests of the report page are skipped: there is no chromium on the PATH.');

describe.skipIf(!executablePath)('the report page', () => {
  let browser;
  beforeAll(async () => {
    browser = await chromium.launch({
      executablePath,
      args: ['--disable-background-networking', '--disable-component-update', '--disable-sync'],
    });
  });
  afterAll(() => browser.close());

  async function open(files, ...args) {
    const { run, at } = project(files);
    await run('check', Object.keys(files)[0], ...args, '--html', 'report.html');
    const page = await browser.newPage();
    const trouble = [];
    page.on('pageerror', (error) => trouble.push(error.message));
    page.on('request', (request) => request.isNavigationRequest() || trouble.push(request.url()));
    await page.goto(pathToFileURL(at('report.html')).href);
    const texts = async (selector) => (await page.locator(selector).allTextContents()).map((text) => text.trim());
    return { page, trouble, texts };
  }

  it('steps by keyboard and mouse, with the states, transition, source and context of each step', async () => {
    const { page, trouble, texts } = await open(
      { 'checkout.ts': sample('checkout.ts') },
      '-p',
      'AG EF final',
      '-p',
      'AG !failed',
    );
    expect(await texts('.node.lit')).toEqual(['cart']);
    await page.keyboard.press('ArrowRight');
    await page.keyboard.press('ArrowRight');
    expect(await texts('.lit')).toEqual(expect.arrayContaining(['payment', 'declined', 'pay fails / countTry']));
    expect(await texts('.detail .here')).toEqual([expect.stringContaining('onError')]);
    expect(await texts('.detail .changed')).toEqual(['tries1']);
    await page.locator('article:visible li').last().click();
    expect([await texts('.node.lit'), await texts('.edge.lit')]).toEqual([['failed'], ['after 5000 ms']]);
    expect(trouble).toEqual([]);
  });

  const HOSTILE = '</script><img src=x onerror=boom()>';
  const model = {
    kind: 'mealy',
    initial: 'a',
    states: { a: {}, [HOSTILE]: {}, island: {} },
    transitions: [
      { from: 'a', event: HOSTILE, to: HOSTILE },
      { from: HOSTILE, event: 'spin', to: HOSTILE },
      { from: 'island', event: 'swim', to: 'a' },
    ],
  };

  it('marks the loop and goes round it, greys what is unused, and keeps names as text', async () => {
    const { page, trouble, texts } = await open({ 'm.json': JSON.stringify(model, null, 1) }, '-p', 'AF island');
    for (let i = 0; i < 5; i++) await page.keyboard.press('ArrowRight');
    expect(await texts('li[aria-current].loop-start .trigger')).toEqual(['spin']);
    expect(await texts('.node.lit')).toEqual([HOSTILE]);
    expect((await texts('.unused')).sort()).toEqual(['island', 'swim']);
    expect([await page.locator('img').count(), trouble]).toEqual([0, []]);
  });

  it('follows the colour scheme, and has a switch for it', async () => {
    const { page } = await open({ 'm.json': JSON.stringify(model) });
    const background = () => page.evaluate('getComputedStyle(document.body).backgroundColor');
    const light = await background();
    await page.emulateMedia({ colorScheme: 'dark' });
    expect(await background()).not.toBe(light);
    await page.click('#theme');
    expect(await background()).toBe(light);
  });
});
