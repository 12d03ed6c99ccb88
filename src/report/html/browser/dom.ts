export const all = <E extends Element = HTMLElement>(selector: string, root: ParentNode = document): E[] => [
  ...root.querySelectorAll<E>(selector),
];

export const byId = <E extends HTMLElement = HTMLElement>(id: string): E => document.getElementById(id) as E;

export const words = (text: string | undefined): string[] => text?.split(' ').filter(Boolean) ?? [];

export const copyOf = (template: HTMLTemplateElement): Node => template.content.cloneNode(true);

/** Whether a text has every word of a query. */
export const matches = (text: string, query: string): boolean =>
  words(query.toLowerCase()).every((word) => text.toLowerCase().includes(word));
