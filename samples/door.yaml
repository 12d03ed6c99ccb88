# yaml-language-server: $schema=../schema/model.json
kind: mealy
initial: closed
inputs: [clear, locked]
states:
  closed: {}
  open: { entry: [light] }
transitions:
  - { from: closed, event: press, guard: "!locked", actions: [motor], to: open }
  - { from: open, event: press, guard: clear, actions: [motor], to: closed }
