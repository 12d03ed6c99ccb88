// A chart of XState 4 is held as a config of XState 5, with a mark that it takes its steps the older way.

export interface Version4 {
  /** Whether all the assigns of a microstep come before its other actions. */
  assignsFirst: boolean;
}

/** A copy of the config has it too. */
const MARK = Symbol('XState 4');

export const markAsVersion4 = (config: object, how: Version4): void => void Object.assign(config, { [MARK]: how });

export const version4Of = ({ config }: { config: object }): Version4 | undefined => Reflect.get(config, MARK);
