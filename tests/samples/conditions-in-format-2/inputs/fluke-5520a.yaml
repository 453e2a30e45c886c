# Each range ends one count below its name. The 5522A's DC figures agree; its others were not compared.
format: 1
title: >-
  Fluke 5520A, 1 year, within 5 °C of the calibration temperature, zeroed within 7 days; sines; LCOMP off; ohms with
  four wires, and within each range's window of test current
source: Fluke 5520A Service Manual, chapter 1, from a third party's transcription
confidence: 99 %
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
  - {range: 3 A, down_to: 1.09999 A, up_to: 2.99999 A, limit: 380 ppm + 40 µA}
  - {range: 20.5 A, up_to: 10.9999 A, limit: 500 ppm + 500 µA}
  - {range: 20.5 A, down_to: 10.9999 A, limit: 1000 ppm + 1.5 mA}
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
  # AC voltage
  - {range: 33 mV, down_to: 1 mV, up_to: 32.999 mV, frequency: [10 Hz, 45 Hz], limit: 800 ppm + 6 µV}
  - {range: 33 mV, down_to: 1 mV, up_to: 32.999 mV, frequency: [45 Hz, 10 kHz], limit: 150 ppm + 6 µV}
  - {range: 33 mV, down_to: 1 mV, up_to: 32.999 mV, frequency: [10 kHz, 20 kHz], limit: 200 ppm + 6 µV}
  - {range: 33 mV, down_to: 1 mV, up_to: 32.999 mV, frequency: [20 kHz, 50 kHz], limit: 1000 ppm + 6 µV}
  - {range: 33 mV, down_to: 1 mV, up_to: 32.999 mV, frequency: [50 kHz, 100 kHz], limit: 3500 ppm + 12 µV}
  - {range: 33 mV, down_to: 1 mV, up_to: 32.999 mV, frequency: [100 kHz, 500 kHz], limit: 8000 ppm + 50 µV}
  - {range: 330 mV, down_to: 32.999 mV, up_to: 329.999 mV, frequency: [10 Hz, 45 Hz], limit: 300 ppm + 8 µV}
  - {range: 330 mV, down_to: 32.999 mV, up_to: 329.999 mV, frequency: [45 Hz, 10 kHz], limit: 145 ppm + 8 µV}
  - {range: 330 mV, down_to: 32.999 mV, up_to: 329.999 mV, frequency: [10 kHz, 20 kHz], limit: 160 ppm + 8 µV}
  - {range: 330 mV, down_to: 32.999 mV, up_to: 329.999 mV, frequency: [20 kHz, 50 kHz], limit: 350 ppm + 8 µV}
  - {range: 330 mV, down_to: 32.999 mV, up_to: 329.999 mV, frequency: [50 kHz, 100 kHz], limit: 800 ppm + 32 µV}
  - {range: 330 mV, down_to: 32.999 mV, up_to: 329.999 mV, frequency: [100 kHz, 500 kHz], limit: 2000 ppm + 70 µV}
  - {range: 3.3 V, down_to: 329.999 mV, up_to: 3.29999 V, frequency: [10 Hz, 45 Hz], limit: 300 ppm + 50 µV}
  - {range: 3.3 V, down_to: 329.999 mV, up_to: 3.29999 V, frequency: [45 Hz, 10 kHz], limit: 150 ppm + 60 µV}
  - {range: 3.3 V, down_to: 329.999 mV, up_to: 3.29999 V, frequency: [10 kHz, 20 kHz], limit: 190 ppm + 60 µV}
  - {range: 3.3 V, down_to: 329.999 mV, up_to: 3.29999 V, frequency: [20 kHz, 50 kHz], limit: 300 ppm + 50 µV}
  - {range: 3.3 V, down_to: 329.999 mV, up_to: 3.29999 V, frequency: [50 kHz, 100 kHz], limit: 700 ppm + 125 µV}
  - {range: 3.3 V, down_to: 329.999 mV, up_to: 3.29999 V, frequency: [100 kHz, 500 kHz], limit: 2400 ppm + 600 µV}
  - {range: 33 V, down_to: 3.29999 V, up_to: 32.9999 V, frequency: [10 Hz, 45 Hz], limit: 300 ppm + 650 µV}
  - {range: 33 V, down_to: 3.29999 V, up_to: 32.9999 V, frequency: [45 Hz, 10 kHz], limit: 150 ppm + 600 µV}
  - {range: 33 V, down_to: 3.29999 V, up_to: 32.9999 V, frequency: [10 kHz, 20 kHz], limit: 240 ppm + 600 µV}
  - {range: 33 V, down_to: 3.29999 V, up_to: 32.9999 V, frequency: [20 kHz, 50 kHz], limit: 350 ppm + 600 µV}
  - {range: 33 V, down_to: 3.29999 V, up_to: 32.9999 V, frequency: [50 kHz, 100 kHz], limit: 900 ppm + 1.6 mV}
  - {range: 330 V, down_to: 32.9999 V, up_to: 329.999 V, frequency: [45 Hz, 1 kHz], limit: 190 ppm + 2 mV}
  - {range: 330 V, down_to: 32.9999 V, up_to: 329.999 V, frequency: [1 kHz, 10 kHz], limit: 200 ppm + 6 mV}
  - {range: 330 V, down_to: 32.9999 V, up_to: 329.999 V, frequency: [10 kHz, 20 kHz], limit: 250 ppm + 6 mV}
  - {range: 330 V, down_to: 32.9999 V, up_to: 329.999 V, frequency: [20 kHz, 50 kHz], limit: 300 ppm + 6 mV}
  - {range: 330 V, down_to: 32.9999 V, up_to: 329.999 V, frequency: [50 kHz, 100 kHz], limit: 2000 ppm + 50 mV}
  - {range: 1020 V, down_to: 329.999 V, frequency: [45 Hz, 1 kHz], limit: 300 ppm + 10 mV}
  - {range: 1020 V, down_to: 329.999 V, frequency: [1 kHz, 5 kHz], limit: 250 ppm + 10 mV}
  - {range: 1020 V, down_to: 329.999 V, frequency: [5 kHz, 10 kHz], limit: 300 ppm + 10 mV}
  # AC current
  - {range: 330 µA, down_to: 29 µA, up_to: 329.99 µA, frequency: [10 Hz, 20 Hz], limit: 0.2 % + 100 nA}
  - {range: 330 µA, down_to: 29 µA, up_to: 329.99 µA, frequency: [20 Hz, 45 Hz], limit: 0.15 % + 100 nA}
  - {range: 330 µA, down_to: 29 µA, up_to: 329.99 µA, frequency: [45 Hz, 1 kHz], limit: 0.125 % + 100 nA}
  - {range: 330 µA, down_to: 29 µA, up_to: 329.99 µA, frequency: [1 kHz, 5 kHz], limit: 0.3 % + 150 nA}
  - {range: 330 µA, down_to: 29 µA, up_to: 329.99 µA, frequency: [5 kHz, 10 kHz], limit: 0.8 % + 200 nA}
  - {range: 330 µA, down_to: 29 µA, up_to: 329.99 µA, frequency: [10 kHz, 30 kHz], limit: 1.6 % + 400 nA}
  - {range: 3.3 mA, down_to: 329.99 µA, up_to: 3.29999 mA, frequency: [10 Hz, 20 Hz], limit: 0.2 % + 150 nA}
  - {range: 3.3 mA, down_to: 329.99 µA, up_to: 3.29999 mA, frequency: [20 Hz, 45 Hz], limit: 0.125 % + 150 nA}
  - {range: 3.3 mA, down_to: 329.99 µA, up_to: 3.29999 mA, frequency: [45 Hz, 1 kHz], limit: 0.1 % + 150 nA}
  - {range: 3.3 mA, down_to: 329.99 µA, up_to: 3.29999 mA, frequency: [1 kHz, 5 kHz], limit: 0.2 % + 200 nA}
  - {range: 3.3 mA, down_to: 329.99 µA, up_to: 3.29999 mA, frequency: [5 kHz, 10 kHz], limit: 0.5 % + 300 nA}
  - {range: 3.3 mA, down_to: 329.99 µA, up_to: 3.29999 mA, frequency: [10 kHz, 30 kHz], limit: 1 % + 600 nA}
  - {range: 33 mA, down_to: 3.29999 mA, up_to: 32.9999 mA, frequency: [10 Hz, 20 Hz], limit: 0.18 % + 2 µA}
  - {range: 33 mA, down_to: 3.29999 mA, up_to: 32.9999 mA, frequency: [20 Hz, 45 Hz], limit: 0.09 % + 2 µA}
  - {range: 33 mA, down_to: 3.29999 mA, up_to: 32.9999 mA, frequency: [45 Hz, 1 kHz], limit: 0.04 % + 2 µA}
  - {range: 33 mA, down_to: 3.29999 mA, up_to: 32.9999 mA, frequency: [1 kHz, 5 kHz], limit: 0.08 % + 2 µA}
  - {range: 33 mA, down_to: 3.29999 mA, up_to: 32.9999 mA, frequency: [5 kHz, 10 kHz], limit: 0.2 % + 3 µA}
  - {range: 33 mA, down_to: 3.29999 mA, up_to: 32.9999 mA, frequency: [10 kHz, 30 kHz], limit: 0.4 % + 4 µA}
  - {range: 330 mA, down_to: 32.9999 mA, up_to: 329.999 mA, frequency: [10 Hz, 20 Hz], limit: 0.18 % + 20 µA}
  - {range: 330 mA, down_to: 32.9999 mA, up_to: 329.999 mA, frequency: [20 Hz, 45 Hz], limit: 0.09 % + 20 µA}
  - {range: 330 mA, down_to: 32.9999 mA, up_to: 329.999 mA, frequency: [45 Hz, 1 kHz], limit: 0.04 % + 20 µA}
  - {range: 330 mA, down_to: 32.9999 mA, up_to: 329.999 mA, frequency: [1 kHz, 5 kHz], limit: 0.1 % + 50 µA}
  - {range: 330 mA, down_to: 32.9999 mA, up_to: 329.999 mA, frequency: [5 kHz, 10 kHz], limit: 0.2 % + 100 µA}
  - {range: 330 mA, down_to: 32.9999 mA, up_to: 329.999 mA, frequency: [10 kHz, 30 kHz], limit: 0.4 % + 200 µA}
  - {range: 3 A, down_to: 329.999 mA, up_to: 1.09999 A, frequency: [10 Hz, 45 Hz], limit: 0.18 % + 100 µA}
  - {range: 3 A, down_to: 329.999 mA, up_to: 1.09999 A, frequency: [45 Hz, 1 kHz], limit: 0.05 % + 100 µA}
  - {range: 3 A, down_to: 329.999 mA, up_to: 1.09999 A, frequency: [1 kHz, 5 kHz], limit: 0.6 % + 1 mA}
  - {range: 3 A, down_to: 329.999 mA, up_to: 1.09999 A, frequency: [5 kHz, 10 kHz], limit: 2.5 % + 5 mA}
  - {range: 3 A, down_to: 1.09999 A, up_to: 2.99999 A, frequency: [10 Hz, 45 Hz], limit: 0.18 % + 100 µA}
  - {range: 3 A, down_to: 1.09999 A, up_to: 2.99999 A, frequency: [45 Hz, 1 kHz], limit: 0.06 % + 100 µA}
  - {range: 3 A, down_to: 1.09999 A, up_to: 2.99999 A, frequency: [1 kHz, 5 kHz], limit: 0.6 % + 1 mA}
  - {range: 3 A, down_to: 1.09999 A, up_to: 2.99999 A, frequency: [5 kHz, 10 kHz], limit: 2.5 % + 5 mA}
  - {range: 20.5 A, down_to: 2.99999 A, up_to: 10.9999 A, frequency: [45 Hz, 100 Hz], limit: 0.06 % + 2 mA}
  - {range: 20.5 A, down_to: 2.99999 A, up_to: 10.9999 A, frequency: [100 Hz, 1 kHz], limit: 0.1 % + 2 mA}
  - {range: 20.5 A, down_to: 2.99999 A, up_to: 10.9999 A, frequency: [1 kHz, 5 kHz], limit: 3 % + 2 mA}
  - {range: 20.5 A, down_to: 10.9999 A, frequency: [45 Hz, 100 Hz], limit: 0.12 % + 5 mA}
  - {range: 20.5 A, down_to: 10.9999 A, frequency: [100 Hz, 1 kHz], limit: 0.15 % + 5 mA}
  - {range: 20.5 A, down_to: 10.9999 A, frequency: [1 kHz, 5 kHz], limit: 3 % + 5 mA}
