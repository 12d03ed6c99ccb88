// Runs in the page. It only shows, hides and marks what is there already, and never builds markup from text.
import { all, byId, copyOf, matches, words } from './dom.js';
import { Picture, partsOf } from './picture.js';
import { Search } from './search.js';

const ZOOM = 1.25;
const PAN = 80;

const [fold, actions] = [byId<HTMLInputElement>('fold'), byId<HTMLInputElement>('actions')];
const links = all<HTMLAnchorElement>('aside a');
const picture = new Picture();
const { viewport } = picture;
const search = new Search(showFound);

let article: HTMLElement;
let steps: HTMLElement[] = [];
let position = 0;

const machine = () => article.parentElement!;

/** Draws the article's chart as the switches say, with these parts, or else the step, in view. */
function draw(focus?: string[], isAfresh = false): void {
  const step = steps[position];
  const ids = words((fold.checked && article.dataset.folded) || machine().dataset.whole);
  const isNew = picture.show(ids[actions.checked ? 0 : 1]!);
  picture.mark(words(machine().dataset.unused), 'unused', 'every');
  picture.mark(words(article.dataset.subject), 'subject');
  picture.mark(words(step?.dataset.lit), 'lit');
  picture.mark(
    steps.flatMap(({ dataset }) => words(dataset.lit)),
    'route',
  );
  picture.mark(search.parts, 'found');
  const own = step?.dataset.focus || step?.dataset.lit || article.dataset.subject;
  const landmarks = picture.landmarks(focus ?? words(own));
  if (isNew || isAfresh) viewport.open(landmarks);
  else if (focus) viewport.closeIn(landmarks);
  else viewport.follow(landmarks);
}

function showFound(part: string | undefined): void {
  if (part !== undefined && !picture.has(part)) fold.checked = false;
  draw(part === undefined ? [] : [part]);
}

function showStep(index: number, isAfresh = false): void {
  position = Math.max(0, Math.min(steps.length - 1, index));
  const step = steps[position];
  for (const each of steps) each.ariaCurrent = each === step ? 'step' : null;
  const isLast = position >= steps.length - 1;
  const sources = new Set([...words(step?.dataset.sources), ...(isLast ? words(article.dataset.sources) : [])]);
  const templates = [
    ...[...sources].map((id) => byId<HTMLTemplateElement>(id)),
    ...(step ? all<HTMLTemplateElement>('template', step) : []),
  ];
  article.querySelector('.detail')!.replaceChildren(...templates.map(copyOf));
  // On a narrow screen the steps are below the chart, and scrolling to them would take it away.
  const story = step?.closest('.story');
  if (story && story.scrollHeight > story.clientHeight) step!.scrollIntoView({ block: 'nearest' });
  draw(undefined, isAfresh);
}

/** From the last step of a loop, the next is its first. The address follows, so that it can be shared. */
function move(by: number): void {
  const loopStart = steps.findIndex((step) => step.matches('[data-is-whole=true] .loop-start'));
  showStep(position + by === steps.length && loopStart > 0 ? loopStart : position + by);
  history.replaceState(null, '', `#${article.id}/${position}`);
}

/** `#item-0-1/3` is step 3 of the second entry of the first machine. With no such entry, the worst is shown. */
function showAddress(): void {
  const [hash, step] = location.hash.split('/');
  const worst = ['fails', 'undecided', 'warning'].map((status) =>
    links.find(({ dataset }) => dataset.status === status),
  );
  const link = [links.find((each) => each.hash === hash), ...worst, links[0]].find(Boolean);
  if (!link) return;
  const isAnother = link.hash.slice(1) !== article?.id;
  if (isAnother) {
    article = byId(link.hash.slice(1));
    steps = all('li', article);
    for (const each of links) each.ariaCurrent = each === link ? 'page' : null;
    for (const each of all('section, article')) each.hidden = !each.contains(article);
    byId('fold-label').hidden = !article.dataset.folded;
    fold.checked = true;
    search.reset(machine().querySelector('template')!);
    link.scrollIntoView({ block: 'nearest' });
  }
  showStep(Math.floor(Number(step)) || 0, isAnother);
}

function filterList(query: string): void {
  for (const group of all('aside .machine')) {
    const title = group.querySelector('h2')?.textContent ?? '';
    const own = all('a', group);
    for (const link of own) link.hidden = !matches(`${title} ${link.textContent}`, query);
    group.hidden = own.every(({ hidden }) => hidden) && !matches(title, query);
  }
}

const DIRECTIONS: Record<string, [number, number]> = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowUp: [0, -1],
  ArrowDown: [0, 1],
};

/** What each key does, and the id of the button that does the same. */
const COMMANDS: { keys: string[]; button?: string; run(): void }[] = [
  { keys: ['+', '='], button: 'zoom-in', run: () => viewport.zoomBy(ZOOM) },
  { keys: ['-', '_'], button: 'zoom-out', run: () => viewport.zoomBy(1 / ZOOM) },
  { keys: ['0'], button: 'fit', run: () => viewport.fit() },
  { keys: ['/'], run: () => search.input.select() },
  { keys: ['Home'], run: () => move(-Infinity) },
  { keys: ['End'], run: () => move(Infinity) },
  { keys: [], button: 'theme', run: () => document.documentElement.classList.toggle('flipped') },
];

addEventListener('keydown', (event) => {
  if (event.altKey || event.metaKey || event.ctrlKey || (event.target as Element).matches('[type=search]')) return;
  const [command, direction] = [COMMANDS.find(({ keys }) => keys.includes(event.key)), DIRECTIONS[event.key]];
  if (command) command.run();
  else if (!direction) return;
  else if (event.shiftKey || steps.length < 2) viewport.panBy(-PAN * direction[0], -PAN * direction[1]);
  else move(direction[0] + direction[1]);
  event.preventDefault();
});
for (const { button, run } of COMMANDS) if (button) byId(button).addEventListener('click', run);
for (const button of all('[data-move]')) button.addEventListener('click', () => move(Number(button.dataset.move)));
picture.frame.addEventListener('click', ({ target }) => {
  const folded = (target as Element).closest('.folded');
  if (!folded || viewport.wasDragged) return;
  fold.checked = false;
  draw(partsOf(folded));
});
fold.addEventListener('change', () => draw());
actions.addEventListener('change', () => {
  document.body.classList.toggle('no-actions', !actions.checked);
  draw();
});
document
  .getElementById('filter')
  ?.addEventListener('input', ({ target }) => filterList((target as HTMLInputElement).value));
addEventListener('hashchange', showAddress);
addEventListener('resize', () => links.length > 0 && draw(undefined, true));
all('main')[0]!.hidden = links.length === 0;
showAddress();
