format: 1
title: AC current by transfer from DC
steps:
  - do: shunt-resistance
    id: dc
    transfer: true
    source: reference
    shunt: shunt-1a
    meter: ac-standard
    offset: reversal  # a 5790 reads DC rightly only as the mean of both polarities
    stability: 3 ppm
    points: [1 A]
  - do: shunt-current
    known_from: dc
    item: calibrator
    shunt: shunt-1a
    meter: ac-standard
    points: [{nominal: 1 A, frequency: 1 kHz, tolerance: 300 ppm + 40 µA}]
