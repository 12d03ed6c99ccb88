# A door with a lock, after a change that lets it open while it is locked.
kind: mealy
initial: closed
states: { closed: {}, open: {}, locked: {} }
transitions:
  - { from: closed, event: OPEN, to: open }
  - { from: open, event: CLOSE, to: closed }
  - { from: closed, event: LOCK, to: locked }
  - { from: locked, event: UNLOCK, to: closed }
  - { from: locked, event: OPEN, to: open }
