format: 1
title: Every method once
inspection: true
decision: ilac-g8
steps:
- do: ac-dc-transfer
  id: transfer
  item: calibrator
  meter: ac-standard
  points:
  - {nominal: 1 V, frequency: 1 kHz}
  - {nominal: 10 V, frequency: 1 kHz}
  readings: 2
- do: ivd-step-down
  known_from: transfer
  source: calibrator
  divider: ivd
  amplifier: preamp
  meter: dmm
  frequencies: [1 kHz]
  levels: [100 mV]
  settle: 10 s
  instability: {1 V: 2 µV, 100 mV: 4 µV, 10 mV: 7 µV, 1 mV: 10 µV}
  readings: 2
- do: ivd-step-down
  item: ac-standard
  source: calibrator
  divider: ivd
  amplifier: preamp
  meter: dmm
  frequencies: [1 kHz]
  levels: [100 mV]
  settle: 10 s
  instability: {1 V: 2 µV, 100 mV: 4 µV, 10 mV: 7 µV, 1 mV: 10 µV}
  readings: 2
- do: ivd-direct
  source: calibrator
  divider: ivd
  item: multimeter
  input: 1 V
  load: {resistance: 1 MΩ, capacitance: 250 pF}
  points:
  - {nominal: 100 mV, frequency: 1 kHz}
  readings: 2
- do: ivd-direct
  title: With the load effect found by doubling the load
  source: calibrator
  divider: ivd
  item: multimeter
  load_doubling: true
  points:
  - {nominal: 100 mV, frequency: 1 kHz}
  readings: 2
- do: substitution
  item: calibrator
  standard: zener
  meter: multimeter
  inputs: {item: front, standard: rear}
  linearity: 2 ppm
  points:
  - {nominal: 10 V, tolerance: 8 ppm + 4 µV}
  readings: 2
- do: substitution
  item: calibrator
  standard: resistor-10k
  meter: multimeter
  inputs: {item: front, standard: rear}
  linearity: 10 ppm
  points:
  - {nominal: 10 kΩ, tolerance: 15 ppm}
  readings: 2
- do: substitution
  title: 1 Ω, by its voltage drop
  item: calibrator
  standard: resistor-1
  current: {source: reference, level: 100 mA}
  meter: multimeter
  inputs: {item: front, standard: rear}
  linearity: 10 ppm
  settle: 30 s
  points:
  - {nominal: 1 Ω, tolerance: 110 ppm}
  readings: 2
- do: shunt-resistance
  id: dc
  transfer: true
  source: reference
  shunt: shunt-1a
  meter: ac-standard
  offset: reversal
  stability: 3 ppm
  points: [1 A]
  readings: 2
- do: shunt-current
  known_from: dc
  item: calibrator
  shunt: shunt-1a
  meter: ac-standard
  points:
  - {nominal: 1 A, frequency: 1 kHz, tolerance: 300 ppm + 40 µA}
  readings: 2
- do: shunt-resistance
  id: at-10a
  source: current-standard
  shunt: shunt-200a
  meter: dmm
  points: [10 A]
  readings: 2
- do: shunt-current
  title: Self-heating as a U-shaped term
  known_from: at-10a
  item: supply
  shunt: shunt-200a
  meter: dmm
  self_heating: u-shaped
  settle: 10 min
  points: [50 A]
  readings: 2
- do: shunt-current
  title: Self-heating corrected
  known_from: at-10a
  item: supply
  shunt: shunt-200a
  meter: dmm
  self_heating: correct
  settle: 10 min
  points: [150 A]
  readings: 2
- do: shunt-current
  title: AC, with the shunt's inductance and pick-up
  known_from: at-10a
  item: supply
  shunt: shunt-200a
  meter: dmm
  self_heating: u-shaped
  pickup: 0.1 %
  settle: 10 min
  points:
  - {nominal: 100 A, frequency: 65 Hz}
  readings: 2
- do: shunt-current
  title: Read over the bus
  item: multimeter
  source: calibrator
  shunt: shunt-1a
  meter: dmm
  points:
  - {nominal: 1 A, tolerance: 200 ppm}
  readings: 2
- do: shunt-current
  title: Read by eye
  item: handheld
  source: calibrator
  shunt: shunt-1a
  meter: dmm
  points:
  - {nominal: 1 A, tolerance: 0.1 % + 0.5 mA}
  readings: 2
- do: transducer-current
  title: Detailed budget
  item: supply
  transducer: transducer
  meter: dmm
  points: [150 A]
  readings: 2
- do: transducer-current
  title: Budget from the specification
  budget: specification
  item: supply
  transducer: transducer
  meter: dmm
  points: [120 A]
  readings: 2
- do: transducer-ratio
  id: ratio
  source: current-standard
  transducer: transducer
  meter: dmm
  lock_range: 150 A
  points: [10 A]
  readings: 2
- do: transducer-current
  title: Calibrated in situ
  budget: in-situ
  known_from: ratio
  item: supply
  transducer: transducer
  meter: dmm
  lock_range: 150 A
  meter_linearity: 20 ppm
  points: [100 A]
  readings: 2
- do: leakage-current
  item: tester
  standard: decade
  tolerance: 2 % + 5 µA
  points: [0.5 mA]
  readings: 2
- do: connect
  join:
  - [reference, dmm]
  wiring: Low-EMF leads, with the guard joined to LO at the calibrator.
- {do: acal, meter: dmm}
- {do: set, source: reference, level: 0 V}
- {do: zero, meter: dmm, level: 100 mV}
- do: repeat
  points: [100 mV]
  steps:
  - {do: set, id: applied, source: reference}
  - {do: measure, id: shown, meter: dmm}
  - do: compute
    model: applied + emf
    inputs:
      emf: {value: 0 V, half_width: 0.2 µV}
    setting: shown
    tolerance: specification
- {do: standby}
