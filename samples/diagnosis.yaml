# An invented course of an illness. Two tests disagree about the infection, and nobody looked for it at first.
kind: kripke
logic: four-valued
initial: [admitted]
props: [fever, infection, treated]
states:
  admitted: [fever, "!treated"]
  tested: [fever, infection, "!infection", "!treated"]
  medicated: [fever, infection, treated]
  observed: [fever, "!fever", "!treated"]
  discharged: ["!fever", "!infection"]
transitions:
  - [admitted, tested]
  - [tested, medicated]
  - [tested, observed]
  - [medicated, discharged]
  - [observed, discharged]
  - [discharged, discharged]
