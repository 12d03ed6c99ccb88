import type { Observed } from '../automaton/model.js';
import { atomsOf, isActorKind, pathsOf } from '../logic/formula.js';
import type { Settings } from './settings.js';

export function observedBy({ properties, fairness, observers = {}, scheme }: Settings): Observed {
  const atoms = [...properties, ...fairness].flatMap(({ formula }) => atomsOf(formula));
  const names = (isOfKind: (kind: string) => boolean) => {
    const patterns = atoms.flatMap((atom) => (atom.kind === 'named' && isOfKind(atom.of) ? atom.pattern : []));
    return (name: string) => patterns.some((one) => (typeof one === 'string' ? one === name : one.test(name)));
  };
  return {
    fields: atoms.flatMap(pathsOf).map(({ path }) => String(path[0])),
    allActions:
      Object.keys(observers).length > 0 || (properties.length > 0 && scheme !== 'step' && scheme !== 'control'),
    action: names((kind) => kind === 'action'),
    event: names((kind) => kind === 'event' || kind === 'handled'),
    input: names((kind) => kind === 'input'),
    actor: names(isActorKind),
  };
}
