format: 1
title: Fluke 8508A, 20 V DC range, 1 year, within 1 °C of the calibration temperature
source: Fluke 8508A Users Manual
confidence: 95.45 %  # the manual states k = 2
interval: 1 year
temperature: {within: 1 K}
assumes: [4 h of warm-up, the highest resolution, a new zero after a change of 1 °C]
rows:
  - {range: 20 V, down_to: 2 V, limit: 3.0 ppm + 0.2 ppm of range}
