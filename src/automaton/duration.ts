/** Milliseconds in each unit, largest first. */
export const TIME_UNITS = { h: 3_600_000, m: 60_000, s: 1000, ms: 1 } as const;

const LONGEST = 2 ** 40;

/** The milliseconds in text such as `30s` or `1.5m`, if they are a whole number. */
export function parseDuration(text: string): number | undefined {
  const [, digits, unit] = /^(\d{1,15}(?:\.\d{1,9})?)(h|m|s|ms)$/.exec(text) ?? [];
  const exact = Number(digits) * TIME_UNITS[unit as keyof typeof TIME_UNITS];
  const whole = Math.round(exact);
  return Math.abs(exact - whole) < 1e-6 && whole <= LONGEST ? whole : undefined;
}

/** As a formula has it: `30s`, `1500ms`. */
export function printDuration(milliseconds: number): string {
  const [unit, size] = Object.entries(TIME_UNITS).find(([, each]) => milliseconds % each === 0 && milliseconds > 0) ?? [
    'ms',
    1,
  ];
  return `${milliseconds / size}${unit}`;
}

/** As a sentence has it: `500 ms`, `16.001 s`, `30 min`. */
export function durationInWords(milliseconds: number): string {
  if (milliseconds < TIME_UNITS.s) return `${milliseconds} ms`;
  if (milliseconds % TIME_UNITS.h === 0) return `${milliseconds / TIME_UNITS.h} h`;
  const isMinutes = milliseconds % TIME_UNITS.m === 0 && milliseconds > TIME_UNITS.m;
  return isMinutes ? `${milliseconds / TIME_UNITS.m} min` : `${milliseconds / TIME_UNITS.s} s`;
}
