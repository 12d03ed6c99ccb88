// A chart of XState 4 is held as a config of XState 5, with a mark that it takes its steps the older way.

export interface Version4 {
  /** Whether all the assigns of a microstep come before its other actions. */
  assignsFirst: boolean;
}

const marks = new WeakMap<object, Version4>();

export const markAsVersion4 = (config: object, how: Version4): void => void marks.set(config, how);

export const version4Of = ({ config }: { config: object }): Version4 | undefined => marks.get(config);
