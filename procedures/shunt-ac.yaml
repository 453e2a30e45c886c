format: 1
title: AC current through a shunt
steps:
  - do: shunt-current
    item: calibrator
    shunt: shunt-1a
    meter: ac-standard
    settle: 120 s
    tolerance: 300 ppm + 40 µA
    points:
      - {nominal: 1 A, frequency: 55 Hz}
      - {nominal: 1 A, frequency: 1 kHz}
