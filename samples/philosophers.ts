// Thirty philosophers and their forks, as a network with about 3.5 × 10^16 states.
type Move = [from: string, event: string, to: string];

const automaton = (...moves: Move[]) => ({
  initial: moves[0]![0],
  states: Object.fromEntries(moves.map(([from]) => [from, {}])),
  transitions: moves.map(([from, event, to]) => ({ from, event, to })),
});

const philosopher = (i: number) =>
  automaton(
    ['thinking', `hungry${i}`, 'hungry'],
    ['hungry', `left${i}`, 'hasLeft'],
    ['hasLeft', `right${i}`, 'eating'],
    ['eating', `done${i}`, 'thinking'],
  );

const fork = (left: number, right: number) =>
  automaton(
    ['free', `left${left}`, 'left'],
    ['left', `done${left}`, 'free'],
    ['free', `right${right}`, 'right'],
    ['right', `done${right}`, 'free'],
  );

export function philosophers(count: number) {
  const seats = [...Array(count).keys()];
  const components = [
    ...seats.map((i) => [`p${i}`, philosopher(i)]),
    ...seats.map((i) => [`fork${i}`, fork(i, (i + count - 1) % count)]),
  ];
  return { kind: 'network', name: 'philosophers', components: Object.fromEntries(components) };
}

export default philosophers(30);
