# Every key of every file stands here at least once, where it has an effect. To cover a new key, add it to a scene.
# A scene is a procedure's keys, and perhaps its `job`, more of a `bench`, or a `budget` file in place of all these.
# Its bench has those of the `parts` that it names.
parts:
  cal: {driver: fluke-57x0, resource: "GPIB0::4::INSTR", limits: {voltage: 220 V}}
  ref:
    driver: fluke-57x0
    resource: GPIB0::5::INSTR
    drift: {per_year: 2 ppm, within: 1 ppm}
    budget: {leads: {U: 1 ppm, k: 3, dof: 5}, noise: {u: 0.5 ppm}, hum: {half_width: 1 ppm, distribution: u-shaped}}
    certificate:
      <<: &issued {number: C-1, date: 2025-01-15}
      due: 2099-01-15
      laboratory: Reference Laboratory
      points:
        - {nominal: 1 V, value: 1.000002 V, U: 2 ppm, k: 2.3, probability: 95 %}
        - {nominal: -1 V, value: -1.000001 V, U: 2 ppm, dof: 8}
        - {nominal: 1 V, frequency: 1 kHz, value: 1.00002 V, U: 20 ppm}
        - {nominal: 10 V, frequency: 1 kHz, value: 10.0001 V, U: 20 ppm}
        - {nominal: 100 mV, frequency: 1 kHz, value: 100.001 mV, U: 20 ppm}
        - {nominal: 1 A, value: 1.00001 A, U: 20 ppm}
  dmm: {driver: keysight-3458a, resource: "GPIB0::22::INSTR", options: {nplc: 20}}
  dvm:
    driver: keysight-3458a
    resource: GPIB0::23::INSTR
    repeatability: 2 ppm
    specification:
      title: Made up
      source: Made up
      confidence: 99 %
      rows:
        - {range: 1 V, up_to: 1.2 V, limit: 8 ppm + 1 ppm of range, squared: [1 ppm, 1 V], nulled: true}
        - {range: 1 V, down_to: 1.1 V, up_to: 1.2 V, limit: 1 ppm}
        - {range: 1 V, up_to: 1.2 V, frequency: [40 Hz, 1 kHz], limit: 90 ppm}
        - {range: 1 mA, up_to: 1.2 mA, limit: 30 ppm}
        - {range: 100 Ω, up_to: 120 Ω, wires: 4, limit: 20 ppm}
        - {range: 100 Ω, up_to: 120 Ω, wires: 2, limit: 10 ppm}
  two-inputs: {driver: fluke-8508a, resource: "GPIB0::6::INSTR"}
  thermal:
    driver: fluke-5790
    resource: GPIB0::16::INSTR
    certificate: {<<: *issued, points: [{nominal: 1 V, frequency: 1 kHz, ac_dc: 5 ppm, U: 6 ppm, range: 7 V},
                                        {nominal: 1.01 V, frequency: 1 kHz, ac_dc: 4 ppm, U: 6 ppm},
                                        {nominal: 0.8 V, frequency: 1 kHz, ac_dc: 4 ppm, U: 6 ppm}]}
  handheld: {driver: manual, resolution: 1 µA}
  voltmeter:
    driver: manual
    input_resistance: {value: 1 MΩ, half_width: 10 kΩ}
    input_capacitance: 100 pF
    specification:
      title: Made up
      source: Made up
      rows: [{range: 200 mV, frequency: [40 Hz, 1 kHz], resolution: 1 µV, limit: 0.1 %}]
  supply: {driver: manual, resolution: 1 mA}
  decade:
    driver: manual
    certificate: {<<: *issued, points: [{nominal: 228 kΩ, value: 228.04 kΩ, U: 0.2 %}, {nominal: 229 kΩ, value: 229 kΩ, U: 0.2 %}]}
  ivd:
    driver: tegam-prt73
    resource: GPIB0::7::INSTR
    input_resistance: {readings: [99 kΩ, 101 kΩ]}
    output_resistance: 3 Ω
    output_inductance: 60 µH
    output_impedances: [{ratio: 0.1, resistance: 5 Ω, inductance: 90 µH}]
    certificate:
      <<: *issued
      points:
        - {nominal: 0.1, frequency: 1 kHz, in_phase: 3e-7, quadrature: 8e-6, U: 4e-7}
        - {nominal: 0.01, frequency: 1 kHz, in_phase: 2e-7, U: 4e-7}
  amp: {driver: srs-sr560, resource: "ASRL1::INSTR"}
  multi: {driver: fluke-55xx, resource: "GPIB0::3::INSTR", specification: fluke-5520a, limits: {current: 20 A}, certificate: *issued}
  coil: {kind: coil, nominal: 50, budget: {coupling: 0.5 %}, limits: {duty: {above: 11 A, at_most: 2 min, rest: 8 min}}}
  mux: {driver: keysight-34970a, resource: "GPIB0::9::INSTR"}
  zener:
    kind: voltage-reference
    certificate: {<<: *issued, points: [{nominal: 10 V, value: 9.99997 V, U: 3 µV}, {nominal: 1.018 V, value: 1.01815 V, U: 1 µV}]}
  cell: {kind: voltage-reference, nominal: 10 V, outputs: [1.018 V]}
  ohm: {kind: resistor, certificate: {<<: *issued, points: [{nominal: 1 Ω, value: 0.99998 Ω, U: 4 ppm}]}}
  hundred: {kind: resistor, nominal: 100 Ω}
  shunt-1a:
    kind: shunt
    inductance: 10 nH
    limits: {temperature_rise: 30 K}
    temperature: {reference: 22 °C, coefficient: 3 ppm/K, within: 1 ppm/K}
    heating: [{current: 0.5 A, rise: 6 K, resistance: 0.80001 Ω}, {current: 1 A, rise: 24 K, resistance: 0.80006 Ω}]
    certificate:
      <<: *issued
      points:
        - {nominal: 0.8 Ω, current: 0.5 A, value: 0.80005 Ω, U: 10 ppm}
        - {nominal: 0.8 Ω, frequency: 1 kHz, ac_dc: -6 ppm, U: 12 ppm}
  bathed:
    kind: shunt
    nominal: 0.8 Ω
    temperature: {baths: [{temperature: 25 °C, drop: 10.0045 mV}, {temperature: 70 °C, drop: 10.0015 mV}]}
    heating: [{current: 1 A, rise: 4 K}]
  dcct:
    kind: transducer
    full_scale: 60 A
    terms: {temperature: 2 ppm, linearity: 3 ppm, offset: 3 ppm of range, drift: 0.5 ppm, frequency: 0.2 %,
            specification: 30 ppm, field_dc: 20 ppm, field_ac: 500 ppm}
    certificate: {<<: *issued, points: [{nominal: 1000, value: 1000.02, U: 10 ppm}]}
  clamp: {kind: transducer, secondary: V, full_scale: 60 A, certificate: {<<: *issued, points: [{nominal: 10, value: 10.001, U: 10 ppm}]},
          terms: {frequency: 0.2 %, field_ac: 500 ppm}}

