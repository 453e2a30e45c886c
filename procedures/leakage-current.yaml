format: 1
title: Substitute leakage current of a safety tester
inspection: true
steps:
  - do: leakage-current
    item: tester
    standard: decade
    tolerance: 2 % + 5 µA
    points: [0.5 mA, 1 mA, 3.5 mA]
