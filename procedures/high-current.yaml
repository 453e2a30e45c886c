format: 1
title: High current from a hand-set supply
steps:
  - do: shunt-resistance
    id: at-10a
    source: current-standard
    shunt: shunt-200a
    meter: dmm
    points: [10 A]
  - do: shunt-current
    title: Self-heating as a U-shaped term
    known_from: at-10a
    item: supply
    shunt: shunt-200a
    meter: dmm
    self_heating: u-shaped
    settle: 10 min
    points: [50 A, 100 A, 200 A]
  - do: shunt-current
    title: Self-heating corrected
    known_from: at-10a
    item: supply
    shunt: shunt-200a
    meter: dmm
    self_heating: correct
    settle: 10 min
    points: [150 A]
  - do: shunt-current
    title: AC, with the shunt's inductance and pick-up
    known_from: at-10a
    item: supply
    shunt: shunt-200a
    meter: dmm
    self_heating: u-shaped
    pickup: 0.1 %
    settle: 10 min
    points: [{nominal: 100 A, frequency: 65 Hz}]