# Values to try where a key is not stated, or where leaving it out or raising it by 2 % would show nothing.
others:
  Equipment.limits: [{voltage: 1 nV, current: 1 pA}]
  Equipment.temperature: [{coefficient: 4 ppm/K}]
  Limits.voltage: [0.5 V]
  Limits.current: [0.5 A]
  Limits.frequency: [[10 Hz, 20 Hz]]
  Limits.volts_per_hertz: [1e-6]
  Certificate.due: [2025-02-15]
  InstrumentEntry.resolution: [0.07 V, 0.07 A, 700 Ω]
  Equipment.output_resistance: [1 MΩ]
  StandardEntry.full_scale: [1 pA]
  StandardEntry.outputs: [[1.03 V, 1.0179 V]]
  MethodKeys.settle: [77 s]
  Substitution.agree_within: [0.001 ppm]
  Substitution.rounds: [1]
  TransducerMethod.lock_range: [50 A]
  DirectComparison.four_wire: [true, false]
  DirectComparison.nulled: [true, false]
  DirectComparison.item_is: [meter, source]
  Readings.target: [1 %]
  FileModel.format: [2]
  Capability.frequency: [[1 kHz, 2 kHz]]
  Item.serial: ["124"]
  SpecificationRow.wires: [2, 4]
  HiddenError.nominal: [1 A]
  Standby.source: [mux]
  AtLevel.level: [0.9 V]
  Fault.at: [10000]
  Specification.interval: [99 years]
  Specification.humidity: [90 %]
  Specification.steady: [9 K]
  Practice.steady: [9 K]
  OutputResistance.below: [1 mV]
  CertificatePoint.date: [2024-01-15]
  CertificatePoint.wires: [4]
  CertificatePoint.side: [source, measure]
  DirectComparison.lcomp: [true, false]
  SpecificationRow.side: [source]
  Duty.above: [19.5 A]
  Duty.at_most: [1 s]
  SpecificationRow.signal: [[0.1 V, 0.2 V]]

