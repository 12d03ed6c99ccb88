# Three identical clients, each of which enters only while none is in its critical section.
kind: network
components:
  a:
    initial: idle
    states: { idle: {}, waiting: {}, critical: {} }
    transitions:
      - { from: idle, event: ask_a, to: waiting }
      - { from: waiting, event: enter_a, guard: "!state(/critical/)", to: critical }
      - { from: critical, event: leave_a, to: idle }
  b:
    initial: idle
    states: { idle: {}, waiting: {}, critical: {} }
    transitions:
      - { from: idle, event: ask_b, to: waiting }
      - { from: waiting, event: enter_b, guard: "!state(/critical/)", to: critical }
      - { from: critical, event: leave_b, to: idle }
  c:
    initial: idle
    states: { idle: {}, waiting: {}, critical: {} }
    transitions:
      - { from: idle, event: ask_c, to: waiting }
      - { from: waiting, event: enter_c, guard: "!state(/critical/)", to: critical }
      - { from: critical, event: leave_c, to: idle }
