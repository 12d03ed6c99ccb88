/** Runs in the page. It only shows, hides and marks what is there already, and never builds markup from text. */
export const SCRIPT = `
const SMALLEST_READABLE = 0.9;
const all = (selector, root = document) => [...root.querySelectorAll(selector)];
const words = (text) => (text ?? '').split(' ').filter(Boolean);
let article, chart, steps = [], position = 0;

function mark(drawing, parts, name) {
  for (const element of all('.' + name, drawing)) element.classList.remove(name);
  // One arrow may stand for several transitions, and is unused only if they all are.
  const own = (element) => [...element.classList].filter((each) => /^(state|transition)-/.test(each));
  const marked = all('g', drawing).filter((element) => own(element).length && own(element)[name === 'lit' ? 'some' : 'every']((each) => parts.includes(each)));
  for (const element of marked) element.classList.add(name);
  return marked;
}

function zoom(factor) {
  const svg = chart.querySelector('svg');
  if (!svg) return;
  const { width, height } = svg.viewBox.baseVal;
  const fit = Math.min((chart.clientWidth - 24) / width, (chart.clientHeight - 24) / height, 1.5);
  const scale = factor === undefined ? Math.max(fit, SMALLEST_READABLE) : factor ? (svg.clientWidth / width) * factor : fit;
  Object.assign(svg.style, { width: width * scale + 'px', height: height * scale + 'px' });
}

function bringIntoView(elements) {
  const target = elements.findLast((element) => element.matches('.edge')) ?? elements.find((element) => element.matches('.node'));
  if (!target) return;
  const [box, frame] = [(target.querySelector('polygon') ?? target).getBoundingClientRect(), chart.getBoundingClientRect()];
  chart.scrollBy((box.left + box.right - frame.left - frame.right) / 2, (box.top + box.bottom - frame.top - frame.bottom) / 2);
}

function showStep(index) {
  position = index;
  const step = steps[index];
  for (const each of steps) each.ariaCurrent = each === step ? 'step' : null;
  step?.scrollIntoView({ block: 'nearest' });
  bringIntoView(mark(chart, words((step ?? article).dataset.lit), 'lit'));
  const isLast = index >= steps.length - 1;
  const sources = new Set([...(isLast ? words(article.dataset.sources) : []), ...words(step?.dataset.sources)]);
  const templates = [...[...sources].map((id) => document.getElementById(id)), ...(step ? all('template', step) : [])];
  article.querySelector('.detail').replaceChildren(...templates.map((template) => template.content.cloneNode(true)));
}

function move(by) {
  const loopStart = steps.findIndex((step) => step.matches('[data-is-whole=true] .loop-start'));
  if (position + by === steps.length && loopStart > 0) showStep(loopStart);
  else showStep(Math.max(0, Math.min(steps.length - 1, position + by)));
}

function showItem() {
  const links = all('aside a');
  const first = ['fails', 'undecided', 'warning'].map((status) => links.find((each) => each.dataset.status === status)).find(Boolean);
  const link = links.find((each) => each.hash === location.hash) ?? first ?? links[0];
  if (!link) return;
  article = document.getElementById(link.hash.slice(1));
  for (const each of links) each.ariaCurrent = each === link ? 'page' : null;
  for (const each of all('section, article')) each.hidden = !each.contains(article);
  chart = article.parentElement.querySelector('.chart');
  steps = all('li', article);
  mark(chart, words(chart.dataset.unused), 'unused');
  if (!chart.querySelector('svg[style]')) zoom();
  showStep(0);
}

addEventListener('hashchange', showItem);
addEventListener('click', ({ target }) => {
  const button = target.closest('button');
  if (!button) return;
  if (button.dataset.move) move(Number(button.dataset.move));
  else if (button.dataset.zoom) zoom(Number(button.dataset.zoom));
  else if (button.id === 'theme') document.documentElement.classList.toggle('flipped');
  else showStep(steps.indexOf(button.parentElement));
});
addEventListener('keydown', (event) => {
  const by = { ArrowRight: 1, ArrowDown: 1, ArrowLeft: -1, ArrowUp: -1, Home: -Infinity, End: Infinity }[event.key];
  if (!by || !steps.length || event.altKey || event.metaKey || event.ctrlKey || event.target === chart) return;
  event.preventDefault();
  move(by);
});
showItem();
`;
