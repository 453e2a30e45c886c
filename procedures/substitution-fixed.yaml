format: 1
title: Voltage and resistance by substitution, with fixed standards
steps:
  - do: substitution
    item: calibrator
    standard: zener
    meter: multimeter
    inputs: {item: front, standard: rear}
    linearity: 2 ppm
    points: [{nominal: 10 V, tolerance: 8 ppm + 4 µV}]
  - do: substitution
    item: calibrator
    standard: resistor-10k
    meter: multimeter
    inputs: {item: front, standard: rear}
    linearity: 10 ppm
    points: [{nominal: 10 kΩ, tolerance: 15 ppm}]
  - do: substitution
    title: 1 Ω, by its voltage drop
    item: calibrator
    standard: resistor-1
    current: {source: reference, level: 100 mA}
    meter: multimeter
    inputs: {item: front, standard: rear}
    linearity: 10 ppm
    settle: 30 s
    points: [{nominal: 1 Ω, tolerance: 110 ppm}]
