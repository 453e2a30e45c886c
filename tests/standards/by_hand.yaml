# Typed readings, and what they give on paper. Each of `readings` is typed twice. The day is 2026-03-02.
# `by_hand` has one entry for each of the last results. Figures are in V, A or Ω. `limit` is the tolerance.
shared:
  - &paper {number: UL-1, date: 2026-01-15}
  - &year_old {number: UL-1, date: 2025-03-02}
  - &plain {driver: manual}
  - &5520a {driver: manual, specification: fluke-5520a, certificate: *paper}
  - &5730a {driver: manual, specification: fluke-5730a, certificate: *paper}
  - &quick {settle: 0 s, readings: 2}
  - &meter {<<: *quick, do: direct-comparison, standard: cal, item: dut}
  - &source {<<: *quick, do: direct-comparison, standard: dvm, item: uut, item_is: source}
  - &connect {do: connect, join: [[cal, dut]]}

# Ranges and bands

a point one count lower does not lend its limit:  # 1000 ppm + 1.5 mA, at 99 %
  instruments: {cal: *5520a, dut: *plain}
  steps: [{<<: *meter, points: [{nominal: 10.9999 A, resolution: 0.1 mA}, {nominal: 11 A, resolution: 0.1 mA}]}]
  readings: [11, 11]
  by_hand: [{U: 4.66e-3}, {U: 9.71e-3}]

22 V is on the 220 V range of a 57x0:  # 6 ppm + 50 µV, at 99 %
  instruments: {cal: *5730a, dut: *plain}
  steps: [{<<: *meter, points: [{nominal: 22 V, resolution: 1 µV}]}]
  readings: [22]
  by_hand: [{U: 141.3e-6}]

where two bands meet, a standard gets the larger limit and an item the smaller:
  specification:
    - {range: 2 V, frequency: [40 Hz, 20 kHz], limit: 100 ppm}
    - {range: 2 V, frequency: [20 kHz, 50 kHz], limit: 300 ppm}
  instruments:
    cal: {driver: manual, specification: own.yaml, certificate: *paper}
    dut: {driver: manual, specification: own.yaml}
  steps: [{<<: *meter, tolerance: specification, points: [{nominal: 1 V, frequency: 20 kHz, resolution: 1 µV}]}]
  readings: [1]
  by_hand: [{U: 346.4e-6, limit: 100.0e-6, warns: U is as large}]

ohms are not interpolated across ranges:  # 28 ppm + 0.2 Ω, at 99 %
  instruments:
    cal:
      <<: *5520a
      certificate:
        <<: *paper
        points:
          - {nominal: 1 kΩ, range: 1.1 kΩ, value: 1000.002 Ω, U: 4 ppm}
          - {nominal: 10 kΩ, range: 11 kΩ, value: 10000.02 Ω, U: 4 ppm}
    dut: *plain
  steps: [{<<: *meter, four_wire: true, points: [{nominal: 2 kΩ, resolution: 1 mΩ}]}]
  readings: [2000]
  by_hand: [{value: 2000, U: 0.1988}]

a zero does not stretch its range downwards:  # 11 ppm + 2 µV, at 99 %
  instruments:
    cal:
      <<: *5520a
      certificate:
        <<: *paper
        points: [{nominal: 0 V, range: 33 V, value: 0 V, U: 2 µV}, {nominal: 30 V, range: 33 V, value: 30.00003 V, U: 2 ppm}]
    dut: *plain
  steps: [{<<: *meter, points: [{nominal: 1 V, resolution: 0.1 µV}]}]
  readings: [1]
  by_hand: [{value: 1, U: 10.09e-6}]

a range may be called by its full scale:
  instruments:
    dvm:
      driver: manual
      specification: keysight-3458a
      certificate: {<<: *paper, points: [{nominal: 1 V, range: 1.2 V, value: 1.000006 V, U: 1 ppm}]}
    uut: *plain
  steps: [{<<: *source, nulled: false, points: [{nominal: 1 V, resolution: 10 nV}]}]
  readings: [1]
  by_hand: [{value: 1.000006, U: 1.0e-6}]

a source does not go past the end of a range:
  instruments:
    cal: {driver: manual, certificate: {<<: *paper, points: [{nominal: 3.29 V, range: 3.3 V, value: 3.29 V, U: 2 ppm}]}}
    dut: *plain
  steps: [{<<: *meter, points: [{nominal: 3.4 V, resolution: 1 µV}]}]
  readings: [3.4]
  by_hand: [{warns: on another range}]

