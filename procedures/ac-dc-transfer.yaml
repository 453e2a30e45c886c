format: 1
title: 1 V and 10 V AC from DC, then down to millivolts
steps:
  - do: ac-dc-transfer
    id: transfer
    item: calibrator
    meter: ac-standard
    points:
      - {nominal: 1 V, frequency: 1 kHz}
      - {nominal: 10 V, frequency: 1 kHz}
  - do: ivd-step-down
    known_from: transfer  # in place of the calibrator's AC certificate
    source: calibrator
    divider: ivd
    amplifier: preamp
    meter: dmm
    frequencies: [1 kHz]
    levels: [100 mV, 10 mV, 1 mV]
    settle: 10 s
    instability: {1 V: 2 µV, 100 mV: 4 µV, 10 mV: 7 µV, 1 mV: 10 µV}
