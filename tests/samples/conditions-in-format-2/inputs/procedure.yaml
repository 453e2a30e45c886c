title: Conditions
steps:
  - &compare {do: direct-comparison, standard: multi, item: dut, settle: 0 s, readings: 2,
      points: [{nominal: 10.9999 A, resolution: 0.1 mA}, {nominal: 11 A, resolution: 0.1 mA}]}
  - {<<: *compare, standard: precise, points: [{nominal: 22 V, resolution: 1 µV}]}
  - {<<: *compare, standard: ohms, four_wire: true, points: [{nominal: 2 kΩ, resolution: 1 mΩ}]}
  - {<<: *compare, standard: r, four_wire: true, tolerance: 150 ppm, points: [{nominal: 20 kΩ, resolution: 10 mΩ}]}
  - {do: connect, join: [[decade, ohmmeter]], four_wire: true}
  - {do: set, source: decade, level: 103 Ω, settle: 0 s}
  - {do: measure, meter: ohmmeter, item: ohmmeter, level: 103 Ω, four_wire: true, readings: 2}
  - {<<: *compare, id: first, item: dvm, nulled: true, points: [100 mV]}
  - {<<: *compare, standard: dvm, item: uut, item_is: source, known_from: first, points: [100 mV]}
  - {do: connect, join: [[multi, dvm]]}
  - {do: set, id: a, source: multi, level: 1 V, settle: 0 s}
  - {do: set, id: b, source: multi, level: -1 V, settle: 0 s}
  - {do: compute, model: (a + b) / 2, nominal: 0 V}