a band that the specification lacks has the same ranges:
  instruments:
    cal:
      driver: manual
      specification: fluke-5700a
      certificate:
        <<: *paper
        points:
          - {nominal: 2 V, frequency: 10 kHz, range: 2.2 V, value: 2 V, U: 30 ppm}
          - {nominal: 20 V, frequency: 10 kHz, range: 22 V, value: 20 V, U: 30 ppm}
    dut: *plain
  steps: [{<<: *meter, points: [{nominal: 3 V, frequency: 10 kHz, resolution: 1 µV}]}]
  readings: [3]
  by_hand: [{warns: on another range}]

a meter reads past the name of its range:
  instruments:
    dvm:
      driver: manual
      certificate:
        <<: *paper
        points: [{nominal: 1 V, range: 1 V, value: 1.00001 V, U: 2 ppm}, {nominal: 1 V, range: 10 V, value: 1.0002 V, U: 5 ppm}]
    uut: *plain
  steps: [{<<: *source, points: [{nominal: 1 V, resolution: 0.1 µV}, {nominal: 1.018 V, resolution: 0.1 µV}]}]
  readings: [1.001, 1.018]
  by_hand: [{value: 1.00101001}, {value: 1.01801018, warns: The range of dvm}]

a reading just past the last row has its limit:  # 30 ppm, rectangular
  specification: [{range: 10 V, resolution: 1 µV, limit: 30 ppm}]
  instruments: {dvm: {driver: manual, specification: own.yaml, certificate: *paper}, uut: *plain}
  steps: [{<<: *source, points: [10 V]}]
  readings: [10.00002]
  by_hand: [{value: 10.00002, U: 346.4e-6}]

of earlier results, the lowest range serves:  # 1.0003 V / 1.00001
  instruments: {cal: *5520a, dvm: *plain, uut: *plain}
  steps:
    - <<: *meter
      id: first
      item: dvm
      points: [{nominal: 1 V, range: 1 V, resolution: 1 µV}, {nominal: 1 V, range: 100 V, resolution: 100 µV}]
    - {<<: *source, known_from: first, points: [{nominal: 1 V, resolution: 1 µV}]}
  readings: [1.00001, 1.0004, 1.0003]
  by_hand: [{value: 1.00029, U: 10.13e-6}]

# The null

with no null, a standard gets the row without one:  # 5 ppm + 2 µV, rectangular
  specification:
    - {range: 100 mV, nulled: true, resolution: 10 nV, limit: 5 ppm + 3 ppm of range}
    - {range: 100 mV, resolution: 10 nV, limit: 5 ppm + 20 ppm of range}
  instruments: {dvm: {driver: manual, specification: own.yaml, certificate: *paper}, uut: *plain}
  steps: [{<<: *source, nulled: false, points: [10 mV]}]
  readings: [0.01]
  by_hand: [{U: 2.367e-6}]

a zero with two wires is not the offset with four:
  instruments:
    dvm:
      driver: manual
      certificate:
        <<: *paper
        points:
          - {nominal: 0 Ω, range: 100 Ω, wires: 2, value: -0.15 Ω, U: 2 mΩ}
          - {nominal: 100 Ω, range: 100 Ω, wires: 4, nulled: true, zero: 0.2 mΩ, value: 100.001 Ω, U: 1 mΩ}
    uut: *plain
  steps: [{<<: *source, four_wire: true, nulled: false, points: [{nominal: 100 Ω, resolution: 10 µΩ}]}]
  readings: [100]
  by_hand: [{value: 100.0008, U: 1.0e-3}]

the leads of a null with two wires are no offset:
  instruments:
    dvm:
      driver: manual
      certificate: {<<: *paper, points: [{nominal: 100 Ω, wires: 2, nulled: true, zero: 0.15 Ω, value: 100 Ω, U: 1 mΩ}]}
    uut: *plain
  steps: [{<<: *source, four_wire: true, nulled: false, points: [{nominal: 100 Ω, resolution: 10 µΩ}]}]
  readings: [100]
  by_hand: [{value: 100, warns: Its offset is not known}]

a point's own zero goes before one that names no range:
  instruments:
    dvm:
      driver: manual
      specification: keysight-34401a
      certificate:
        <<: *paper
        points:
          - {nominal: 0 V, nulled: false, value: -2 µV, U: 0.2 µV}
          - {nominal: 10 V, range: 10 V, nulled: true, zero: 40 µV, value: 10.00001 V, U: 1 ppm}
    uut: *plain
  steps: [{<<: *source, nulled: false, points: [10 V]}]
  readings: [10]
  by_hand: [{value: 9.99997, U: 11.55e-6}]

