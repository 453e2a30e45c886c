# Each range but the highest ends one count below its name.
# Only some ranges and frequencies are here. `down_to` keeps a row off the levels of a range that is not.
format: 1
title: Fluke 5700A Series II, 1 year, within 5 °C of the calibration temperature
source: Fluke 5700A/5720A Series II Operators Manual, from a third party's transcription
confidence: 99 %
interval: 1 year
temperature: {within: 5 K}
rows:
  # DC voltage
  - {range: 220 mV, up_to: 219.99999 mV, limit: 9 ppm + 0.8 µV}
  - {range: 2.2 V, up_to: 2.1999999 V, limit: 8 ppm + 1.2 µV}
  - {range: 11 V, up_to: 10.999999 V, limit: 8 ppm + 4 µV}
  - {range: 22 V, up_to: 21.999999 V, limit: 8 ppm + 8 µV}
  - {range: 220 V, up_to: 219.99999 V, limit: 9 ppm + 100 µV}
  - {range: 1100 V, down_to: 100 V, limit: 11 ppm + 600 µV}
  # AC voltage
  - {range: 220 mV, down_to: 22 mV, up_to: 219.99999 mV, frequency: [1 kHz, 1 kHz], limit: 110 ppm + 10 µV}
  - {range: 2.2 V, down_to: 220 mV, up_to: 2.1999999 V, frequency: [1 kHz, 1 kHz], limit: 85 ppm + 7 µV}
  - {range: 22 V, down_to: 2.2 V, up_to: 21.999999 V, frequency: [1 kHz, 1 kHz], limit: 85 ppm + 70 µV}
  - {range: 220 V, down_to: 22 V, up_to: 219.99999 V, frequency: [1 kHz, 1 kHz], limit: 90 ppm + 1 mV}
  - {range: 1100 V, down_to: 220 V, frequency: [1 kHz, 1 kHz], limit: 90 ppm + 4 mV}
  # Current
  - {range: 22 mA, down_to: 2.2 mA, up_to: 21.99999 mA, limit: 60 ppm + 100 nA}
  - {range: 22 mA, down_to: 2.2 mA, up_to: 21.99999 mA, frequency: [1 kHz, 1 kHz], limit: 160 ppm + 400 nA}
  - {range: 2.2 A, down_to: 220 mA, up_to: 1 A, limit: 95 ppm + 30 µA}
  - {range: 2.2 A, above: 1 A, limit: 95 ppm + 30 µA, squared: [10 ppm, 1 A]}
  # Fixed resistors
  - {range: 1 Ω, down_to: 0.999 Ω, up_to: 1.001 Ω, limit: 110 ppm}
  - {range: 100 Ω, down_to: 99.9 Ω, up_to: 100.1 Ω, limit: 20 ppm}
  - {range: 1 kΩ, down_to: 999 Ω, up_to: 1001 Ω, limit: 15 ppm}
