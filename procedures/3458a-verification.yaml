# The points of the performance test cards in the 3458A Calibration Manual, edition 6, against a Fluke 57x0.
# The cards' limits are for a comparison with a second 3458A, so these follow from the meter's specification instead.
# Give the job's item `specification: keysight-3458a`, and `options: {nplc: 100}`, which that assumes.
format: 1
title: Verification of a Keysight 3458A
item: dmm   # on the demo bench; a job's item takes its place
not_tested:
  - Frequency at 10 MHz
steps:
  - {do: tell, text: "Check that each meter has been on for 4 h, and has had ACAL ALL within 24 h and 1 °C."}
  - &zero
    do: direct-comparison
    readings: auto
    title: Zero, DC voltage and four-wire ohms
    standard: short
    tolerance: specification
    points:
      - {nominal: 0 V, range: 100 mV}
      - {nominal: 0 V, range: 1 V}
      - {nominal: 0 V, range: 10 V}
      - {nominal: 0 V, range: 100 V}
      - {nominal: 0 V, range: 1000 V}
      - {nominal: 0 Ω, range: 10 Ω}
  - <<: *zero
    title: Zero, two-wire ohms
    four_wire: false
    points:
      - {nominal: 0 Ω, range: 10 Ω}
  - <<: *zero
    title: Zero, DC current
    standard: open
    points:
      - {nominal: 0 A, range: 100 µA}
      - {nominal: 0 A, range: 1 mA}
      - {nominal: 0 A, range: 10 mA}
      - {nominal: 0 A, range: 100 mA}
      - {nominal: 0 A, range: 1 A}
  - &gain
    do: direct-comparison
    readings: auto
    title: DC voltage
    standard: [precision, calibrator]   # the first that the bench has
    tolerance: specification
    points:
      - {nominal: 100 mV, range: 100 mV}
      - {nominal: 1 V, range: 1 V}
      - {nominal: 1 V, range: 10 V}
      - {nominal: -1 V, range: 10 V}
      - {nominal: -10 V, range: 10 V}
      - {nominal: 10 V, range: 10 V}
      - {nominal: 100 V, range: 100 V}
      - {nominal: 1000 V, range: 1000 V}
  - <<: *gain
    title: AC voltage
    points:
      - {nominal: 100 mV, frequency: 1 kHz, range: 100 mV}
      - {nominal: 1 V, frequency: 1 kHz, range: 1 V}
      - {nominal: 10 V, frequency: 20 Hz, range: 10 V}
      - {nominal: 10 V, frequency: 1 kHz, range: 10 V}
      - {nominal: 10 V, frequency: 20 kHz, range: 10 V}
      - {nominal: 10 V, frequency: 100 kHz, range: 10 V}
      - {nominal: 10 V, frequency: 1 MHz, range: 10 V}
      - {nominal: 100 V, frequency: 1 kHz, range: 100 V}
      - {nominal: 695 V, frequency: 1 kHz, range: 1000 V}  # the maker's 700 V is full scale, and could overload
  - do: direct-comparison   # the specification begins at 1.2 V on this range, so there is no verdict
    readings: auto
    title: AC voltage, low in the range
    standard: [precision, calibrator]
    points:
      - {nominal: 1 V, frequency: 1 kHz, range: 10 V}
  - <<: *gain
    title: Resistance
    points:
      - {nominal: 10 Ω, range: 10 Ω}
      - {nominal: 100 Ω, range: 100 Ω}
      - {nominal: 1 kΩ, range: 1 kΩ}
      - {nominal: 10 kΩ, range: 10 kΩ}
      - {nominal: 100 kΩ, range: 100 kΩ}
      - {nominal: 1 MΩ, range: 1 MΩ}
      - {nominal: 10 MΩ, range: 10 MΩ}
  - <<: *gain
    title: DC current
    nulled: true
    points:
      - {nominal: 100 µA, range: 100 µA}
      - {nominal: 1 mA, range: 1 mA}
      - {nominal: 10 mA, range: 10 mA}
      - {nominal: 100 mA, range: 100 mA}
      - {nominal: 1 A, range: 1 A}
  # The certificate lists as not tested what the bench cannot give of the rest.
  - do: direct-comparison
    optional: true
    readings: auto
    title: Analog AC voltage   # in the band in which its specification is best
    standard: [precision, calibrator]
    function: analog AC
    tolerance: 200 ppm + 2 ppm + 100 ppm of range
    points:
      - {nominal: 100 mV, frequency: 1 kHz, range: 100 mV}
      - {nominal: 1 V, frequency: 1 kHz, range: 1 V}
      - {nominal: 10 V, frequency: 1 kHz, range: 10 V}
  - <<: *gain
    optional: true
    title: Frequency
    standard: [multi-product, calibrator]   # a 57x0's frequency is no better than the meter's
    points:
      - {nominal: 1 Hz, apply: 1 V, wave: square}
      - {nominal: 500 kHz, apply: 350 mV}   # in place of the maker's 10 MHz
  - do: direct-comparison   # the limits are those of the front
    optional: true
    readings: auto
    title: Zero, rear terminals
    standard: short
    function: rear terminals
    points:
      - {nominal: 0 V, range: 100 mV, tolerance: 2 µV}
      - {nominal: 0 V, range: 1 V, tolerance: 2 µV}
      - {nominal: 0 V, range: 10 V, tolerance: 3 µV}
      - {nominal: 0 V, range: 100 V, tolerance: 30 µV}
      - {nominal: 0 V, range: 1000 V, tolerance: 100 µV}
      - {nominal: 0 Ω, range: 10 Ω, tolerance: 50 µΩ}
  - {do: tell, optional: true, title: "Zero, rear terminals", text: "Switch each meter back to its front terminals."}
