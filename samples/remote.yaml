# yaml-language-server: $schema=../schema/model.json
#
# A remote control that learns its codes from another one, in the manner of the example in Velder's thesis (2006).
# The thesis's own figure was not available, so this automaton is our reconstruction and not the original.
kind: mealy
initial: off
inputs: [reset, valid]
states:
  off: {}
  learning:
    entry: [lampOn]
    nested:
      initial: choosing
      states:
        choosing: {}
        listening: { entry: [openReceiver] }
        repeating: {}
      transitions:
        - { from: choosing, event: key, to: listening }
        - { from: listening, event: signal, guard: valid, actions: [remember], to: repeating }
        - { from: listening, event: signal, guard: "!valid", actions: [beep], to: listening }
        - { from: repeating, event: signal, guard: valid, actions: [store], to: choosing }
        - { from: repeating, event: signal, guard: "!valid", actions: [beep], to: listening }
  message: { entry: [showReady] }
  working: {}
transitions:
  - { from: off, event: power, actions: [init], to: learning }
  - { from: learning, event: done, actions: [lampOff], to: message }
  - { from: message, event: key, to: working }
  - { from: working, event: key, guard: "!reset", actions: [send], to: working }
  - { from: working, event: key, guard: reset, actions: [erase, init], to: learning }
  - { from: working, event: power, to: off }