the point at zero is the offset, which a null takes away:  # a tenth of -1 µV is left
  instruments:
    dvm:
      driver: manual
      certificate:
        <<: *paper
        points:
          - {nominal: 0 V, range: 100 mV, value: -20 µV, U: 0.4 µV}
          - {nominal: 100 mV, range: 100 mV, nulled: true, value: 99.999 mV, U: 1 µV}
    uut: *plain
  steps: [{<<: *source, nulled: true, points: [{nominal: 10 mV, resolution: 0.1 µV}]}]
  readings: [0.000002, 0.010002]
  by_hand: [{value: 0.0099999, within: 1.0e-8}]

a substitution at zero takes the gain as 1:  # the meter's offset is -0.7 µV
  instruments: {uut: *plain, ref: {<<: *5730a, resolution: 0.1 µV}, dvm: {driver: manual, resolution: 0.1 µV}}
  steps: [{<<: *quick, do: substitution, item: uut, standard: ref, meter: dvm, points: [0 V]}]
  typed: [0.1 µV, 0.1 µV, -0.7 µV, 0.1 µV, 0.1 µV, 0.1 µV, 0.1 µV]
  by_hand: [{value: 0.8e-6}]

# Loads

a reference's output resistance:  # 1.01805 V · (1 + 1 kΩ / 10 MΩ) / (1 + 1 kΩ / 1 MΩ)
  instruments: {dut: {driver: manual, input_resistance: 1 MΩ}}
  standards:
    cal:
      kind: voltage-reference
      output_resistances: [{below: 2 V, resistance: 1 kΩ}]
      certificate:
        <<: *paper
        points:
          - {nominal: 10 V, value: 10.00002 V, U: 0.3 ppm}
          - {nominal: 1.018 V, value: 1.01805 V, U: 1 ppm, load: {resistance: 10 MΩ}}
  steps: [{<<: *meter, points: [{nominal: 10 V, resolution: 1 µV}, {nominal: -1.018 V, resolution: 0.1 µV}]}]
  readings: [10, -1.017]
  by_hand: [{value: 10.00002}, {value: -1.0171347, within: 2.0e-7, U: 354.0e-6}]

each source's resistance is that at its own setting:
  instruments:
    uut: {driver: manual, output_resistances: [{below: 330 mV, resistance: 50 Ω}], output_resistance: 0 Ω}
    ref: {<<: *5730a, resolution: 0.1 µV, output_resistance: 0 Ω}
    dvm: {driver: manual, resolution: 0.1 µV, input_resistance: 1 MΩ}
  steps: [{<<: *quick, do: substitution, item: uut, standard: ref, meter: dvm, points: [330 mV]}]
  typed: [0.329995, 0.329995, 0.33, 0.329995, 0.329995, 0.329995, 0.329995]
  by_hand: [{value: 0.329995, U: 2.17e-6}]

a substitution states the load that it could not correct:
  instruments: {dvm: {driver: manual, resolution: 0.1 µV, input_resistance: 10 MΩ}}
  standards:
    uut: {kind: voltage-reference, nominal: 1.018 V}
    ref:
      kind: voltage-reference
      output_resistance: 0 Ω
      certificate: {<<: *paper, points: [{nominal: 1.018 V, value: 1.018 V, U: 1 µV}]}
  steps: [{<<: *quick, do: substitution, item: uut, standard: ref, meter: dvm, points: [1.018 V]}]
  readings: [1.0178982, 1.018, 1.0178982]
  by_hand: [{value: 1.0178982, load: 1.0e+7}]

an equation is told of a load that is not known:  # 600 Ω against 1 MΩ
  instruments: {cal: {<<: *5520a, output_resistance: 600 Ω}, dut: {driver: manual, resolution: 1 µV}}
  steps:
    - *connect
    - {do: set, id: a, source: cal, level: 1 V, settle: 0 s}
    - {do: measure, id: s, meter: dut, level: 1 V, readings: 2}
    - {do: compute, model: a, setting: s}
  readings: [1]
  by_hand: [{warns: up to 600 µV low}]

# Limits

