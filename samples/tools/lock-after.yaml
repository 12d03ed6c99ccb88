# A door with a lock, after a change that lets the bolt shoot while it is open.
kind: mealy
initial: closed
states: { closed: {}, open: {}, locked: {} }
transitions:
  - { from: closed, event: OPEN, to: open }
  - { from: open, event: CLOSE, to: closed }
  - { from: closed, event: LOCK, actions: [bolt], to: locked }
  - { from: locked, event: UNLOCK, to: closed }
  - { from: open, event: LOCK, actions: [bolt], to: open }