scenes:
  certificate:  # what a report prints
    title: A title
    number: P-7
    revision: B
    not_tested: [Capacitance]
    warm_up: 1 min
    inspection: true
    coverage: {k: 2.5}
    decision: {rule: guard-band, r: 0.8}
    steps:
      - {do: substitution, title: Volts, item: cal, standard: ref, meter: dmm, readings: {count: 2}, wiring: Twisted leads,
         points: [{nominal: 1 V, tolerance: {within: 20 ppm}}]}
    bench:
      format: 1
      name: Bench 2
      laboratory: {name: A Laboratory, address: 1 A Street, contact: A. Person, country: DE, accreditation: D-K-1,
                   language: de, budgets: true}
      cmc: [{levels: [1 V, 10 V], frequency: [0 Hz, 1 Hz], U: 9 ppm}]
      instruments:
        cal: {description: A calibrator, model: 5720A, serial: "123"}
        ref: {description: A standard, model: 5730A, serial: "456"}
    job:
      certificate: C-7
      replaces: C-6
      reason: A slip
      issued: 2099-01-01
      customer: {name: A Customer}
      order: O-1
      remarks: Cleaned
      due: 2099-06-01
      state: as-left
      operator: An Operator
      authorised_by: A Signer
      ambient: {temperature: 24 °C, within: 1 K, humidity: 45 %}
      item: {description: Its calibrator, manufacturer: A Maker, model: 5700A, serial: "123", asset: A-1,
             condition: Dusty, received: 2025-01-01}

  step-down:
    steps:
      - {do: ivd-step-down, source: ref, divider: ivd, amplifier: amp, meter: dmm, frequencies: [1 kHz], levels: [100 mV],
         readings: 2, settle: 1 s, resolution: 10 µV, tolerance: 1 %, terms: {other: 1 ppm},
         instability: {1 V: 2 µV}, amplifier_loading: 1 ppm, open_circuit: true}
  step-down-of-a-meter:
    steps:
      - {do: ivd-step-down, item: two-inputs, source: ref, divider: ivd, amplifier: amp, meter: dmm, frequencies: [1 kHz],
         levels: [{nominal: 100 mV, tolerance: 1 %, range: 2 V, resolution: 10 µV}], readings: 2}
  ac-dc:
    steps:
      - {do: ac-dc-transfer, item: cal, standard: ref, meter: thermal, readings: 2, points: [{nominal: 1 V, frequency: 1 kHz}]}
  divider:
    steps:
      - {do: ivd-direct, source: ref, divider: ivd, item: voltmeter, readings: 2, noise: 10 nV, earth_loops: 10 nV,
         stray_fields: 10 nV, contacts: 1 ppm, other_frequency: 0.1 ppm, points: [{nominal: 100 mV, frequency: 400 Hz}],
         input_meter: dvm}
  divider-at-millivolts:
    steps:
      - {do: ivd-direct, source: ref, divider: ivd, item: dmm, input: 100 mV, readings: 2,
         load: {resistance: 1 MΩ, capacitance: 250 pF}, points: [{nominal: 1 mV, frequency: 1 kHz}]}
  divider-with-doubled-load:
    steps:
      - {do: ivd-direct, source: ref, divider: ivd, item: dmm, load_doubling: true, readings: 2,
         points: [{nominal: 100 mV, frequency: 1 kHz}]}
  adjustable-standard:
    coverage: {probability: 99 %}
    steps:
      - {do: substitution, item: cal, standard: ref, meter: dmm, agree_within: 1 ppm, rounding: independent, readings: 2,
         switch: {instrument: mux, item: 101, standard: 102, emf: 1 µV},
         points: [{nominal: -1 V, tolerance: {lower: -5 ppm, upper: 9 ppm}}]}
  fixed-standard:
    steps:
      - {do: substitution, item: cell, standard: zener, meter: two-inputs, inputs: {item: front, standard: rear},
         linearity: 2 ppm, readings: 2, points: [{nominal: 1.018 V}]}
  voltage-drops:
    steps:
      - {do: substitution, item: cal, standard: ohm, meter: dmm, current: {source: supply, level: 100 mA}, readings: 2,
         points: [{nominal: 1 Ω}]}
  resistors:
    steps:
      - {do: substitution, item: cal, standard: ohm, meter: dmm, four_wire: false, readings: 2, points: [{nominal: 1 Ω}]}
  shunt:
    steps:
      - {do: shunt-current, item: cal, shunt: shunt-1a, meter: dvm, offset: reversal, self_heating: u-shaped, leakage: 1 ppm,
         switch: {instrument: mux, forward: 101, reversed: 102}, readings: 2, points: [{nominal: 1 A}]}
    job: {ambient: {temperature: 24 °C}}
  ammeter:
    steps:
      - {do: shunt-current, item: handheld, source: cal, shunt: shunt-1a, meter: dvm, pickup: 10 ppm, readings: 2,
         points: [{nominal: 1 A, frequency: 1 kHz}]}
  shunt-measured-first:
    steps:
      - {do: shunt-resistance, id: first, source: ref, shunt: bathed, meter: dvm, stability: 1 ppm, readings: 2,
         points: [{nominal: 1 A}]}
      - {do: shunt-current, known_from: first, item: supply, shunt: bathed, meter: dvm, readings: 2,
         points: [0.5 A]}
  shunt-transfer:
    steps:
      - {do: shunt-resistance, id: first, transfer: true, source: ref, shunt: shunt-1a, meter: thermal, offset: reversal,
         readings: 2, points: [{nominal: 1 A}]}
      - {do: shunt-current, known_from: first, item: cal, shunt: shunt-1a, meter: thermal, readings: 2,
         points: [{nominal: 1 A, frequency: 1 kHz}]}
  transducer:
    steps:
      - {do: transducer-current, item: supply, transducer: dcct, meter: dvm, readings: 2, points: [{nominal: 1 A}]}
  transducer-by-specification:
    steps:
      - {do: transducer-current, budget: specification, item: supply, transducer: dcct, meter: dvm, readings: 2, points: [1 A]}
  transducer-at-ac:
    steps:
      - {do: transducer-current, item: supply, transducer: clamp, meter: dvm, readings: 2, points: [{nominal: 10 A, frequency: 50 Hz}]}
  transducer-in-situ:
    steps:
      - {do: transducer-ratio, id: first, source: ref, transducer: dcct, meter: dmm, lock_range: 10 A, readings: 2,
         points: [{nominal: 1 A}]}
      - {do: transducer-current, budget: in-situ, known_from: first, item: supply, transducer: dcct, meter: dmm, lock_range: 10 A,
         temperature: 3 ppm, meter_linearity: 20 ppm, readings: 2, points: [10 A]}
  tester:
    steps:
      - {do: leakage-current, item: handheld, standard: decade, mains_voltage: 231 V, internal_resistance: 2.5 kΩ, readings: 2,
         points: [{nominal: 1 mA}]}
  meter-against-a-source:
    item: dvm
    steps:
      - {do: direct-comparison, standard: ref, posts: V and COM, readings: 2,
         points: [{nominal: 1 V, tolerance: {from_specification: true}}]}
  source-against-a-meter:
    steps:
      - {do: direct-comparison, item: hundred, standard: dvm, four_wire: false, nulled: false, readings: 2, points: [{nominal: 100 Ω}]}
  by-hand-on-both-sides:
    steps:
      - {do: direct-comparison, item: supply, item_is: source, standard: voltmeter, readings: 2,
         points: [{nominal: 100 mV, frequency: 1 kHz}]}
    bench: {instruments: {supply: {resolution: 1 mV, output_resistance: 600 Ω}}}
  items-of-a-job:
    on_fail: stop
    steps: [{do: direct-comparison, standard: ref, in_turn: true, readings: 2, tolerance: {lower: 1 %}, points: [1 V, -1 V]}]
    job:
      items:
        - {name: first, certificate: C-8, driver: manual, resolution: 1 mV}
        - {certificate: C-9, driver: manual, resolution: 1 mV}
  passive-item:
    steps: [{do: direct-comparison, standard: dvm, readings: 2, points: [100 Ω]}]
    job: {item: {kind: resistor, nominal: 100 Ω}}
  conditions-of-a-specification:
    steps:
      - {do: direct-comparison, item: dmm, standard: decade, readings: 2, points: [1 V, 5 V]}
    bench:
      instruments:
        decade:
          practices: [zeroed]
          specification:
            title: Made up
            source: Made up
            interval: 90 days
            temperature: {about: 20 °C, within: 2 K}
            steady: 0.5 K
            humidity: 40 %
            assumes: [A warm-up]
            practices: {zeroed: {means: A zero each day, steady: 0.2 K}}
            rows:
              - {range: 10 V, up_to: 1 V, limit: 10 ppm}
              - {range: 10 V, above: 1 V, limit: 20 ppm}
              - {range: 10 V, above: 1 V, practice: zeroed, limit: 5 ppm}
    job: {ambient: {temperature: 24 °C, within: 1 K, humidity: 45 %}}
  conditions-of-a-certificate:
    steps:
      - {do: direct-comparison, item: dmm, standard: supply, readings: 2, points: [100 mV, 1 V]}
      - {do: direct-comparison, item: cal, standard: two-inputs, four_wire: true, nulled: false, readings: 2, points: [100 Ω]}
      - {do: direct-comparison, item: cal, standard: handheld, readings: 2, points: [10 V]}
      - {do: direct-comparison, item: cal, standard: two-inputs, nulled: false, readings: 2, points: [10 V]}
    bench:
      instruments:
        supply:
          resolution: 1 µV
          output_resistances: [{below: 220 mV, resistance: 50 Ω}]
          temperature: {coefficient: 2 ppm/K}
          drift: {within: 9 ppm}
          certificate:
            <<: *issued
            temperature: 21 °C
            points:
              - {nominal: 100 mV, value: 99.95 mV, U: 9 ppm, load: {resistance: 100 kΩ}, temperature: 22 °C, date: 2025-01-01}
              - {nominal: 1 V, value: 1 V, U: 9 ppm}
        two-inputs:
          certificate:
            <<: *issued
            points:
              - {nominal: 100 Ω, value: 100.001 Ω, U: 9 ppm, wires: 2}
              - {nominal: 10 V, value: 10.00001 V, U: 9 ppm, nulled: true, zero: 20 µV}
        handheld: {resolution: 1 µV, intrinsic: true, budget: {realisation: 10 nV}}
    job: {ambient: {temperature: 24 °C}}
  load-of-a-certificate:
    steps: [{do: direct-comparison, item: dmm, standard: cal, readings: 2, points: [{nominal: 100 mV, frequency: 100 kHz}]}]
    bench:
      instruments:
        cal:
          certificate:
            <<: *issued
            points: [{nominal: 100 mV, frequency: 100 kHz, value: 99.9 mV, U: 90 ppm, load: {resistance: 1 MΩ, capacitance: 1 nF}}]
  conversions:
    steps:
      - {do: direct-comparison, item: handheld, standard: multi, optional: true, readings: 2, function: conductance, shows: 1 / x,
         points: [{nominal: 10 nS, apply: 100 MΩ, resolution: 0.01 nS}, {nominal: 1 S, apply: 1 GΩ, shows: 1e9 / x, function: boost, resolution: 1 mS}]}
      - {do: direct-comparison, item: handheld, standard: multi, readings: 2, resolution: 0.1 K, sensor: K, junction: {value: 23 °C, half_width: 0.1 K},
         points: [100 °C, {nominal: 200 °C, sensor: J, junction: 0 °C}]}
      - {do: direct-comparison, item: handheld, standard: multi, readings: 2, resolution: 1 mV,
         points: [{nominal: 4 V, apply: 6 V, frequency: 1 kHz, wave: square, offset: 1 V, shows: offset + x / 2},
                  {nominal: 1 kHz, apply: 1 V, wave: square, duty: 30 %, resolution: 0.1 Hz}]}
      - {do: direct-comparison, item: handheld, standard: multi, through: coil, lcomp: true, resolution: 0.1 A, readings: 2,
         points: [{nominal: 900 A, frequency: 50 Hz}, {nominal: 950 A, frequency: 50 Hz}]}
      - {do: direct-comparison, item: supply, item_is: source, standard: dvm, own_zero: true, readings: 2, points: [100 Ω]}
      - {do: direct-comparison, item: handheld, standard: ref, optional: true, readings: 2, points: [1 µF, 1 A]}
  checks:
    steps:
      - {do: function-check, item: handheld, standard: multi, function: continuity, posts: V and COM, settle: 9 s, sensor: K,
         points: [{apply: 25 Ω, expect: It beeps}, {apply: 1 V, frequency: 1 kHz, function: Hz, expect: It counts},
                  {apply: 400 °C, expect: It warns}, {apply: 400 °C, sensor: J, expect: It warns}]}
  sensors-on-paper:
    steps:
      - {do: direct-comparison, item: handheld, standard: supply, readings: 2, points: [{nominal: 100 °C, sensor: K}]}
      - {do: direct-comparison, item: voltmeter, standard: supply, readings: 2, tolerance: specification,
         points: [{nominal: 100 °C, sensor: K}, {nominal: 1 V, function: diode test}, {nominal: 1 kHz, apply: 1 V}]}
      - {do: connect, join: [[supply, voltmeter]]}
      - {do: set, source: supply, level: 1 kHz, apply: 1 V}
      - {do: set, source: supply, level: 100 °C, sensor: K}
    bench:
      instruments:
        handheld: {resolution: 0.1 K}
        voltmeter:
          specification:
            rows:
              - {range: 400 °C, sensor: K, resolution: 0.1 K, limit: 1 K}
              - {range: 3 V, function: diode test, resolution: 1 mV, limit: 1 %, side: measure}
              - {range: 2 kHz, signal: [0.1 V, 2 V], resolution: 0.1 Hz, limit: 0.1 %}
              - {range: 2 kHz, signal: [3 V, 9 V], resolution: 0.1 Hz, limit: 0.2 %}
        supply:
          certificate:
            <<: *issued
            points:
              - {nominal: 100 °C, sensor: K, value: 100.1 °C, U: 0.1 K, side: source}
              - {nominal: 100 °C, sensor: K, value: 100.2 °C, U: 0.1 K, side: measure}
              - {nominal: 100 °C, sensor: K, value: 100.3 °C, U: 0.1 K, junction: 0 °C}
              - {nominal: 1 V, value: 1.001 V, U: 0.1 %}
              - {nominal: 1 V, value: 1.002 V, U: 0.1 %, function: LCOMP on}
              - {nominal: 1 kHz, value: 1.0001 kHz, U: 1 mHz}
  small-steps:
    coverage: {method: monte-carlo, trials: 1000}
    steps:
      - {do: connect, join: [[ref, mux.101], [mux, two-inputs.rear]], wiring: Guard to LO}
      - {do: route, switch: mux, channels: [101], settle: 3 s}
      - do: repeat
        points: [{nominal: 1 V}]
        steps:
          - {do: set, id: applied, source: ref, settle: 1 s}
          - {do: measure, id: shown, meter: two-inputs, input: rear, range: 20 V, resolution: 10 µV, readings: 2}
          - {do: compute, model: applied + emf, inputs: {emf: {value: 0 V, u: 1 µV}}, setting: shown, tolerance: 10 ppm}
      - {do: standby, source: ref}
      - {do: measure, meter: two-inputs, input: rear, level: 1 V, as_read: true, readings: 2}
  more-small-steps:
    steps:
      - {do: connect, join: [[cal, dvm]], four_wire: true}
      - {do: acal, meter: dvm, kind: ohms, rest: 1 s}
      - {do: set, source: cal, meter: dvm, level: 100 Ω, four_wire: false}
      - {do: measure, meter: dvm, item: cal, level: 100 Ω, tolerance: 1 %, as_read: true, readings: 2}
      - {do: set, source: cal, level: 1 V, frequency: 1 kHz}
      - {do: standby}
      - {do: connect, join: [[ohm, dvm]], four_wire: true}
      - {do: zero, meter: dvm, level: 100 Ω, readings: 2}
      - {do: measure, meter: dvm, level: 100 Ω, as_read: true, readings: 2}
  words:
    steps:
      - {do: tell, text: Look}
      - {do: ask, text: Is it lit, confirm: true}
      - {do: ask, id: drop, text: How much, about: 1 V, resolution: 1 mV}
      - {do: wait, time: 5 s}
      - {do: compute, model: drop / R, standards: {R: shunt-1a}, nominal: 1.25 A, item: shunt-1a}
      - {do: compute, model: drop, nominal: 1 V, frequency: 1 kHz}
  limits:
    steps:
      - {do: connect, join: [[supply, ohm.current]]}
      - {do: set, source: supply, level: 1 A}
      - {do: connect, join: [[cal, dmm]]}
      - {do: set, source: cal, level: 1 V, frequency: 1 kHz}
    bench: {instruments: {supply: {limits: {current: 2 A}}, cal: {limits: {frequency: [10 Hz, 1 MHz], volts_per_hertz: 1}}}}

  hidden-errors:  # these show only in a simulated run
    steps:
      - {do: ivd-step-down, source: ref, divider: ivd, amplifier: amp, meter: dmm, frequencies: [1 kHz], levels: [100 mV], readings: 2}
      - {do: shunt-current, item: cal, shunt: shunt-1a, meter: dvm, points: [1 A], readings: {target: 0.01 ppm, min: 3, max: 5}}
      - {do: substitution, item: cal, standard: ref, meter: dmm, rounds: 6, agree_within: 0.2 ppm, tolerance: 1 ppm, points: [1 V, 1 V],
         readings: {target: 1 %, min: 3}}
    bench:
      simulation:
        leads: 1 Ω
        parts:
          cal: {error: 9 ppm, offset: 3 µV, drift: 1e-9, settling: 3 s}
          ref: {errors: [{nominal: 100 mV, frequency: 1 kHz, error: 1 %}]}
          dvm: {noise: 2 ppm, autocorrelation: 0.5}
          shunt-1a: {thermal_emf: 9 µV, heating_emf: 9 µV}
          amp: {instability: 3 µV}
  faults:
    steps: [{do: substitution, item: cal, standard: ref, meter: dmm, readings: 2, points: [1 V]}]
    bench: {simulation: {faults: [{kind: timeout, at: 12, instrument: dmm, count: 2}]}}
  dead: {steps: &compare [{do: direct-comparison, item: dmm, standard: ref, readings: 2, points: [1 V, -1 V]}],
         bench: {simulation: {parts: {ref: {dead: true}}}}}
  stuck: {steps: *compare, bench: {simulation: {noise: false, parts: {ref: {stuck: true}}}}}
  stranger: {steps: *compare, bench: {simulation: {parts: {dmm: {model: fluke-8508a}}}}}
  twin-brother: {steps: *compare, bench: {simulation: {parts: {ref: {serial: "9"}}}}}

  budget:
    budget:
      title: A budget
      model: a + b + c
      inputs:
        a: {value: 1 V, u: 1 µV}
        b: {value: 0 V, U: 1 ppm, of: a}
        c: {readings: [1 µV, 2 µV]}
      correlations: [[a, b, 0.5]]
      coverage: {k: 3}
      decision: rss
      setting: 1 V
      tolerance: 9 ppm
      points: [{}, {label: High, values: {a: 2 V}, readings: {c: [3 µV, 5 µV]}, setting: 2 V, tolerance: 20 ppm}]
