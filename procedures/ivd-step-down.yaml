# The worked example of DKD-R 1-1, 5.2.
format: 1
title: Millivolt ranges by the voltage-ratio method
steps:
  - do: ivd-step-down
    source: calibrator
    divider: ivd
    amplifier: preamp
    meter: dmm
    frequencies: [1 kHz]
    levels: [100 mV, 10 mV, 1 mV]
    readings: 10
    settle: 10 s
    resolution: 10 µV
    instability: {1 V: 2 µV, 100 mV: 4 µV, 10 mV: 7 µV, 1 mV: 10 µV}
