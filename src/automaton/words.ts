export const formatCount = (count: number | bigint | string): string => String(count).replace(/\B(?=(\d{3})+$)/g, ',');

export const plural = (count: number | string, noun: string, nouns = `${noun}s`): string =>
  `${formatCount(count)} ${count === 1 ? noun : nouns}`;

export const shorten = (text: string, most: number): string =>
  [...text].length > most ? `${[...text].slice(0, most - 1).join('')}…` : text;