a limit is taken at the marked value, by either way:  # 100 ppm of 19 kΩ
  instruments:
    dvm: {driver: manual, resolution: 10 mΩ, certificate: {<<: *paper, points: [{nominal: 19 kΩ, value: 19 kΩ, U: 2 ppm}]}}
  standards: {uut: {kind: resistor, nominal: 19 kΩ}}
  steps:
    - {<<: *source, four_wire: true, tolerance: 100 ppm, points: [20 kΩ]}
    - {do: connect, join: [[uut, dvm]], four_wire: true}
    - {do: measure, meter: dvm, item: uut, level: 20 kΩ, readings: 2, tolerance: 100 ppm}
  readings: [19001, 19001]
  by_hand: [{error: -1, limit: 1.9}, {error: -1, limit: 1.9}]

a marked value just past a range's name has that range's row and CMC:
  specification:
    - {range: 10 kΩ, resolution: 10 mΩ, limit: 100 ppm + 0.1 Ω}
    - {range: 100 kΩ, resolution: 100 mΩ, limit: 100 ppm + 1 Ω}
  instruments: {dut: {driver: manual, specification: own.yaml}}
  standards: {cal: {kind: resistor, certificate: {<<: *paper, points: [{nominal: 10.0002 kΩ, value: 10.0002 kΩ, U: 1 ppm}]}}}
  cmc: [{levels: [1 kΩ, 10 kΩ], U: 10 ppm}]
  steps: [{<<: *meter, four_wire: true, tolerance: specification, points: [10 kΩ]}]
  readings: [10000.3]
  by_hand: [{U: 0.1, limit: 1.10002, warns: CMC}]

a substitution with two wires is judged by their row:  # 28 ppm + 15 mΩ
  instruments:
    uut: {driver: manual, specification: fluke-5520a, practices: [ohms-zero-12h]}
    dvm: {driver: manual, resolution: 0.1 mΩ}
  standards: {ref: {kind: resistor, certificate: {<<: *paper, points: [{nominal: 100 Ω, value: 100 Ω, U: 2 ppm}]}}}
  steps:
    - {<<: *quick, do: substitution, item: uut, standard: ref, meter: dvm, four_wire: false, tolerance: specification, points: [100 Ω]}
  readings: [100.11, 100.1, 100.11]
  by_hand: [{limit: 0.0178}]

a share in an equation is a share of its result:
  instruments: {cal: *5520a, dut: {driver: manual, resolution: 1 mV}}
  steps:
    - *connect
    - do: repeat
      points: [10 V, 0 V]
      steps:
        - {do: set, id: a, source: cal, meter: dut, settle: 0 s}
        - {do: ask, id: s, text: Type it, about: 2 V, resolution: 1 mV}
        - {do: compute, item: dut, model: a/10 + b, inputs: {b: {value: 2 V, half_width: 1 mV}}, setting: s, tolerance: 1 %}
  typed: [3.05, 2.01]
  by_hand: [{limit: 0.03, verdict: fail}, {limit: 0.02, verdict: pass}]

a share of the point's range is refused for another result:
  instruments: {cal: *5520a, dut: {driver: manual, resolution: 1 mV}}
  steps:
    - *connect
    - do: repeat
      points: [{nominal: 10 V, range: 10 V}]
      steps:
        - {do: set, id: a, source: cal, meter: dut, settle: 0 s}
        - {do: ask, id: s, text: Type it, about: 10 mV, resolution: 1 µV}
        - {do: compute, item: dut, model: a/1000, setting: s, tolerance: 1 % + 0.1 % of range}
  refused: the point's range is not this result's

a CMC is for k = 2:  # 2.25 mV, rounded up
  instruments: {cal: {driver: manual, certificate: {<<: *paper, points: [{nominal: 3.3 V, value: 3.3 V, U: 1 mV}]}}, dut: *plain}
  cmc: [{levels: [1 V, 10 V], U: 1.5 mV}]
  coverage: {k: 3}
  steps: [{<<: *meter, points: [{nominal: 3.3 V, resolution: 0.1 mV}]}]
  readings: [3.3]
  by_hand: [{U: 2.3e-3, warns: CMC}]

# What a specification assumes

a zero within 12 h lowers the floor of four-wire ohms:  # 28 ppm + 15 mΩ, then + 1.4 mΩ, at 99 %
  instruments: {cal: *5520a, zeroed: {<<: *5520a, practices: [ohms-zero-12h]}, dut: *plain}
  steps:
    - {<<: *meter, four_wire: true, points: [{nominal: 100 Ω, resolution: 10 µΩ}]}
    - {<<: *meter, standard: zeroed, four_wire: true, points: [{nominal: 100 Ω, resolution: 10 µΩ}]}
  readings: [100, 100]
  by_hand: [{U: 13.82e-3}, {U: 3.261e-3}]

