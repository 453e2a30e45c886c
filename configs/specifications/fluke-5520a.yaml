# Each range ends one count below its name. The 5522A's DC figures agree; its others were not compared.
# The maker's tables do not say which of two bands a frequency on their edge belongs to.
format: 1
title: >-
  Fluke 5520A, 1 year, within 5 °C of the calibration temperature, zeroed within 7 days; ohms with
  four wires, and within each range's window of test current
source: Fluke 5520A Service Manual, chapter 1, from a third party's transcription
confidence: 99 %
interval: 1 year
temperature: {within: 5 K}
assumes:
  - a zero within 7 days
  - ohms with four wires and within each range's window of test current
  - capacitance within each range's band of test frequency
practices:
  ohms-zero-12h: {means: an ohms zero within 12 h and 1 °C of each use, steady: 1 K}
rows:
  # DC voltage
  - {range: 330 mV, up_to: 329.9999 mV, limit: 20 ppm + 1 µV}
  - {range: 3.3 V, up_to: 3.299999 V, limit: 11 ppm + 2 µV}
  - {range: 33 V, up_to: 32.99999 V, limit: 12 ppm + 20 µV}
  - {range: 330 V, up_to: 329.9999 V, limit: 18 ppm + 150 µV}
  - {range: 1020 V, down_to: 100 V, limit: 18 ppm + 1.5 mV}
  # DC current. Above 11 A, the floor is that of the first 30 s
  - {range: 330 µA, up_to: 329.999 µA, limit: 150 ppm + 20 nA}
  - {range: 3.3 mA, up_to: 3.29999 mA, limit: 100 ppm + 50 nA}
  - {range: 33 mA, up_to: 32.9999 mA, limit: 100 ppm + 250 nA}
  - {range: 330 mA, up_to: 329.999 mA, limit: 100 ppm + 2.5 µA}
  - {range: 3 A, up_to: 1.09999 A, limit: 200 ppm + 40 µA}
  - {range: 3 A, above: 1.09999 A, up_to: 2.99999 A, limit: 380 ppm + 40 µA}
  - {range: 20.5 A, up_to: 10.9999 A, limit: 500 ppm + 500 µA}
  - {range: 20.5 A, above: 10.9999 A, limit: 1000 ppm + 1.5 mA}
  # Resistance, with the floor for a zero within 7 days
  - {range: 11 Ω, up_to: 10.9999 Ω, limit: 40 ppm + 10 mΩ}
  - {range: 33 Ω, up_to: 32.9999 Ω, limit: 30 ppm + 15 mΩ}
  - {range: 110 Ω, up_to: 109.9999 Ω, limit: 28 ppm + 15 mΩ}
  - {range: 330 Ω, up_to: 329.9999 Ω, limit: 28 ppm + 20 mΩ}
  - {range: 1.1 kΩ, up_to: 1.099999 kΩ, limit: 28 ppm + 20 mΩ}
  - {range: 3.3 kΩ, up_to: 3.299999 kΩ, limit: 28 ppm + 200 mΩ}
  - {range: 11 kΩ, up_to: 10.99999 kΩ, limit: 28 ppm + 100 mΩ}
  - {range: 33 kΩ, up_to: 32.99999 kΩ, limit: 28 ppm + 1 Ω}
  - {range: 110 kΩ, up_to: 109.9999 kΩ, limit: 28 ppm + 1 Ω}
  - {range: 330 kΩ, up_to: 329.9999 kΩ, limit: 32 ppm + 10 Ω}
  - {range: 1.1 MΩ, up_to: 1.099999 MΩ, limit: 32 ppm + 10 Ω}
  - {range: 3.3 MΩ, up_to: 3.299999 MΩ, limit: 60 ppm + 150 Ω}
  - {range: 11 MΩ, up_to: 10.99999 MΩ, limit: 130 ppm + 250 Ω}
  - {range: 33 MΩ, up_to: 32.99999 MΩ, limit: 250 ppm + 2.5 kΩ}
  - {range: 110 MΩ, up_to: 109.9999 MΩ, limit: 500 ppm + 3 kΩ}
  - {range: 330 MΩ, up_to: 329.999 MΩ, limit: 3000 ppm + 100 kΩ}
  - {range: 1.1 GΩ, limit: 15000 ppm + 500 kΩ}
  # Resistance, with the floor for a zero within 12 h. The higher ranges have the same floor either way
  - {range: 11 Ω, up_to: 10.9999 Ω, wires: 4, practice: ohms-zero-12h, limit: 40 ppm + 1 mΩ}
  - {range: 33 Ω, up_to: 32.9999 Ω, wires: 4, practice: ohms-zero-12h, limit: 30 ppm + 1.5 mΩ}
  - {range: 110 Ω, up_to: 109.9999 Ω, wires: 4, practice: ohms-zero-12h, limit: 28 ppm + 1.4 mΩ}
  - {range: 330 Ω, up_to: 329.9999 Ω, wires: 4, practice: ohms-zero-12h, limit: 28 ppm + 2 mΩ}
  - {range: 1.1 kΩ, up_to: 1.099999 kΩ, wires: 4, practice: ohms-zero-12h, limit: 28 ppm + 2 mΩ}
  - {range: 3.3 kΩ, up_to: 3.299999 kΩ, wires: 4, practice: ohms-zero-12h, limit: 28 ppm + 20 mΩ}
  - {range: 11 kΩ, up_to: 10.99999 kΩ, wires: 4, practice: ohms-zero-12h, limit: 28 ppm + 20 mΩ}
  - {range: 33 kΩ, up_to: 32.99999 kΩ, wires: 4, practice: ohms-zero-12h, limit: 28 ppm + 200 mΩ}
  - {range: 110 kΩ, up_to: 109.9999 kΩ, wires: 4, practice: ohms-zero-12h, limit: 28 ppm + 200 mΩ}
  - {range: 330 kΩ, up_to: 329.9999 kΩ, wires: 4, practice: ohms-zero-12h, limit: 32 ppm + 2 Ω}
  - {range: 1.1 MΩ, up_to: 1.099999 MΩ, wires: 4, practice: ohms-zero-12h, limit: 32 ppm + 2 Ω}
  - {range: 3.3 MΩ, up_to: 3.299999 MΩ, wires: 4, practice: ohms-zero-12h, limit: 60 ppm + 30 Ω}
  - {range: 11 MΩ, up_to: 10.99999 MΩ, wires: 4, practice: ohms-zero-12h, limit: 130 ppm + 50 Ω}
  # AC voltage
  - {range: 33 mV, down_to: 1 mV, up_to: 32.999 mV, frequency: [10 Hz, 45 Hz], limit: 800 ppm + 6 µV}
  - {range: 33 mV, down_to: 1 mV, up_to: 32.999 mV, frequency: [45 Hz, 10 kHz], limit: 150 ppm + 6 µV}
  - {range: 33 mV, down_to: 1 mV, up_to: 32.999 mV, frequency: [10 kHz, 20 kHz], limit: 200 ppm + 6 µV}
  - {range: 33 mV, down_to: 1 mV, up_to: 32.999 mV, frequency: [20 kHz, 50 kHz], limit: 1000 ppm + 6 µV}
  - {range: 33 mV, down_to: 1 mV, up_to: 32.999 mV, frequency: [50 kHz, 100 kHz], limit: 3500 ppm + 12 µV}
  - {range: 33 mV, down_to: 1 mV, up_to: 32.999 mV, frequency: [100 kHz, 500 kHz], limit: 8000 ppm + 50 µV}
  - {range: 330 mV, above: 32.999 mV, up_to: 329.999 mV, frequency: [10 Hz, 45 Hz], limit: 300 ppm + 8 µV}
  - {range: 330 mV, above: 32.999 mV, up_to: 329.999 mV, frequency: [45 Hz, 10 kHz], limit: 145 ppm + 8 µV}
  - {range: 330 mV, above: 32.999 mV, up_to: 329.999 mV, frequency: [10 kHz, 20 kHz], limit: 160 ppm + 8 µV}
  - {range: 330 mV, above: 32.999 mV, up_to: 329.999 mV, frequency: [20 kHz, 50 kHz], limit: 350 ppm + 8 µV}
  - {range: 330 mV, above: 32.999 mV, up_to: 329.999 mV, frequency: [50 kHz, 100 kHz], limit: 800 ppm + 32 µV}
  - {range: 330 mV, above: 32.999 mV, up_to: 329.999 mV, frequency: [100 kHz, 500 kHz], limit: 2000 ppm + 70 µV}
  - {range: 3.3 V, above: 329.999 mV, up_to: 3.29999 V, frequency: [10 Hz, 45 Hz], limit: 300 ppm + 50 µV}
  - {range: 3.3 V, above: 329.999 mV, up_to: 3.29999 V, frequency: [45 Hz, 10 kHz], limit: 150 ppm + 60 µV}
  - {range: 3.3 V, above: 329.999 mV, up_to: 3.29999 V, frequency: [10 kHz, 20 kHz], limit: 190 ppm + 60 µV}
  - {range: 3.3 V, above: 329.999 mV, up_to: 3.29999 V, frequency: [20 kHz, 50 kHz], limit: 300 ppm + 50 µV}
  - {range: 3.3 V, above: 329.999 mV, up_to: 3.29999 V, frequency: [50 kHz, 100 kHz], limit: 700 ppm + 125 µV}
  - {range: 3.3 V, above: 329.999 mV, up_to: 3.29999 V, frequency: [100 kHz, 500 kHz], limit: 2400 ppm + 600 µV}
  - {range: 33 V, above: 3.29999 V, up_to: 32.9999 V, frequency: [10 Hz, 45 Hz], limit: 300 ppm + 650 µV}
  - {range: 33 V, above: 3.29999 V, up_to: 32.9999 V, frequency: [45 Hz, 10 kHz], limit: 150 ppm + 600 µV}
  - {range: 33 V, above: 3.29999 V, up_to: 32.9999 V, frequency: [10 kHz, 20 kHz], limit: 240 ppm + 600 µV}
  - {range: 33 V, above: 3.29999 V, up_to: 32.9999 V, frequency: [20 kHz, 50 kHz], limit: 350 ppm + 600 µV}
  - {range: 33 V, above: 3.29999 V, up_to: 32.9999 V, frequency: [50 kHz, 100 kHz], limit: 900 ppm + 1.6 mV}
  - {range: 330 V, above: 32.9999 V, up_to: 329.999 V, frequency: [45 Hz, 1 kHz], limit: 190 ppm + 2 mV}
  - {range: 330 V, above: 32.9999 V, up_to: 329.999 V, frequency: [1 kHz, 10 kHz], limit: 200 ppm + 6 mV}
  - {range: 330 V, above: 32.9999 V, up_to: 329.999 V, frequency: [10 kHz, 20 kHz], limit: 250 ppm + 6 mV}
  - {range: 330 V, above: 32.9999 V, up_to: 329.999 V, frequency: [20 kHz, 50 kHz], limit: 300 ppm + 6 mV}
  - {range: 330 V, above: 32.9999 V, up_to: 329.999 V, frequency: [50 kHz, 100 kHz], limit: 2000 ppm + 50 mV}
  - {range: 1020 V, above: 329.999 V, frequency: [45 Hz, 1 kHz], limit: 300 ppm + 10 mV}
  - {range: 1020 V, above: 329.999 V, frequency: [1 kHz, 5 kHz], limit: 250 ppm + 10 mV}
  - {range: 1020 V, above: 329.999 V, frequency: [5 kHz, 10 kHz], limit: 300 ppm + 10 mV}
  # AC current
  - {range: 330 µA, down_to: 29 µA, up_to: 329.99 µA, frequency: [10 Hz, 20 Hz], limit: 0.2 % + 100 nA}
  - {range: 330 µA, down_to: 29 µA, up_to: 329.99 µA, frequency: [20 Hz, 45 Hz], limit: 0.15 % + 100 nA}
  - {range: 330 µA, down_to: 29 µA, up_to: 329.99 µA, frequency: [45 Hz, 1 kHz], limit: 0.125 % + 100 nA}
  - {range: 330 µA, down_to: 29 µA, up_to: 329.99 µA, frequency: [1 kHz, 5 kHz], limit: 0.3 % + 150 nA}
  - {range: 330 µA, down_to: 29 µA, up_to: 329.99 µA, frequency: [5 kHz, 10 kHz], limit: 0.8 % + 200 nA}
  - {range: 330 µA, down_to: 29 µA, up_to: 329.99 µA, frequency: [10 kHz, 30 kHz], limit: 1.6 % + 400 nA}
  - {range: 3.3 mA, above: 329.99 µA, up_to: 3.29999 mA, frequency: [10 Hz, 20 Hz], limit: 0.2 % + 150 nA}
  - {range: 3.3 mA, above: 329.99 µA, up_to: 3.29999 mA, frequency: [20 Hz, 45 Hz], limit: 0.125 % + 150 nA}
  - {range: 3.3 mA, above: 329.99 µA, up_to: 3.29999 mA, frequency: [45 Hz, 1 kHz], limit: 0.1 % + 150 nA}
  - {range: 3.3 mA, above: 329.99 µA, up_to: 3.29999 mA, frequency: [1 kHz, 5 kHz], limit: 0.2 % + 200 nA}
  - {range: 3.3 mA, above: 329.99 µA, up_to: 3.29999 mA, frequency: [5 kHz, 10 kHz], limit: 0.5 % + 300 nA}
  - {range: 3.3 mA, above: 329.99 µA, up_to: 3.29999 mA, frequency: [10 kHz, 30 kHz], limit: 1 % + 600 nA}
  - {range: 33 mA, above: 3.29999 mA, up_to: 32.9999 mA, frequency: [10 Hz, 20 Hz], limit: 0.18 % + 2 µA}
  - {range: 33 mA, above: 3.29999 mA, up_to: 32.9999 mA, frequency: [20 Hz, 45 Hz], limit: 0.09 % + 2 µA}
  - {range: 33 mA, above: 3.29999 mA, up_to: 32.9999 mA, frequency: [45 Hz, 1 kHz], limit: 0.04 % + 2 µA}
  - {range: 33 mA, above: 3.29999 mA, up_to: 32.9999 mA, frequency: [1 kHz, 5 kHz], limit: 0.08 % + 2 µA}
  - {range: 33 mA, above: 3.29999 mA, up_to: 32.9999 mA, frequency: [5 kHz, 10 kHz], limit: 0.2 % + 3 µA}
  - {range: 33 mA, above: 3.29999 mA, up_to: 32.9999 mA, frequency: [10 kHz, 30 kHz], limit: 0.4 % + 4 µA}
  - {range: 330 mA, above: 32.9999 mA, up_to: 329.999 mA, frequency: [10 Hz, 20 Hz], limit: 0.18 % + 20 µA}
  - {range: 330 mA, above: 32.9999 mA, up_to: 329.999 mA, frequency: [20 Hz, 45 Hz], limit: 0.09 % + 20 µA}
  - {range: 330 mA, above: 32.9999 mA, up_to: 329.999 mA, frequency: [45 Hz, 1 kHz], limit: 0.04 % + 20 µA}
  - {range: 330 mA, above: 32.9999 mA, up_to: 329.999 mA, frequency: [1 kHz, 5 kHz], limit: 0.1 % + 50 µA}
  - {range: 330 mA, above: 32.9999 mA, up_to: 329.999 mA, frequency: [5 kHz, 10 kHz], limit: 0.2 % + 100 µA}
  - {range: 330 mA, above: 32.9999 mA, up_to: 329.999 mA, frequency: [10 kHz, 30 kHz], limit: 0.4 % + 200 µA}
  - {range: 3 A, above: 329.999 mA, up_to: 1.09999 A, frequency: [10 Hz, 45 Hz], limit: 0.18 % + 100 µA}
  - {range: 3 A, above: 329.999 mA, up_to: 1.09999 A, frequency: [45 Hz, 1 kHz], limit: 0.05 % + 100 µA}
  - {range: 3 A, above: 329.999 mA, up_to: 1.09999 A, frequency: [1 kHz, 5 kHz], limit: 0.6 % + 1 mA}
  - {range: 3 A, above: 329.999 mA, up_to: 1.09999 A, frequency: [5 kHz, 10 kHz], limit: 2.5 % + 5 mA}
  - {range: 3 A, above: 1.09999 A, up_to: 2.99999 A, frequency: [10 Hz, 45 Hz], limit: 0.18 % + 100 µA}
  - {range: 3 A, above: 1.09999 A, up_to: 2.99999 A, frequency: [45 Hz, 1 kHz], limit: 0.06 % + 100 µA}
  - {range: 3 A, above: 1.09999 A, up_to: 2.99999 A, frequency: [1 kHz, 5 kHz], limit: 0.6 % + 1 mA}
  - {range: 3 A, above: 1.09999 A, up_to: 2.99999 A, frequency: [5 kHz, 10 kHz], limit: 2.5 % + 5 mA}
  - {range: 20.5 A, above: 2.99999 A, up_to: 10.9999 A, frequency: [45 Hz, 100 Hz], limit: 0.06 % + 2 mA}
  - {range: 20.5 A, above: 2.99999 A, up_to: 10.9999 A, frequency: [100 Hz, 1 kHz], limit: 0.1 % + 2 mA}
  - {range: 20.5 A, above: 2.99999 A, up_to: 10.9999 A, frequency: [1 kHz, 5 kHz], limit: 3 % + 2 mA}
  - {range: 20.5 A, above: 10.9999 A, frequency: [45 Hz, 100 Hz], limit: 0.12 % + 5 mA}
  - {range: 20.5 A, above: 10.9999 A, frequency: [100 Hz, 1 kHz], limit: 0.15 % + 5 mA}
  - {range: 20.5 A, above: 10.9999 A, frequency: [1 kHz, 5 kHz], limit: 3 % + 5 mA}
  # AC current with LCOMP on, to 440 Hz. Above 3 A, the floor is that of the first 30 s
  - {range: 330 µA, down_to: 29 µA, up_to: 329.99 µA, function: LCOMP on, frequency: [10 Hz, 100 Hz], limit: 0.25 % + 0.2 µA}
  - {range: 330 µA, down_to: 29 µA, up_to: 329.99 µA, function: LCOMP on, frequency: [100 Hz, 440 Hz], limit: 0.6 % + 0.5 µA}
  - {range: 3.3 mA, down_to: 330 µA, up_to: 3.29999 mA, function: LCOMP on, frequency: [10 Hz, 100 Hz], limit: 0.25 % + 0.3 µA}
  - {range: 3.3 mA, down_to: 330 µA, up_to: 3.29999 mA, function: LCOMP on, frequency: [100 Hz, 440 Hz], limit: 0.6 % + 0.8 µA}
  - {range: 33 mA, down_to: 3.3 mA, up_to: 32.9999 mA, function: LCOMP on, frequency: [10 Hz, 100 Hz], limit: 0.08 % + 4 µA}
  - {range: 33 mA, down_to: 3.3 mA, up_to: 32.9999 mA, function: LCOMP on, frequency: [100 Hz, 440 Hz], limit: 0.2 % + 10 µA}
  - {range: 330 mA, down_to: 33 mA, up_to: 329.999 mA, function: LCOMP on, frequency: [10 Hz, 100 Hz], limit: 0.08 % + 40 µA}
  - {range: 330 mA, down_to: 33 mA, up_to: 329.999 mA, function: LCOMP on, frequency: [100 Hz, 440 Hz], limit: 0.2 % + 100 µA}
  - {range: 3 A, down_to: 330 mA, up_to: 2.99999 A, function: LCOMP on, frequency: [10 Hz, 100 Hz], limit: 0.12 % + 200 µA}
  - {range: 3 A, down_to: 330 mA, up_to: 2.99999 A, function: LCOMP on, frequency: [100 Hz, 440 Hz], limit: 0.3 % + 1 mA}
  - {range: 20.5 A, down_to: 3 A, function: LCOMP on, frequency: [45 Hz, 65 Hz], limit: 0.12 % + 4 mA}
  - {range: 20.5 A, down_to: 3 A, function: LCOMP on, frequency: [65 Hz, 440 Hz], limit: 1.0 % + 5 mA}
  # Square waves, from peak to peak. The manual prints one range for all levels
  - {range: 66 V, down_to: 2.9 mV, function: square wave, frequency: [0.01 Hz, 10 Hz], limit: 5 % + 0.5 % of range}
  - {range: 66 V, down_to: 2.9 mV, function: square wave, frequency: [10 Hz, 45 Hz], limit: 0.25 % + 0.5 % of range}
  - {range: 66 V, down_to: 2.9 mV, function: square wave, frequency: [45 Hz, 1 kHz], limit: 0.25 % + 0.25 % of range}
  - {range: 66 V, down_to: 2.9 mV, function: square wave, frequency: [1 kHz, 20 kHz], limit: 0.5 % + 0.25 % of range}
  - {range: 66 V, down_to: 2.9 mV, function: square wave, frequency: [20 kHz, 100 kHz], limit: 5 % + 0.5 % of range}
  - {range: 50 mV, function: square wave offset, signal: [6.6 mV, 65.999 mV], frequency: [10 Hz, 100 kHz], limit: 0.1 % + 66 µV}
  - {range: 500 mV, function: square wave offset, signal: [66 mV, 659.999 mV], frequency: [10 Hz, 100 kHz], limit: 0.1 % + 660 µV}
  - {range: 5 V, function: square wave offset, signal: [660 mV, 6.59999 V], frequency: [10 Hz, 100 kHz], limit: 0.1 % + 6.6 mV}
  - {range: 50 V, function: square wave offset, signal: [6.6 V, 66 V], frequency: [10 Hz, 100 kHz], limit: 0.1 % + 66 mV}
  # Duty: 0.02 % of the period at 50 %, or else 0.05 %, and 100 ns, which is taken at the top of each band
  - {range: 100 %, down_to: 50 %, up_to: 50 %, function: duty, frequency: [10 Hz, 1 kHz], limit: 0.03 %}
  - {range: 100 %, down_to: 10 %, up_to: 49.99 %, function: duty, frequency: [10 Hz, 1 kHz], limit: 0.06 %}
  - {range: 100 %, down_to: 50.01 %, up_to: 90 %, function: duty, frequency: [10 Hz, 1 kHz], limit: 0.06 %}
  - {range: 100 %, down_to: 50 %, up_to: 50 %, function: duty, frequency: [1000.1 Hz, 10 kHz], limit: 0.12 %}
  - {range: 100 %, down_to: 10 %, up_to: 49.99 %, function: duty, frequency: [1000.1 Hz, 10 kHz], limit: 0.15 %}
  - {range: 100 %, down_to: 50.01 %, up_to: 90 %, function: duty, frequency: [1000.1 Hz, 10 kHz], limit: 0.15 %}
  # Frequency
  - {range: 2 MHz, down_to: 0.01 Hz, limit: 2.5 ppm + 5 µHz}
  # Capacitance
  - {range: 1.1 nF, down_to: 190 pF, up_to: 1.0999 nF, limit: 0.5 % + 10 pF}
  - {range: 3.3 nF, up_to: 3.2999 nF, limit: 0.5 % + 10 pF}
  - {range: 11 nF, up_to: 10.9999 nF, limit: 0.25 % + 10 pF}
  - {range: 33 nF, up_to: 32.9999 nF, limit: 0.25 % + 100 pF}
  - {range: 110 nF, up_to: 109.999 nF, limit: 0.25 % + 100 pF}
  - {range: 330 nF, up_to: 329.999 nF, limit: 0.25 % + 300 pF}
  - {range: 1.1 µF, up_to: 1.09999 µF, limit: 0.25 % + 1 nF}
  - {range: 3.3 µF, up_to: 3.29999 µF, limit: 0.25 % + 3 nF}
  - {range: 11 µF, up_to: 10.9999 µF, limit: 0.25 % + 10 nF}
  - {range: 33 µF, up_to: 32.9999 µF, limit: 0.40 % + 30 nF}
  - {range: 110 µF, up_to: 109.999 µF, limit: 0.45 % + 100 nF}
  - {range: 330 µF, up_to: 329.999 µF, limit: 0.45 % + 300 nF}
  - {range: 1.1 mF, up_to: 1.09999 mF, limit: 0.45 % + 1 µF}
  - {range: 3.3 mF, up_to: 3.29999 mF, limit: 0.45 % + 3 µF}
  - {range: 11 mF, up_to: 10.9999 mF, limit: 0.45 % + 10 µF}
  - {range: 33 mF, up_to: 32.9999 mF, limit: 0.75 % + 30 µF}
  - {range: 110 mF, limit: 1.1 % + 100 µF}
  # Thermocouples, given or measured, with its own reference junction. The wire's error is not included
  - {range: 1820 °C, sensor: B, down_to: 600 °C, up_to: 800 °C, limit: 0.44 K}
  - {range: 1820 °C, sensor: B, down_to: 800 °C, up_to: 1000 °C, limit: 0.34 K}
  - {range: 1820 °C, sensor: B, down_to: 1000 °C, up_to: 1550 °C, limit: 0.30 K}
  - {range: 1820 °C, sensor: B, down_to: 1550 °C, up_to: 1820 °C, limit: 0.33 K}
  - {range: 1000 °C, sensor: E, down_to: -250 °C, up_to: -100 °C, limit: 0.50 K}
  - {range: 1000 °C, sensor: E, down_to: -100 °C, up_to: -25 °C, limit: 0.16 K}
  - {range: 1000 °C, sensor: E, down_to: -25 °C, up_to: 350 °C, limit: 0.14 K}
  - {range: 1000 °C, sensor: E, down_to: 350 °C, up_to: 650 °C, limit: 0.16 K}
  - {range: 1000 °C, sensor: E, down_to: 650 °C, up_to: 1000 °C, limit: 0.21 K}
  - {range: 1200 °C, sensor: J, down_to: -210 °C, up_to: -100 °C, limit: 0.27 K}
  - {range: 1200 °C, sensor: J, down_to: -100 °C, up_to: -30 °C, limit: 0.16 K}
  - {range: 1200 °C, sensor: J, down_to: -30 °C, up_to: 150 °C, limit: 0.14 K}
  - {range: 1200 °C, sensor: J, down_to: 150 °C, up_to: 760 °C, limit: 0.17 K}
  - {range: 1200 °C, sensor: J, down_to: 760 °C, up_to: 1200 °C, limit: 0.23 K}
  - {range: 1372 °C, sensor: K, down_to: -200 °C, up_to: -100 °C, limit: 0.33 K}
  - {range: 1372 °C, sensor: K, down_to: -100 °C, up_to: -25 °C, limit: 0.18 K}
  - {range: 1372 °C, sensor: K, down_to: -25 °C, up_to: 120 °C, limit: 0.16 K}
  - {range: 1372 °C, sensor: K, down_to: 120 °C, up_to: 1000 °C, limit: 0.26 K}
  - {range: 1372 °C, sensor: K, down_to: 1000 °C, up_to: 1372 °C, limit: 0.40 K}
  - {range: 1300 °C, sensor: N, down_to: -200 °C, up_to: -100 °C, limit: 0.40 K}
  - {range: 1300 °C, sensor: N, down_to: -100 °C, up_to: -25 °C, limit: 0.22 K}
  - {range: 1300 °C, sensor: N, down_to: -25 °C, up_to: 120 °C, limit: 0.19 K}
  - {range: 1300 °C, sensor: N, down_to: 120 °C, up_to: 410 °C, limit: 0.18 K}
  - {range: 1300 °C, sensor: N, down_to: 410 °C, up_to: 1300 °C, limit: 0.27 K}
  - {range: 1767 °C, sensor: R, down_to: 0 °C, up_to: 250 °C, limit: 0.57 K}
  - {range: 1767 °C, sensor: R, down_to: 250 °C, up_to: 400 °C, limit: 0.35 K}
  - {range: 1767 °C, sensor: R, down_to: 400 °C, up_to: 1000 °C, limit: 0.33 K}
  - {range: 1767 °C, sensor: R, down_to: 1000 °C, up_to: 1767 °C, limit: 0.40 K}
  - {range: 1767 °C, sensor: S, down_to: 0 °C, up_to: 250 °C, limit: 0.47 K}
  - {range: 1767 °C, sensor: S, down_to: 250 °C, up_to: 1000 °C, limit: 0.36 K}
  - {range: 1767 °C, sensor: S, down_to: 1000 °C, up_to: 1400 °C, limit: 0.37 K}
  - {range: 1767 °C, sensor: S, down_to: 1400 °C, up_to: 1767 °C, limit: 0.46 K}
  - {range: 400 °C, sensor: T, down_to: -250 °C, up_to: -150 °C, limit: 0.63 K}
  - {range: 400 °C, sensor: T, down_to: -150 °C, up_to: 0 °C, limit: 0.24 K}
  - {range: 400 °C, sensor: T, down_to: 0 °C, up_to: 120 °C, limit: 0.16 K}
  - {range: 400 °C, sensor: T, down_to: 120 °C, up_to: 400 °C, limit: 0.14 K}
  # RTDs. The manual prints "Pt 395" for the Pt100, which is taken as a misprint of 385
  - {range: 800 °C, sensor: Pt100, down_to: -200 °C, up_to: 0 °C, limit: 0.05 K}
  - {range: 800 °C, sensor: Pt100, down_to: 0 °C, up_to: 100 °C, limit: 0.07 K}
  - {range: 800 °C, sensor: Pt100, down_to: 100 °C, up_to: 300 °C, limit: 0.09 K}
  - {range: 800 °C, sensor: Pt100, down_to: 300 °C, up_to: 400 °C, limit: 0.10 K}
  - {range: 800 °C, sensor: Pt100, down_to: 400 °C, up_to: 630 °C, limit: 0.12 K}
  - {range: 800 °C, sensor: Pt100, down_to: 630 °C, up_to: 800 °C, limit: 0.23 K}
  - {range: 630 °C, sensor: Pt200, down_to: -200 °C, up_to: 100 °C, limit: 0.04 K}
  - {range: 630 °C, sensor: Pt200, down_to: 100 °C, up_to: 260 °C, limit: 0.05 K}
  - {range: 630 °C, sensor: Pt200, down_to: 260 °C, up_to: 300 °C, limit: 0.12 K}
  - {range: 630 °C, sensor: Pt200, down_to: 300 °C, up_to: 400 °C, limit: 0.13 K}
  - {range: 630 °C, sensor: Pt200, down_to: 400 °C, up_to: 600 °C, limit: 0.14 K}
  - {range: 630 °C, sensor: Pt200, down_to: 600 °C, up_to: 630 °C, limit: 0.16 K}
  - {range: 630 °C, sensor: Pt500, down_to: -200 °C, up_to: -80 °C, limit: 0.04 K}
  - {range: 630 °C, sensor: Pt500, down_to: -80 °C, up_to: 100 °C, limit: 0.05 K}
  - {range: 630 °C, sensor: Pt500, down_to: 100 °C, up_to: 260 °C, limit: 0.06 K}
  - {range: 630 °C, sensor: Pt500, down_to: 260 °C, up_to: 400 °C, limit: 0.08 K}
  - {range: 630 °C, sensor: Pt500, down_to: 400 °C, up_to: 600 °C, limit: 0.09 K}
  - {range: 630 °C, sensor: Pt500, down_to: 600 °C, up_to: 630 °C, limit: 0.11 K}
  - {range: 630 °C, sensor: Pt1000, down_to: -200 °C, up_to: 0 °C, limit: 0.03 K}
  - {range: 630 °C, sensor: Pt1000, down_to: 0 °C, up_to: 100 °C, limit: 0.04 K}
  - {range: 630 °C, sensor: Pt1000, down_to: 100 °C, up_to: 260 °C, limit: 0.05 K}
  - {range: 630 °C, sensor: Pt1000, down_to: 260 °C, up_to: 300 °C, limit: 0.06 K}
  - {range: 630 °C, sensor: Pt1000, down_to: 300 °C, up_to: 600 °C, limit: 0.07 K}
  - {range: 630 °C, sensor: Pt1000, down_to: 600 °C, up_to: 630 °C, limit: 0.23 K}
