# yaml-language-server: $schema=../schema/model.json
#
# ABRO: emit O once both A and B have come, and start again on R. Each further signal is one more component,
# where a single automaton would double.
kind: network
components:
  a:
    initial: waiting
    states: { waiting: {}, seen: {} }
    transitions:
      - { from: waiting, event: A, guard: state(b.waiting), to: seen }
      - { from: waiting, event: A, guard: state(b.seen), actions: [O], to: seen }
      - { from: waiting, event: R, to: waiting }
      - { from: seen, event: R, to: waiting }
  b:
    initial: waiting
    states: { waiting: {}, seen: {} }
    transitions:
      - { from: waiting, event: B, guard: state(a.waiting), to: seen }
      - { from: waiting, event: B, guard: state(a.seen), actions: [O], to: seen }
      - { from: waiting, event: R, to: waiting }
      - { from: seen, event: R, to: waiting }
