import { all, byId, matches } from './dom.js';

/** Finds the states and transitions of a machine by their words. Enter goes from one to the next. */
export class Search {
  readonly input = byId<HTMLInputElement>('search');
  private readonly caption = byId('found');
  private entries: HTMLElement[] = [];
  private found: HTMLElement[] = [];
  private position = 0;

  /** `onChange` gets the part to go to, if there is one. */
  constructor(private readonly onChange: (part: string | undefined) => void) {
    this.input.addEventListener('input', () => this.find());
    this.input.addEventListener('keydown', ({ key, shiftKey }) => {
      if (key === 'Enter') this.goTo(this.position + (shiftKey ? -1 : 1));
      if (key !== 'Escape') return;
      this.input.value = '';
      this.input.blur();
      this.find();
    });
  }

  get parts(): string[] {
    return this.found.map(({ dataset }) => dataset.part!);
  }

  /** Starts afresh, on the index of a machine. */
  reset(index: HTMLTemplateElement): void {
    this.entries = all('i', index.content);
    this.found = [];
    this.input.value = '';
    this.caption.hidden = true;
  }

  private find(): void {
    const query = this.input.value.trim();
    const isState = ({ dataset }: HTMLElement) => dataset.part!.startsWith('state');
    // An arrow is not found by the name of the state that it leaves.
    const wordsOf = (entry: HTMLElement) => `${isState(entry) ? entry.textContent : ''} ${entry.dataset.words}`;
    const isExact = (entry: HTMLElement) =>
      Number(`.${entry.textContent}`.toLowerCase().endsWith(`.${query.toLowerCase()}`));
    this.found = this.entries
      .filter((entry) => query && matches(wordsOf(entry), query))
      .sort((a, b) => isExact(b) - isExact(a));
    this.caption.hidden = !query;
    this.goTo(0);
  }

  private goTo(position: number): void {
    const { length } = this.found;
    this.position = length && (position + length) % length;
    const entry = this.found[this.position];
    this.caption.textContent = entry ? `${this.position + 1} of ${length}: ${entry.textContent}` : 'Nothing found';
    this.onChange(entry?.dataset.part);
  }
}