after its interval, the stated drift is added:  # 4 ppm + 3 µV at 99 %, and 3 years of 4 ppm
  instruments:
    cal: {<<: *5730a, drift: {per_year: 1 ppm, within: 3 ppm}, certificate: {number: UL-1, date: 2022-03-02}}
    dut: *plain
  steps: [{<<: *meter, points: [{nominal: 10 V, resolution: 1 µV}]}]
  readings: [10]
  by_hand: [{value: 10, U: 142.5e-6, warns: held until 2023-03-02}]

outside its band of temperature, it warns:
  instruments: {cal: *5730a, dut: *plain}
  ambient: {temperature: 33 °C}
  steps: [{<<: *meter, points: [{nominal: 10 V, resolution: 1 µV}]}]
  readings: [10]
  by_hand: [{warns: holds from 18 °C to 28 °C}]

a date that moves with the day is refused for a real run:
  instruments: {cal: {<<: *5730a, certificate: {number: UL-1, date: 100 days ago}}, dut: *plain}
  steps: [{<<: *meter, points: [{nominal: 10 V, resolution: 1 µV}]}]
  refused: simulated

# Shared causes

a shunt has one drift at all currents:  # 100 ppm, rectangular
  instruments:
    uut: *plain
    dvm:
      driver: manual
      resolution: 1 nV
      input_resistance: 10 GΩ
      certificate: {<<: *paper, points: [{nominal: 0.1 V, value: 0.1 V, U: 1 ppm}, {nominal: 0.11 V, value: 0.11 V, U: 1 ppm}]}
  standards:
    sh: {kind: shunt, drift: {within: 100 ppm}, certificate: {<<: *year_old, points: [{nominal: 1 Ω, value: 1 Ω, U: 2 ppm}]}}
  steps:
    - {<<: *quick, do: shunt-current, id: a, item: uut, shunt: sh, meter: dvm, points: [100 mA]}
    - {<<: *quick, do: shunt-current, id: b, item: uut, shunt: sh, meter: dvm, points: [110 mA]}
    - {do: compute, model: a + b, nominal: 210 mA}
    - {do: compute, model: b / a, nominal: 1.1}
  readings: [0.1, 0, 0.11, 0]
  by_hand: [{U: 24.24e-6}, {U: 1.556e-6}]

two readings at one point share a cause, however they round:  # twice 30 ppm, rectangular
  specification: [{range: 2 V, resolution: 10 nV, limit: 30 ppm}]
  instruments: {dvm: {driver: manual, specification: own.yaml, certificate: *paper}, uut: *plain}
  steps:
    - {<<: *source, id: a, points: [1 V]}
    - {<<: *source, id: b, points: [1 V]}
    - {do: compute, model: a + b, nominal: 2 V}
  readings: [0.99948, 0.99952]
  by_hand: [{U: 69.25e-6}]

a specification cancels neither in a reversal nor in a sum of both polarities:  # 13 µV at 99 %; and that / √2
  instruments: {cal: *5520a, dut: {driver: manual, resolution: 1 µV}}
  steps:
    - *connect
    - {do: set, id: a, source: cal, meter: dut, level: 1 V, settle: 0 s}
    - {do: set, id: b, source: cal, meter: dut, level: -1 V, settle: 0 s}
    - {do: compute, model: (a - b) / 2, nominal: 1 V}
    - {do: compute, model: (a + b) / 2, nominal: 0 V}
  by_hand: [{U: 10.09e-6}, {U: 7.137e-6}]

# Traceability

a reading to which no certificate is applied gives no traceability, but a ratio of two needs none:
  instruments: {cal: *plain, dvm: {driver: manual, resolution: 1 µV}}
  standards: {sh: {kind: shunt, certificate: {<<: *paper, points: [{nominal: 1 Ω, value: 1 Ω, U: 2 ppm}]}}}
  steps:
    - {do: connect, join: [[cal, sh.current], [sh.sense, dvm]]}
    - {do: set, source: cal, level: 1 A, settle: 0 s}
    - {do: measure, id: a, meter: dvm, level: 1 V, readings: 2, as_read: true}
    - {do: measure, id: b, meter: dvm, level: 1 V, readings: 2, as_read: true}
    - {do: compute, model: a / R, standards: {R: sh}}
    - {do: compute, model: R * a / b, standards: {R: sh}}
  readings: [1, 1]
  by_hand: [{traceable: false}, {traceable: true}]
