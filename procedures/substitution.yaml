format: 1
title: DC voltage by substitution, with an adjustable standard
steps:
  - do: substitution
    item: calibrator
    standard: reference
    meter: dmm
    switch: {instrument: scanner, item: 101, standard: 102}
    agree_within: 1 ppm
    readings: 10
    settle: 10 s
    tolerance: 8 ppm + 4 µV
    points: [1 V, -1 V, 10 V, -10 V]
