import { plural } from '../../automaton/words.js';
import type { Cover, UncoveredTransition } from '../../tools/cover/cover-model.js';
import { scenarioLines } from '../scenario-text.js';
import { inert, type Palette, palette, showSource } from '../terminal-text.js';
import { caveatBlocks } from '../text.js';

const HEADINGS: Record<UncoveredTransition['reason'], string> = {
  dead: 'Never taken, though their state is reached:',
  unreachable: 'In states that no run reaches:',
  unexplored: 'Not seen to fire in the part that was explored:',
};

function uncoveredLine({ from, to, event, label, guard, source }: UncoveredTransition, { dim }: Palette): string {
  const cells = [from || '(root)', `${label ?? event}${guard ? ` [${guard}]` : ''}`, to === from ? '' : `→ ${to}`];
  return `  ${[...cells.map(inert), dim(showSource(source))].filter(Boolean).join('  ')}`;
}

function conclusion({ scenarios, uncovered, transitions, complete }: Cover, { green, yellow }: Palette): string {
  const steps = scenarios.reduce((sum, scenario) => sum + scenario.steps.length, 0);
  const whole = plural(transitions, 'transition');
  const share = `${transitions - uncovered.length} of ${whole}`;
  const fired = `${plural(scenarios.length, 'scenario')}, with ${plural(steps, 'step')} in all, ${scenarios.length === 1 ? 'fires' : 'fire'} ${share}.`;
  if (!complete) return `${yellow('?')} ${fired} Not every state was explored, so more may fire.`;
  return `${green('✔')} ${fired}${uncovered.length ? ' No other can fire.' : ''}`;
}

export function coverText(cover: Cover, colour: boolean, width: number): string {
  const paint = palette(colour);
  const { name, file, notices, scenarios, uncovered, unknowns } = cover;
  const indent = (lines: readonly string[]) => lines.map((line) => `  ${line}`);
  const isAssumed = scenarios.some(({ assumed }) => assumed);
  const blocks = [
    [
      `${paint.bold(inert(name))}  ${paint.dim(inert(file ?? ''))}`.trimEnd(),
      ...indent(notices.map((notice) => paint.yellow(inert(notice)))),
    ],
    ...scenarios.map((scenario, i) => [
      `${paint.bold(`Scenario ${i + 1}`)}${scenario.assumed ? paint.yellow('  (assumed)') : ''}`,
      ...indent(scenarioLines(scenario, paint, { width: width - 2, isWhole: true })),
    ]),
    ...Object.entries(HEADINGS).flatMap(([reason, heading]) => {
      const lines = uncovered.filter((each) => each.reason === reason).map((each) => uncoveredLine(each, paint));
      return lines.length ? [[paint.yellow(heading), ...lines]] : [];
    }),
    // What is taken for granted bears only on what is said never to fire.
    ...caveatBlocks(
      { unknowns: isAssumed ? unknowns : [], assumptions: uncovered.length ? cover.assumptions : [] },
      paint,
    ),
    [conclusion(cover, paint)],
  ];
  return `${blocks.map((lines) => lines.join('\n')).join('\n\n')}\n`;
}
