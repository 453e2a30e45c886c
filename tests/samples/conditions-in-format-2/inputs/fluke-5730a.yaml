format: 1
title: Fluke 5730A, DC voltage, 1 year, within 5 °C of the calibration temperature
source: Fluke 5730A Operators Manual, from a third party's transcription
confidence: 99 %
rows:
  - {range: 220 mV, limit: 9 ppm + 0.5 µV}
  - {range: 2.2 V, limit: 6 ppm + 0.8 µV}
  - {range: 11 V, limit: 4 ppm + 3 µV}
  - {range: 22 V, limit: 4 ppm + 5 µV}
  - {range: 220 V, limit: 6 ppm + 50 µV}
  - {range: 1100 V, down_to: 100 V, limit: 8 ppm + 500 µV}
