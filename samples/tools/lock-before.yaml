# A door with a lock, as it should be.
kind: mealy
initial: closed
states: { closed: {}, open: {}, locked: {} }
transitions:
  - { from: closed, event: OPEN, to: open }
  - { from: open, event: CLOSE, to: closed }
  - { from: closed, event: LOCK, actions: [bolt], to: locked }
  - { from: locked, event: UNLOCK, to: closed }
