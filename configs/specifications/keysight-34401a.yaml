# The maker states no level of confidence, so the limits count as rectangular.
format: 1
title: >-
  Keysight 34401A, 1 year, 23 °C ± 5 °C, after 1 h of warm-up, at 6½ digits; AC for sines, with the slow filter or from
  200 Hz the medium one; two-wire ohms with a null, or else 0.2 Ω more
source: 34401A User's Guide, 34401-90004, chapter 8
interval: 1 year
temperature: {about: 23 °C, within: 5 K}
assumes: [1 h of warm-up, 6½ digits, 'sines, with the slow filter or from 200 Hz the medium one']
rows:
  # DC voltage
  - {range: 100 mV, up_to: 120 mV, resolution: 100 nV, limit: 0.0050 % + 0.0035 % of range}
  - {range: 1 V, up_to: 1.2 V, resolution: 1 µV, limit: 0.0040 % + 0.0007 % of range}
  - {range: 10 V, up_to: 12 V, resolution: 10 µV, limit: 0.0035 % + 0.0005 % of range}
  - {range: 100 V, up_to: 120 V, resolution: 100 µV, limit: 0.0045 % + 0.0006 % of range}
  - {range: 1000 V, resolution: 1 mV, limit: 0.0045 % + 0.0010 % of range}
  # Resistance, four-wire
  - {range: 100 Ω, up_to: 120 Ω, wires: 4, resolution: 100 µΩ, limit: 0.010 % + 0.004 % of range}
  - {range: 1 kΩ, up_to: 1.2 kΩ, wires: 4, resolution: 1 mΩ, limit: 0.010 % + 0.001 % of range}
  - {range: 10 kΩ, up_to: 12 kΩ, wires: 4, resolution: 10 mΩ, limit: 0.010 % + 0.001 % of range}
  - {range: 100 kΩ, up_to: 120 kΩ, wires: 4, resolution: 100 mΩ, limit: 0.010 % + 0.001 % of range}
  - {range: 1 MΩ, up_to: 1.2 MΩ, wires: 4, resolution: 1 Ω, limit: 0.010 % + 0.001 % of range}
  - {range: 10 MΩ, up_to: 12 MΩ, wires: 4, resolution: 10 Ω, limit: 0.040 % + 0.001 % of range}
  - {range: 100 MΩ, up_to: 120 MΩ, wires: 4, resolution: 100 Ω, limit: 0.800 % + 0.010 % of range}
  # Resistance, two-wire
  - {range: 100 Ω, up_to: 120 Ω, wires: 2, nulled: yes, resolution: 100 µΩ, limit: 0.010 % + 0.004 % of range}
  - {range: 1 kΩ, up_to: 1.2 kΩ, wires: 2, nulled: yes, resolution: 1 mΩ, limit: 0.010 % + 0.001 % of range}
  - {range: 10 kΩ, up_to: 12 kΩ, wires: 2, nulled: yes, resolution: 10 mΩ, limit: 0.010 % + 0.001 % of range}
  - {range: 100 kΩ, up_to: 120 kΩ, wires: 2, nulled: yes, resolution: 100 mΩ, limit: 0.010 % + 0.001 % of range}
  - {range: 1 MΩ, up_to: 1.2 MΩ, wires: 2, nulled: yes, resolution: 1 Ω, limit: 0.010 % + 0.001 % of range}
  - {range: 10 MΩ, up_to: 12 MΩ, wires: 2, nulled: yes, resolution: 10 Ω, limit: 0.040 % + 0.001 % of range}
  - {range: 100 MΩ, up_to: 120 MΩ, wires: 2, nulled: yes, resolution: 100 Ω, limit: 0.800 % + 0.010 % of range}
  # Resistance, two-wire, without a null
  - {range: 100 Ω, up_to: 120 Ω, wires: 2, limit: 0.010 % + 0.004 % of range + 0.2 Ω}
  - {range: 1 kΩ, up_to: 1.2 kΩ, wires: 2, limit: 0.010 % + 0.001 % of range + 0.2 Ω}
  - {range: 10 kΩ, up_to: 12 kΩ, wires: 2, limit: 0.010 % + 0.001 % of range + 0.2 Ω}
  - {range: 100 kΩ, up_to: 120 kΩ, wires: 2, limit: 0.010 % + 0.001 % of range + 0.2 Ω}
  - {range: 1 MΩ, up_to: 1.2 MΩ, wires: 2, limit: 0.010 % + 0.001 % of range + 0.2 Ω}
  - {range: 10 MΩ, up_to: 12 MΩ, wires: 2, limit: 0.040 % + 0.001 % of range + 0.2 Ω}
  - {range: 100 MΩ, up_to: 120 MΩ, wires: 2, limit: 0.800 % + 0.010 % of range + 0.2 Ω}
  # DC current
  - {range: 10 mA, up_to: 12 mA, resolution: 10 nA, limit: 0.050 % + 0.020 % of range}
  - {range: 100 mA, up_to: 120 mA, resolution: 100 nA, limit: 0.050 % + 0.005 % of range}
  - {range: 1 A, up_to: 1.2 A, resolution: 1 µA, limit: 0.100 % + 0.010 % of range}
  - {range: 3 A, resolution: 10 µA, limit: 0.120 % + 0.020 % of range}
  # AC voltage, 100 mV. From 1 % to 5 % of range, 0.1 % of range is added (above 50 kHz: 0.13 %)
  - {range: 100 mV, down_to: 5.0001 mV, up_to: 120 mV, frequency: [3 Hz, 5 Hz], resolution: 100 nV, limit: 1.00 % + 0.04 % of range}
  - {range: 100 mV, down_to: 5.0001 mV, up_to: 120 mV, frequency: [5 Hz, 10 Hz], limit: 0.35 % + 0.04 % of range}
  - {range: 100 mV, down_to: 5.0001 mV, up_to: 120 mV, frequency: [10 Hz, 20 kHz], limit: 0.06 % + 0.04 % of range}
  - {range: 100 mV, down_to: 5.0001 mV, up_to: 120 mV, frequency: [20 kHz, 50 kHz], limit: 0.12 % + 0.05 % of range}
  - {range: 100 mV, down_to: 5.0001 mV, up_to: 120 mV, frequency: [50 kHz, 100 kHz], limit: 0.60 % + 0.08 % of range}
  - {range: 100 mV, down_to: 5.0001 mV, up_to: 120 mV, frequency: [100 kHz, 300 kHz], limit: 4.00 % + 0.50 % of range}
  - {range: 100 mV, down_to: 1 mV, up_to: 5 mV, frequency: [3 Hz, 5 Hz], limit: 1.00 % + 0.14 % of range}
  - {range: 100 mV, down_to: 1 mV, up_to: 5 mV, frequency: [5 Hz, 10 Hz], limit: 0.35 % + 0.14 % of range}
  - {range: 100 mV, down_to: 1 mV, up_to: 5 mV, frequency: [10 Hz, 20 kHz], limit: 0.06 % + 0.14 % of range}
  - {range: 100 mV, down_to: 1 mV, up_to: 5 mV, frequency: [20 kHz, 50 kHz], limit: 0.12 % + 0.15 % of range}
  - {range: 100 mV, down_to: 1 mV, up_to: 5 mV, frequency: [50 kHz, 100 kHz], limit: 0.60 % + 0.21 % of range}
  # AC voltage, 1 V
  - {range: 1 V, down_to: 50.001 mV, up_to: 1.2 V, frequency: [3 Hz, 5 Hz], resolution: 1 µV, limit: 1.00 % + 0.03 % of range}
  - {range: 1 V, down_to: 50.001 mV, up_to: 1.2 V, frequency: [5 Hz, 10 Hz], limit: 0.35 % + 0.03 % of range}
  - {range: 1 V, down_to: 50.001 mV, up_to: 1.2 V, frequency: [10 Hz, 20 kHz], limit: 0.06 % + 0.03 % of range}
  - {range: 1 V, down_to: 50.001 mV, up_to: 1.2 V, frequency: [20 kHz, 50 kHz], limit: 0.12 % + 0.05 % of range}
  - {range: 1 V, down_to: 50.001 mV, up_to: 1.2 V, frequency: [50 kHz, 100 kHz], limit: 0.60 % + 0.08 % of range}
  - {range: 1 V, down_to: 50.001 mV, up_to: 1.2 V, frequency: [100 kHz, 300 kHz], limit: 4.00 % + 0.50 % of range}
  - {range: 1 V, down_to: 10 mV, up_to: 50 mV, frequency: [3 Hz, 5 Hz], limit: 1.00 % + 0.13 % of range}
  - {range: 1 V, down_to: 10 mV, up_to: 50 mV, frequency: [5 Hz, 10 Hz], limit: 0.35 % + 0.13 % of range}
  - {range: 1 V, down_to: 10 mV, up_to: 50 mV, frequency: [10 Hz, 20 kHz], limit: 0.06 % + 0.13 % of range}
  - {range: 1 V, down_to: 10 mV, up_to: 50 mV, frequency: [20 kHz, 50 kHz], limit: 0.12 % + 0.15 % of range}
  - {range: 1 V, down_to: 10 mV, up_to: 50 mV, frequency: [50 kHz, 100 kHz], limit: 0.60 % + 0.21 % of range}
  # AC voltage, 10 V
  - {range: 10 V, down_to: 500.01 mV, up_to: 12 V, frequency: [3 Hz, 5 Hz], resolution: 10 µV, limit: 1.00 % + 0.03 % of range}
  - {range: 10 V, down_to: 500.01 mV, up_to: 12 V, frequency: [5 Hz, 10 Hz], limit: 0.35 % + 0.03 % of range}
  - {range: 10 V, down_to: 500.01 mV, up_to: 12 V, frequency: [10 Hz, 20 kHz], limit: 0.06 % + 0.03 % of range}
  - {range: 10 V, down_to: 500.01 mV, up_to: 12 V, frequency: [20 kHz, 50 kHz], limit: 0.12 % + 0.05 % of range}
  - {range: 10 V, down_to: 500.01 mV, up_to: 12 V, frequency: [50 kHz, 100 kHz], limit: 0.60 % + 0.08 % of range}
  - {range: 10 V, down_to: 500.01 mV, up_to: 12 V, frequency: [100 kHz, 300 kHz], limit: 4.00 % + 0.50 % of range}
  - {range: 10 V, down_to: 100 mV, up_to: 500 mV, frequency: [3 Hz, 5 Hz], limit: 1.00 % + 0.13 % of range}
  - {range: 10 V, down_to: 100 mV, up_to: 500 mV, frequency: [5 Hz, 10 Hz], limit: 0.35 % + 0.13 % of range}
  - {range: 10 V, down_to: 100 mV, up_to: 500 mV, frequency: [10 Hz, 20 kHz], limit: 0.06 % + 0.13 % of range}
  - {range: 10 V, down_to: 100 mV, up_to: 500 mV, frequency: [20 kHz, 50 kHz], limit: 0.12 % + 0.15 % of range}
  - {range: 10 V, down_to: 100 mV, up_to: 500 mV, frequency: [50 kHz, 100 kHz], limit: 0.60 % + 0.21 % of range}
  # AC voltage, 100 V
  - {range: 100 V, down_to: 5.0001 V, up_to: 120 V, frequency: [3 Hz, 5 Hz], resolution: 100 µV, limit: 1.00 % + 0.03 % of range}
  - {range: 100 V, down_to: 5.0001 V, up_to: 120 V, frequency: [5 Hz, 10 Hz], limit: 0.35 % + 0.03 % of range}
  - {range: 100 V, down_to: 5.0001 V, up_to: 120 V, frequency: [10 Hz, 20 kHz], limit: 0.06 % + 0.03 % of range}
  - {range: 100 V, down_to: 5.0001 V, up_to: 120 V, frequency: [20 kHz, 50 kHz], limit: 0.12 % + 0.05 % of range}
  - {range: 100 V, down_to: 5.0001 V, up_to: 120 V, frequency: [50 kHz, 100 kHz], limit: 0.60 % + 0.08 % of range}
  - {range: 100 V, down_to: 5.0001 V, up_to: 120 V, frequency: [100 kHz, 300 kHz], limit: 4.00 % + 0.50 % of range}
  - {range: 100 V, down_to: 1 V, up_to: 5 V, frequency: [3 Hz, 5 Hz], limit: 1.00 % + 0.13 % of range}
  - {range: 100 V, down_to: 1 V, up_to: 5 V, frequency: [5 Hz, 10 Hz], limit: 0.35 % + 0.13 % of range}
  - {range: 100 V, down_to: 1 V, up_to: 5 V, frequency: [10 Hz, 20 kHz], limit: 0.06 % + 0.13 % of range}
  - {range: 100 V, down_to: 1 V, up_to: 5 V, frequency: [20 kHz, 50 kHz], limit: 0.12 % + 0.15 % of range}
  - {range: 100 V, down_to: 1 V, up_to: 5 V, frequency: [50 kHz, 100 kHz], limit: 0.60 % + 0.21 % of range}
  # AC voltage, 750 V
  - {range: 750 V, down_to: 37.501 V, frequency: [3 Hz, 5 Hz], resolution: 1 mV, limit: 1.00 % + 0.03 % of range}
  - {range: 750 V, down_to: 37.501 V, frequency: [5 Hz, 10 Hz], limit: 0.35 % + 0.03 % of range}
  - {range: 750 V, down_to: 37.501 V, frequency: [10 Hz, 20 kHz], limit: 0.06 % + 0.03 % of range}
  - {range: 750 V, down_to: 37.501 V, frequency: [20 kHz, 50 kHz], limit: 0.12 % + 0.05 % of range}
  - {range: 750 V, down_to: 37.501 V, frequency: [50 kHz, 100 kHz], limit: 0.60 % + 0.08 % of range}
  - {range: 750 V, down_to: 7.5 V, up_to: 37.5 V, frequency: [3 Hz, 5 Hz], limit: 1.00 % + 0.13 % of range}
  - {range: 750 V, down_to: 7.5 V, up_to: 37.5 V, frequency: [5 Hz, 10 Hz], limit: 0.35 % + 0.13 % of range}
  - {range: 750 V, down_to: 7.5 V, up_to: 37.5 V, frequency: [10 Hz, 20 kHz], limit: 0.06 % + 0.13 % of range}
  - {range: 750 V, down_to: 7.5 V, up_to: 37.5 V, frequency: [20 kHz, 50 kHz], limit: 0.12 % + 0.15 % of range}
  - {range: 750 V, down_to: 7.5 V, up_to: 37.5 V, frequency: [50 kHz, 100 kHz], limit: 0.60 % + 0.21 % of range}
  # AC current
  - {range: 1 A, down_to: 50.001 mA, up_to: 1.2 A, frequency: [3 Hz, 5 Hz], resolution: 1 µA, limit: 1.00 % + 0.04 % of range}
  - {range: 1 A, down_to: 50.001 mA, up_to: 1.2 A, frequency: [5 Hz, 10 Hz], limit: 0.30 % + 0.04 % of range}
  - {range: 1 A, down_to: 50.001 mA, up_to: 1.2 A, frequency: [10 Hz, 5 kHz], limit: 0.10 % + 0.04 % of range}
  - {range: 1 A, down_to: 10 mA, up_to: 50 mA, frequency: [3 Hz, 5 Hz], limit: 1.00 % + 0.14 % of range}
  - {range: 1 A, down_to: 10 mA, up_to: 50 mA, frequency: [5 Hz, 10 Hz], limit: 0.30 % + 0.14 % of range}
  - {range: 1 A, down_to: 10 mA, up_to: 50 mA, frequency: [10 Hz, 5 kHz], limit: 0.10 % + 0.14 % of range}
  - {range: 3 A, down_to: 150.01 mA, frequency: [3 Hz, 5 Hz], resolution: 10 µA, limit: 1.10 % + 0.06 % of range}
  - {range: 3 A, down_to: 150.01 mA, frequency: [5 Hz, 10 Hz], limit: 0.35 % + 0.06 % of range}
  - {range: 3 A, down_to: 150.01 mA, frequency: [10 Hz, 5 kHz], limit: 0.15 % + 0.06 % of range}
  - {range: 3 A, down_to: 30 mA, up_to: 150 mA, frequency: [3 Hz, 5 Hz], limit: 1.10 % + 0.16 % of range}
  - {range: 3 A, down_to: 30 mA, up_to: 150 mA, frequency: [5 Hz, 10 Hz], limit: 0.35 % + 0.16 % of range}
  - {range: 3 A, down_to: 30 mA, up_to: 150 mA, frequency: [10 Hz, 5 kHz], limit: 0.15 % + 0.16 % of range}
  # Frequency, with a gate of 1 s. From 10 mV to 100 mV, the limits are ten times as wide
  - {range: 300 kHz, down_to: 3 Hz, up_to: 5 Hz, signal: [100 mV, 750 V], limit: 0.1 %}
  - {range: 300 kHz, down_to: 5 Hz, up_to: 10 Hz, signal: [100 mV, 750 V], limit: 0.05 %}
  - {range: 300 kHz, down_to: 10 Hz, up_to: 40 Hz, signal: [100 mV, 750 V], limit: 0.03 %}
  - {range: 300 kHz, down_to: 40 Hz, up_to: 300 kHz, signal: [100 mV, 750 V], limit: 0.01 %}
  - {range: 300 kHz, down_to: 3 Hz, up_to: 5 Hz, signal: [10 mV, 100 mV], limit: 1 %}
  - {range: 300 kHz, down_to: 5 Hz, up_to: 10 Hz, signal: [10 mV, 100 mV], limit: 0.5 %}
  - {range: 300 kHz, down_to: 10 Hz, up_to: 40 Hz, signal: [10 mV, 100 mV], limit: 0.3 %}
  - {range: 300 kHz, down_to: 40 Hz, up_to: 300 kHz, signal: [10 mV, 100 mV], limit: 0.1 %}
  # Diode test and continuity
  - {range: 1 V, up_to: 1.2 V, function: diode test, resolution: 10 µV, limit: 0.010 % + 0.020 % of range}
  - {range: 1 kΩ, up_to: 1.2 kΩ, function: continuity, resolution: 10 mΩ, limit: 0.010 % + 0.030 % of range}
