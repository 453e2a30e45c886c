format: 1
title: A millivoltmeter against a calibrated divider
steps:
  - do: ivd-direct
    source: calibrator
    divider: ivd
    item: multimeter
    input: 1 V
    load: {resistance: 1 MΩ, capacitance: 250 pF}
    points:
      - {nominal: 100 mV, frequency: 1 kHz}
      - {nominal: 10 mV, frequency: 1 kHz}
      - {nominal: 1 mV, frequency: 1 kHz}
  - do: ivd-direct
    title: With the load effect found by doubling the load
    source: calibrator
    divider: ivd
    item: multimeter
    load_doubling: true
    points:
      - {nominal: 100 mV, frequency: 1 kHz}
