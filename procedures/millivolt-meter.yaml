format: 1
title: A millivoltmeter by the voltage-ratio method
steps:
  - do: ivd-step-down
    item: ac-standard  # in parallel with the divider's input
    source: calibrator
    divider: ivd
    amplifier: preamp
    meter: dmm
    frequencies: [1 kHz]
    levels: [100 mV, 10 mV, 1 mV]
    settle: 10 s
    instability: {1 V: 2 µV, 100 mV: 4 µV, 10 mV: 7 µV, 1 mV: 10 µV}
