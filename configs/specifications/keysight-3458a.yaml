# The maker states no level of confidence, so the limits count as rectangular.
# Below 100 µA and above 5 kHz, the figures for current are only typical, and are left out.
format: 1
title: >-
  Keysight 3458A without option 002, 1 year, within 5 °C of the calibration temperature, within 24 h and 1 °C of ACAL;
  DC and ohms at NPLC 100, DC voltage without a null and on a range just chosen, AC voltage by synchronous sampling
source: 3458A Calibration Manual, edition 6, appendix A; the term for working without a null from the data sheet
interval: 1 year
temperature: {within: 5 K}
steady: 1 K
assumes: [no option 002, an ACAL within 24 h and 1 °C, DC and ohms at NPLC 100, AC voltage by synchronous sampling]
rows:
  # DC voltage: the 1-year figure + 2 ppm for traceability, and the term for no null and under 4 min on the range
  - {range: 100 mV, up_to: 120 mV, limit: 9 ppm + 2 ppm + 3 ppm of range + 17 ppm of range}
  - {range: 1 V, up_to: 1.2 V, limit: 8 ppm + 2 ppm + 0.3 ppm of range + 1.7 ppm of range}
  - {range: 10 V, up_to: 12 V, limit: 8 ppm + 2 ppm + 0.05 ppm of range + 0.25 ppm of range}
  - {range: 100 V, limit: 10 ppm + 2 ppm + 0.3 ppm of range}
  - {range: 100 V, above: 100 V, up_to: 120 V, limit: 10 ppm + 2 ppm + 0.3 ppm of range, squared: [12 ppm, 1000 V]}
  - {range: 1000 V, up_to: 100 V, limit: 10 ppm + 2 ppm + 0.1 ppm of range}
  - {range: 1000 V, above: 100 V, up_to: 1050 V, limit: 10 ppm + 2 ppm + 0.1 ppm of range, squared: [12 ppm, 1000 V]}
  # AC voltage, from a tenth of full scale, + 2 ppm for traceability
  - {range: 10 mV, down_to: 1.2 mV, up_to: 12 mV, frequency: [1 Hz, 40 Hz], limit: 300 ppm + 2 ppm + 300 ppm of range}
  - {range: 10 mV, down_to: 1.2 mV, up_to: 12 mV, frequency: [40 Hz, 1 kHz], limit: 200 ppm + 2 ppm + 110 ppm of range}
  - {range: 10 mV, down_to: 1.2 mV, up_to: 12 mV, frequency: [1 kHz, 20 kHz], limit: 300 ppm + 2 ppm + 110 ppm of range}
  - {range: 10 mV, down_to: 1.2 mV, up_to: 12 mV, frequency: [20 kHz, 50 kHz], limit: 1000 ppm + 2 ppm + 110 ppm of range}
  - {range: 10 mV, down_to: 1.2 mV, up_to: 12 mV, frequency: [50 kHz, 100 kHz], limit: 5000 ppm + 2 ppm + 110 ppm of range}
  - {range: 10 mV, down_to: 1.2 mV, up_to: 12 mV, frequency: [100 kHz, 300 kHz], limit: 40000 ppm + 2 ppm + 200 ppm of range}
  - {range: 100 mV, down_to: 12 mV, up_to: 120 mV, frequency: [1 Hz, 40 Hz], limit: 70 ppm + 2 ppm + 40 ppm of range}
  - {range: 100 mV, down_to: 12 mV, up_to: 120 mV, frequency: [40 Hz, 1 kHz], limit: 70 ppm + 2 ppm + 20 ppm of range}
  - {range: 100 mV, down_to: 12 mV, up_to: 120 mV, frequency: [1 kHz, 20 kHz], limit: 140 ppm + 2 ppm + 20 ppm of range}
  - {range: 100 mV, down_to: 12 mV, up_to: 120 mV, frequency: [20 kHz, 50 kHz], limit: 300 ppm + 2 ppm + 20 ppm of range}
  - {range: 100 mV, down_to: 12 mV, up_to: 120 mV, frequency: [50 kHz, 100 kHz], limit: 800 ppm + 2 ppm + 20 ppm of range}
  - {range: 100 mV, down_to: 12 mV, up_to: 120 mV, frequency: [100 kHz, 300 kHz], limit: 3000 ppm + 2 ppm + 100 ppm of range}
  - {range: 100 mV, down_to: 12 mV, up_to: 120 mV, frequency: [300 kHz, 1 MHz], limit: 10000 ppm + 2 ppm + 100 ppm of range}
  - {range: 100 mV, down_to: 12 mV, up_to: 120 mV, frequency: [1 MHz, 2 MHz], limit: 15000 ppm + 2 ppm + 100 ppm of range}
  - {range: 1 V, down_to: 120 mV, up_to: 1.2 V, frequency: [1 Hz, 40 Hz], limit: 70 ppm + 2 ppm + 40 ppm of range}
  - {range: 1 V, down_to: 120 mV, up_to: 1.2 V, frequency: [40 Hz, 1 kHz], limit: 70 ppm + 2 ppm + 20 ppm of range}
  - {range: 1 V, down_to: 120 mV, up_to: 1.2 V, frequency: [1 kHz, 20 kHz], limit: 140 ppm + 2 ppm + 20 ppm of range}
  - {range: 1 V, down_to: 120 mV, up_to: 1.2 V, frequency: [20 kHz, 50 kHz], limit: 300 ppm + 2 ppm + 20 ppm of range}
  - {range: 1 V, down_to: 120 mV, up_to: 1.2 V, frequency: [50 kHz, 100 kHz], limit: 800 ppm + 2 ppm + 20 ppm of range}
  - {range: 1 V, down_to: 120 mV, up_to: 1.2 V, frequency: [100 kHz, 300 kHz], limit: 3000 ppm + 2 ppm + 100 ppm of range}
  - {range: 1 V, down_to: 120 mV, up_to: 1.2 V, frequency: [300 kHz, 1 MHz], limit: 10000 ppm + 2 ppm + 100 ppm of range}
  - {range: 1 V, down_to: 120 mV, up_to: 1.2 V, frequency: [1 MHz, 2 MHz], limit: 15000 ppm + 2 ppm + 100 ppm of range}
  - {range: 10 V, down_to: 1.2 V, up_to: 12 V, frequency: [1 Hz, 40 Hz], limit: 70 ppm + 2 ppm + 40 ppm of range}
  - {range: 10 V, down_to: 1.2 V, up_to: 12 V, frequency: [40 Hz, 1 kHz], limit: 70 ppm + 2 ppm + 20 ppm of range}
  - {range: 10 V, down_to: 1.2 V, up_to: 12 V, frequency: [1 kHz, 20 kHz], limit: 140 ppm + 2 ppm + 20 ppm of range}
  - {range: 10 V, down_to: 1.2 V, up_to: 12 V, frequency: [20 kHz, 50 kHz], limit: 300 ppm + 2 ppm + 20 ppm of range}
  - {range: 10 V, down_to: 1.2 V, up_to: 12 V, frequency: [50 kHz, 100 kHz], limit: 800 ppm + 2 ppm + 20 ppm of range}
  - {range: 10 V, down_to: 1.2 V, up_to: 12 V, frequency: [100 kHz, 300 kHz], limit: 3000 ppm + 2 ppm + 100 ppm of range}
  - {range: 10 V, down_to: 1.2 V, up_to: 12 V, frequency: [300 kHz, 1 MHz], limit: 10000 ppm + 2 ppm + 100 ppm of range}
  - {range: 10 V, down_to: 1.2 V, up_to: 12 V, frequency: [1 MHz, 2 MHz], limit: 15000 ppm + 2 ppm + 100 ppm of range}
  - {range: 100 V, down_to: 12 V, up_to: 120 V, frequency: [1 Hz, 40 Hz], limit: 200 ppm + 2 ppm + 40 ppm of range}
  - {range: 100 V, down_to: 12 V, up_to: 120 V, frequency: [40 Hz, 1 kHz], limit: 200 ppm + 2 ppm + 20 ppm of range}
  - {range: 100 V, down_to: 12 V, up_to: 120 V, frequency: [1 kHz, 20 kHz], limit: 200 ppm + 2 ppm + 20 ppm of range}
  - {range: 100 V, down_to: 12 V, up_to: 120 V, frequency: [20 kHz, 50 kHz], limit: 350 ppm + 2 ppm + 20 ppm of range}
  - {range: 100 V, down_to: 12 V, up_to: 120 V, frequency: [50 kHz, 100 kHz], limit: 1200 ppm + 2 ppm + 20 ppm of range}
  - {range: 100 V, down_to: 12 V, up_to: 120 V, frequency: [100 kHz, 300 kHz], limit: 4000 ppm + 2 ppm + 100 ppm of range}
  - {range: 100 V, down_to: 12 V, up_to: 120 V, frequency: [300 kHz, 1 MHz], limit: 15000 ppm + 2 ppm + 100 ppm of range}
  - {range: 1000 V, down_to: 70 V, up_to: 700 V, frequency: [1 Hz, 40 Hz], limit: 400 ppm + 2 ppm + 40 ppm of range}
  - {range: 1000 V, down_to: 70 V, up_to: 700 V, frequency: [40 Hz, 1 kHz], limit: 400 ppm + 2 ppm + 20 ppm of range}
  - {range: 1000 V, down_to: 70 V, up_to: 700 V, frequency: [1 kHz, 20 kHz], limit: 600 ppm + 2 ppm + 20 ppm of range}
  - {range: 1000 V, down_to: 70 V, up_to: 700 V, frequency: [20 kHz, 50 kHz], limit: 1200 ppm + 2 ppm + 20 ppm of range}
  - {range: 1000 V, down_to: 70 V, up_to: 700 V, frequency: [50 kHz, 100 kHz], limit: 3000 ppm + 2 ppm + 20 ppm of range}
  # Resistance, four-wire, + 3 ppm for traceability
  - {range: 10 Ω, up_to: 12 Ω, wires: 4, limit: 15 ppm + 3 ppm + 5 ppm of range}
  - {range: 100 Ω, up_to: 120 Ω, wires: 4, limit: 12 ppm + 3 ppm + 5 ppm of range}
  - {range: 1 kΩ, up_to: 1.2 kΩ, wires: 4, limit: 10 ppm + 3 ppm + 0.5 ppm of range}
  - {range: 10 kΩ, up_to: 12 kΩ, wires: 4, limit: 10 ppm + 3 ppm + 0.5 ppm of range}
  - {range: 100 kΩ, up_to: 120 kΩ, wires: 4, limit: 10 ppm + 3 ppm + 0.5 ppm of range}
  - {range: 1 MΩ, up_to: 1.2 MΩ, wires: 4, limit: 15 ppm + 3 ppm + 2 ppm of range}
  - {range: 10 MΩ, up_to: 12 MΩ, wires: 4, limit: 50 ppm + 3 ppm + 10 ppm of range}
  - {range: 100 MΩ, up_to: 120 MΩ, wires: 4, limit: 500 ppm + 3 ppm + 10 ppm of range}
  - {range: 1 GΩ, up_to: 1.2 GΩ, wires: 4, limit: 5000 ppm + 3 ppm + 10 ppm of range}
  # Resistance, two-wire, + 3 ppm for traceability
  - {range: 10 Ω, up_to: 12 Ω, wires: 2, limit: 15 ppm + 3 ppm + 5 ppm of range + 250 mΩ}
  - {range: 100 Ω, up_to: 120 Ω, wires: 2, limit: 12 ppm + 3 ppm + 5 ppm of range + 250 mΩ}
  - {range: 1 kΩ, up_to: 1.2 kΩ, wires: 2, limit: 10 ppm + 3 ppm + 0.5 ppm of range + 250 mΩ}
  - {range: 10 kΩ, up_to: 12 kΩ, wires: 2, limit: 10 ppm + 3 ppm + 0.5 ppm of range + 250 mΩ}
  - {range: 100 kΩ, up_to: 120 kΩ, wires: 2, limit: 10 ppm + 3 ppm + 0.5 ppm of range + 250 mΩ}
  - {range: 1 MΩ, up_to: 1.2 MΩ, wires: 2, limit: 15 ppm + 3 ppm + 2 ppm of range + 250 mΩ}
  - {range: 10 MΩ, up_to: 12 MΩ, wires: 2, limit: 50 ppm + 3 ppm + 10 ppm of range + 250 mΩ}
  - {range: 100 MΩ, up_to: 120 MΩ, wires: 2, limit: 500 ppm + 3 ppm + 10 ppm of range + 250 mΩ}
  - {range: 1 GΩ, up_to: 1.2 GΩ, wires: 2, limit: 5000 ppm + 3 ppm + 10 ppm of range + 250 mΩ}
  # DC current, + 5 ppm for traceability
  - {range: 100 µA, up_to: 120 µA, limit: 20 ppm + 5 ppm + 8 ppm of range}
  - {range: 1 mA, up_to: 1.2 mA, limit: 20 ppm + 5 ppm + 5 ppm of range}
  - {range: 10 mA, up_to: 12 mA, limit: 20 ppm + 5 ppm + 5 ppm of range}
  - {range: 100 mA, up_to: 120 mA, limit: 35 ppm + 5 ppm + 5 ppm of range}
  - {range: 1 A, up_to: 1.05 A, limit: 110 ppm + 5 ppm + 10 ppm of range}
  # AC current, + 5 ppm for traceability. The 100 µA range ends at 1 kHz
  - {range: 100 µA, down_to: 12 µA, up_to: 120 µA, frequency: [10 Hz, 20 Hz], limit: 4000 ppm + 5 ppm + 300 ppm of range}
  - {range: 100 µA, down_to: 12 µA, up_to: 120 µA, frequency: [20 Hz, 45 Hz], limit: 1500 ppm + 5 ppm + 300 ppm of range}
  - {range: 100 µA, down_to: 12 µA, up_to: 120 µA, frequency: [45 Hz, 100 Hz], limit: 600 ppm + 5 ppm + 300 ppm of range}
  - {range: 100 µA, down_to: 12 µA, up_to: 120 µA, frequency: [100 Hz, 1 kHz], limit: 600 ppm + 5 ppm + 300 ppm of range}
  - {range: 1 mA, down_to: 120 µA, up_to: 1.2 mA, frequency: [10 Hz, 20 Hz], limit: 4000 ppm + 5 ppm + 200 ppm of range}
  - {range: 1 mA, down_to: 120 µA, up_to: 1.2 mA, frequency: [20 Hz, 45 Hz], limit: 1500 ppm + 5 ppm + 200 ppm of range}
  - {range: 1 mA, down_to: 120 µA, up_to: 1.2 mA, frequency: [45 Hz, 100 Hz], limit: 600 ppm + 5 ppm + 200 ppm of range}
  - {range: 1 mA, down_to: 120 µA, up_to: 1.2 mA, frequency: [100 Hz, 5 kHz], limit: 300 ppm + 5 ppm + 200 ppm of range}
  - {range: 10 mA, down_to: 1.2 mA, up_to: 12 mA, frequency: [10 Hz, 20 Hz], limit: 4000 ppm + 5 ppm + 200 ppm of range}
  - {range: 10 mA, down_to: 1.2 mA, up_to: 12 mA, frequency: [20 Hz, 45 Hz], limit: 1500 ppm + 5 ppm + 200 ppm of range}
  - {range: 10 mA, down_to: 1.2 mA, up_to: 12 mA, frequency: [45 Hz, 100 Hz], limit: 600 ppm + 5 ppm + 200 ppm of range}
  - {range: 10 mA, down_to: 1.2 mA, up_to: 12 mA, frequency: [100 Hz, 5 kHz], limit: 300 ppm + 5 ppm + 200 ppm of range}
  - {range: 100 mA, down_to: 12 mA, up_to: 120 mA, frequency: [10 Hz, 20 Hz], limit: 4000 ppm + 5 ppm + 200 ppm of range}
  - {range: 100 mA, down_to: 12 mA, up_to: 120 mA, frequency: [20 Hz, 45 Hz], limit: 1500 ppm + 5 ppm + 200 ppm of range}
  - {range: 100 mA, down_to: 12 mA, up_to: 120 mA, frequency: [45 Hz, 100 Hz], limit: 600 ppm + 5 ppm + 200 ppm of range}
  - {range: 100 mA, down_to: 12 mA, up_to: 120 mA, frequency: [100 Hz, 5 kHz], limit: 300 ppm + 5 ppm + 200 ppm of range}
  - {range: 1 A, down_to: 120 mA, up_to: 1.05 A, frequency: [10 Hz, 20 Hz], limit: 4000 ppm + 5 ppm + 200 ppm of range}
  - {range: 1 A, down_to: 120 mA, up_to: 1.05 A, frequency: [20 Hz, 45 Hz], limit: 1600 ppm + 5 ppm + 200 ppm of range}
  - {range: 1 A, down_to: 120 mA, up_to: 1.05 A, frequency: [45 Hz, 100 Hz], limit: 800 ppm + 5 ppm + 200 ppm of range}
  - {range: 1 A, down_to: 120 mA, up_to: 1.05 A, frequency: [100 Hz, 5 kHz], limit: 1000 ppm + 5 ppm + 200 ppm of range}
  # Frequency
  - {range: 10 MHz, down_to: 1 Hz, up_to: 40 Hz, limit: 0.05 %}
  - {range: 10 MHz, down_to: 40 Hz, limit: 0.01 %}
