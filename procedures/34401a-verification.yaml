# The points of the 34401A Service Guide. The limits follow from the meter's specification,
# so give the job's item `specification: keysight-34401a`. The AC points are those that labs use; see docs/meters.md.
format: 1
title: Verification of a Keysight 34401A
item: bench-meter   # on the demo bench; a job's item takes its place
steps:
  - {do: tell, text: "Check that each meter has been on for 1 h, and is switched to its front terminals."}
  - do: direct-comparison
    readings: auto
    title: Zero, DC voltage and resistance
    standard: short
    tolerance: specification
    four_wire: true
    points:
      - {nominal: 0 V, range: 100 mV}
      - {nominal: 0 V, range: 1 V}
      - {nominal: 0 V, range: 10 V}
      - {nominal: 0 V, range: 100 V}
      - {nominal: 0 V, range: 1000 V}
      - {nominal: 0 Ω, range: 100 Ω}
      - {nominal: 0 Ω, range: 1 kΩ}
      - {nominal: 0 Ω, range: 10 kΩ}
      - {nominal: 0 Ω, range: 100 kΩ}
      - {nominal: 0 Ω, range: 1 MΩ}
      - {nominal: 0 Ω, range: 10 MΩ}
      - {nominal: 0 Ω, range: 100 MΩ}
  - do: direct-comparison
    readings: auto
    title: Zero, DC current
    standard: open
    tolerance: specification
    points:
      - {nominal: 0 A, range: 10 mA}
      - {nominal: 0 A, range: 100 mA}
      - {nominal: 0 A, range: 1 A}
      - {nominal: 0 A, range: 3 A}
  - &gain
    do: direct-comparison
    readings: auto
    title: DC voltage
    standard: [multi-product, calibrator]   # the first that the bench has
    tolerance: specification
    points:
      - {nominal: 100 mV, range: 100 mV}
      - {nominal: 1 V, range: 1 V}
      - {nominal: 10 V, range: 10 V}
      - {nominal: -10 V, range: 10 V}
      - {nominal: 100 V, range: 100 V}
      - {nominal: 1000 V, range: 1000 V}
  - <<: *gain
    title: AC voltage
    points:
      - {nominal: 10 mV, frequency: 1 kHz, range: 100 mV}
      - {nominal: 100 mV, frequency: 1 kHz, range: 100 mV}
      - {nominal: 100 mV, frequency: 50 kHz, range: 100 mV}
      - {nominal: 1 V, frequency: 1 kHz, range: 1 V}
      - {nominal: 1 V, frequency: 50 kHz, range: 1 V}
      - {nominal: 10 V, frequency: 10 Hz, range: 10 V}
      - {nominal: 10 V, frequency: 1 kHz, range: 10 V}
      - {nominal: 10 V, frequency: 50 kHz, range: 10 V}
      - {nominal: 100 V, frequency: 1 kHz, range: 100 V}
  - <<: *gain
    title: AC voltage
    in_turn: true   # one meter draws much of the 5 mA, or less, that a 55xx gives here
    points:
      - {nominal: 100 V, frequency: 50 kHz, range: 100 V}
      - {nominal: 750 V, frequency: 1 kHz, range: 750 V}
  - <<: *gain
    title: Resistance, two wires
    four_wire: false
    points:
      - {nominal: 100 Ω, range: 100 Ω}
      - {nominal: 1 kΩ, range: 1 kΩ}
      - {nominal: 10 kΩ, range: 10 kΩ}
      - {nominal: 100 kΩ, range: 100 kΩ}
      - {nominal: 1 MΩ, range: 1 MΩ}
      - {nominal: 10 MΩ, range: 10 MΩ}
      - {nominal: 100 MΩ, range: 100 MΩ}
  - <<: *gain
    title: Resistance, four wires
    four_wire: true
    points:
      - {nominal: 100 Ω, range: 100 Ω}
      - {nominal: 1 kΩ, range: 1 kΩ}
      - {nominal: 10 kΩ, range: 10 kΩ}
      - {nominal: 100 kΩ, range: 100 kΩ}
      - {nominal: 1 MΩ, range: 1 MΩ}
      - {nominal: 10 MΩ, range: 10 MΩ}
  - <<: *gain
    title: DC current
    points:
      - {nominal: 10 mA, range: 10 mA}
      - {nominal: 100 mA, range: 100 mA}
      - {nominal: 1 A, range: 1 A}
      - {nominal: 2 A, range: 3 A}
  - <<: *gain
    title: AC current
    points:
      - {nominal: 1 A, frequency: 1 kHz, range: 1 A}
      - {nominal: 2 A, frequency: 1 kHz, range: 3 A}
  # The certificate lists as not tested what the bench cannot give of the rest.
  - <<: *gain
    optional: true
    title: Frequency
    points:
      - {nominal: 100 Hz, apply: 10 mV, resolution: 0.1 mHz}
      - {nominal: 100 kHz, apply: 1 V, resolution: 0.1 Hz}
  - <<: *gain
    optional: true
    title: AC voltage   # no 55xx gives this, and no 57x0 without its amplifier
    in_turn: true
    points:
      - {nominal: 750 V, frequency: 50 kHz, range: 750 V}
  - do: direct-comparison
    optional: true
    readings: auto
    title: Zero, two-wire ohms
    standard: short
    tolerance: specification
    four_wire: false
    points:
      - {nominal: 0 Ω, range: 100 Ω}
      - {nominal: 0 Ω, range: 1 kΩ}
      - {nominal: 0 Ω, range: 10 kΩ}
      - {nominal: 0 Ω, range: 100 kΩ}
      - {nominal: 0 Ω, range: 1 MΩ}
      - {nominal: 0 Ω, range: 10 MΩ}
      - {nominal: 0 Ω, range: 100 MΩ}
  - do: direct-comparison   # only the zeros have constants of their own there. The limits are those of the front
    optional: true
    readings: auto
    title: Zero, rear terminals
    standard: short
    function: rear terminals
    four_wire: true
    points:
      - {nominal: 0 V, range: 100 mV, tolerance: 3.5 µV}
      - {nominal: 0 V, range: 1 V, tolerance: 7 µV}
      - {nominal: 0 V, range: 10 V, tolerance: 50 µV}
      - {nominal: 0 V, range: 100 V, tolerance: 600 µV}
      - {nominal: 0 V, range: 1000 V, tolerance: 10 mV}
      - {nominal: 0 Ω, range: 100 Ω, tolerance: 4 mΩ}
      - {nominal: 0 Ω, range: 1 kΩ, tolerance: 10 mΩ}
      - {nominal: 0 Ω, range: 10 kΩ, tolerance: 100 mΩ}
      - {nominal: 0 Ω, range: 100 kΩ, tolerance: 1 Ω}
      - {nominal: 0 Ω, range: 1 MΩ, tolerance: 10 Ω}
      - {nominal: 0 Ω, range: 10 MΩ, tolerance: 100 Ω}
      - {nominal: 0 Ω, range: 100 MΩ, tolerance: 10 kΩ}
  - {do: tell, optional: true, title: "Zero, rear terminals", text: "Switch each meter back to its front terminals."}
