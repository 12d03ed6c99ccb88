# Any number of clients share one lock.
kind: network
components:
  client:
    copies: any
    initial: idle
    states: { idle: {}, waiting: {}, critical: {} }
    transitions:
      - { from: idle, event: ask, to: waiting }
      - { from: waiting, event: take, to: critical }
      - { from: critical, event: give, to: idle }
  lock:
    initial: free
    states: { free: {}, held: {} }
    transitions:
      - { from: free, event: take, to: held }
      - { from: held, event: give, to: free }
