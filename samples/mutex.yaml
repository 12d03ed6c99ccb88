# Two clients and a lock. They never work together, but nothing says whose turn it is.
kind: network
components:
  a:
    kind: mealy
    initial: idle
    states: { idle: {}, waiting: {}, working: {} }
    transitions:
      - { from: idle, event: ASK_A, to: waiting }
      - { from: waiting, event: ENTER_A, to: working }
      - { from: working, event: LEAVE_A, to: idle }
  b:
    kind: mealy
    initial: idle
    states: { idle: {}, waiting: {}, working: {} }
    transitions:
      - { from: idle, event: ASK_B, to: waiting }
      - { from: waiting, event: ENTER_B, to: working }
      - { from: working, event: EXTEND_B, to: working }
      - { from: working, event: LEAVE_B, to: idle }
  lock:
    kind: mealy
    initial: free
    states: { free: {}, taken: {} }
    transitions:
      - { from: free, event: ENTER_A, to: taken }
      - { from: free, event: ENTER_B, to: taken }
      - { from: taken, event: LEAVE_A, to: free }
      - { from: taken, event: LEAVE_B, to: free }
