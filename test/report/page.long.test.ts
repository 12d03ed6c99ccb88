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
      args: [
        '--disable-gpu',
        '--disable-quic',
        '--no-first-run',
        '--disable-background-networking',
        '--disable-component-update',
        '--disable-sync',
      ],
    });
  });
  afterAll(() => browser.close());

  async function open(files, ...args) {
    const { run, at } = project(files);
    await run('check', Object.keys(files)[0].split('/')[0], ...args, '--html', 'report.html');
    const page = await browser.newPage({ viewport: { width: 1440, height: 900 }, reducedMotion: 'reduce' });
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

  /** Seven stages of nine states, so 70 in all. Each state can give up, and the last has no way on. */
  function large(name = (text) => text) {
    const stageOf = (stage) => ({
      initial: name('task0'),
      states: Object.fromEntries(
        Array.from({ length: 9 }, (_, task) => {
          const next = task < 8 ? name(`task${task + 1}`) : `#large.stage${stage + 1}`;
          const on = {
            [name(`NEXT_${stage}_${task}`)]: { target: next, actions: [name('saveTheDraft'), 'tellTheServer'] },
            GIVE_UP: `#large.stage${stage}`,
          };
          return [name(`task${task}`), stage === 6 && task === 8 ? {} : { on }];
        }),
      ),
    });
    const states = Object.fromEntries(Array.from({ length: 7 }, (_, stage) => [`stage${stage}`, stageOf(stage)]));
    return { 'large.json': JSON.stringify({ id: 'large', initial: 'stage0', states }, null, 1) };
  }

  const boxOf = (page, selector) => page.locator(selector).first().boundingBox();

  /** Whether it is wholly inside the window on the chart, and the height of its first line of text. */
  async function sightOf(page, selector) {
    const [frame, own, text] = await Promise.all(
      ['#chart', selector, `${selector} text`].map((each) => boxOf(page, each)),
    );
    const [left, top] = [own.x - frame.x, own.y - frame.y];
    const isInView = left >= 0 && top >= 0 && left + own.width <= frame.width && top + own.height <= frame.height;
    return { isInView, isReadable: text.height >= 9 };
  }
  const SEEN = { isInView: true, isReadable: true };

  it('opens a large chart on the scenario alone, and unfolds it', async () => {
    const { page, texts, trouble } = await open(large(), '-p', 'AG !stage0.task3');
    expect((await sightOf(page, '#chart svg')).isInView).toBe(true);
    expect(await sightOf(page, '.node.lit')).toEqual(SEEN);
    expect((await texts('.folded')).sort()).toEqual(['+ 4 states', '+ 60 states']);
    await page.click('.folded >> text=60');
    expect([await page.locator('.node.state, .cluster').count(), await page.isChecked('#fold')]).toEqual([70, false]);
    expect(trouble).toEqual([]);
  });

  it.each([true, false])('keeps each step in view and readable (folded: %s)', async (isFolded) => {
    const { page } = await open(large(), '-p', 'AG !stage2.task4');
    await page.setChecked('#fold', isFolded);
    for (let step = 1; step <= 22; step++) {
      await page.keyboard.press('ArrowRight');
      expect(await sightOf(page, '.node.lit')).toEqual(SEEN);
    }
  });

  it('pans by dragging, zooms about the pointer and by keys, and can be read when it is fitted', async () => {
    const { page } = await open(large(), '-p', 'AG !stage0.task3');
    await page.uncheck('#fold');
    const before = await boxOf(page, '.node.lit');
    const [x, y] = [before.x + before.width / 2, before.y + before.height / 2];
    await page.mouse.move(x, y);
    await page.mouse.down();
    await page.mouse.move(x + 50, y + 120, { steps: 4 });
    await page.mouse.up();
    await page.mouse.wheel(0, -200);
    await expect.poll(async () => (await boxOf(page, '.node.lit')).width / before.width).toBeGreaterThan(1.3);
    const after = await boxOf(page, '.node.lit');
    expect(Math.hypot(after.x + after.width / 2 - x - 50, after.y + after.height / 2 - y - 120)).toBeLessThan(2);
    await page.keyboard.press('-');
    expect((await boxOf(page, '.node.lit')).width / after.width).toBeCloseTo(0.8, 1);

    await page.keyboard.press('0');
    expect((await sightOf(page, '#chart svg')).isInView).toBe(true);
    const heights = await page.$$eval('#chart text', (texts) =>
      texts
        .filter((text) => getComputedStyle(text).visibility === 'visible')
        .map((text) => text.getBoundingClientRect().height),
    );
    expect([heights.length > 20, Math.min(...heights) > 9]).toEqual([true, true]);
  });

  it('finds what is folded away, and hides actions', async () => {
    const { page, texts } = await open(large(), '-p', 'AG !stage0.task3');
    await page.keyboard.press('/');
    await page.keyboard.type('stage5.task');
    await page.keyboard.press('Enter');
    expect([await texts('#found'), (await texts('.node.found')).length]).toEqual([['2 of 9: stage5.task1'], 9]);
    await page.fill('#search', 'next_6_3');
    expect(await sightOf(page, '.edge.found')).toEqual(SEEN);
    expect(await page.innerText('body')).toContain('saveTheDraft');
    await page.uncheck('#actions');
    expect(await page.innerText('body')).not.toContain('saveTheDraft');
  });

  it('has a link to each step', async () => {
    const { page, texts } = await open(large(), '-p', 'AG !stage0.task3', '-p', 'AG !stage0.task5');
    await page.click('aside >> text=task5');
    await page.click('article:visible >> text=NEXT_0_2');
    await expect.poll(() => texts('.node.lit > text:first-of-type')).toEqual(['task3']);
    await page.keyboard.press('ArrowRight');
    const address = page.url();
    await page.goto('about:blank');
    await page.goto(address);
    expect(await texts('article:visible h3 strong, .node.lit > text:first-of-type')).toEqual([
      'task4',
      'AG !stage0.task5',
    ]);
  });

  it('keeps markup as text when it folds and searches', async () => {
    const files = large((text) => `${text}"'></template></svg>${HOSTILE}`);
    const { page, texts, trouble } = await open(files);
    await page.fill('#search', '<img');
    await page.uncheck('#actions');
    expect((await texts('#found'))[0]).toContain(HOSTILE);
    expect([await page.locator('img').count(), trouble]).toEqual([0, []]);
  });

  it("lists a folder's machines from the worst to the clean, by file where they share a name", async () => {
    const chart = (states) => `import { createMachine } from 'xstate';
      export const machine = createMachine({ initial: 'a', states: ${states} });`;
    const { texts } = await open({
      'src/a.ts': chart("{ a: { type: 'final' } }"),
      'src/b.ts': chart("{ a: { on: { GO: 'b' } }, b: {} }"),
      'src/c.ts': chart("{ a: { type: 'final' }, island: {} }"),
    });
    expect(await texts('aside h2, aside .clean')).toEqual(['src/c.ts', 'src/b.ts', '✔src/a.ts']);
    expect(await texts('article:visible h3 strong')).toEqual(['unreachable-state']);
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
