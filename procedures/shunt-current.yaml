format: 1
title: DC current through a shunt
steps:
  - do: shunt-current
    item: calibrator
    shunt: shunt-1a
    meter: dmm
    offset: standby
    readings: 10
    settle: 120 s
    tolerance: 95 ppm + 30 µA
    points: [1 A, -1 A]
