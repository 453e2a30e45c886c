# Each range begins where the one below ends, and the lowest at a third of its name.
# Above 2.2e7 V·Hz the maker's figures are only typical, so rows end where the top of their band reaches that.
# DC is left out: its limits hold only for the mean of both polarities.
format: 1
title: Fluke 5790B, absolute AC voltage, 1 year, within 5 °C of the calibration temperature, DC zero within 30 days
source: Fluke 5790B Operators Manual, from two transcriptions that agree
confidence: 99 %
interval: 1 year
temperature: {within: 5 K}
assumes: [a DC zero within 30 days]
rows:
  - {range: 2.2 mV, down_to: 0.7 mV, frequency: [10 Hz, 20 Hz], limit: 1700 ppm + 1.3 µV}
  - {range: 2.2 mV, down_to: 0.7 mV, frequency: [20 Hz, 40 Hz], limit: 740 ppm + 1.3 µV}
  - {range: 2.2 mV, down_to: 0.7 mV, frequency: [40 Hz, 20 kHz], limit: 420 ppm + 1.3 µV}
  - {range: 2.2 mV, down_to: 0.7 mV, frequency: [20 kHz, 50 kHz], limit: 810 ppm + 2 µV}
  - {range: 2.2 mV, down_to: 0.7 mV, frequency: [50 kHz, 100 kHz], limit: 1200 ppm + 2.5 µV}
  - {range: 2.2 mV, down_to: 0.7 mV, frequency: [100 kHz, 300 kHz], limit: 2300 ppm + 4 µV}
  - {range: 2.2 mV, down_to: 0.7 mV, frequency: [300 kHz, 500 kHz], limit: 2400 ppm + 8 µV}
  - {range: 2.2 mV, down_to: 0.7 mV, frequency: [500 kHz, 1 MHz], limit: 3500 ppm + 8 µV}
  - {range: 7 mV, down_to: 2.2 mV, frequency: [10 Hz, 20 Hz], limit: 850 ppm + 1.3 µV}
  - {range: 7 mV, down_to: 2.2 mV, frequency: [20 Hz, 40 Hz], limit: 370 ppm + 1.3 µV}
  - {range: 7 mV, down_to: 2.2 mV, frequency: [40 Hz, 20 kHz], limit: 210 ppm + 1.3 µV}
  - {range: 7 mV, down_to: 2.2 mV, frequency: [20 kHz, 50 kHz], limit: 400 ppm + 2 µV}
  - {range: 7 mV, down_to: 2.2 mV, frequency: [50 kHz, 100 kHz], limit: 600 ppm + 2.5 µV}
  - {range: 7 mV, down_to: 2.2 mV, frequency: [100 kHz, 300 kHz], limit: 1200 ppm + 4 µV}
  - {range: 7 mV, down_to: 2.2 mV, frequency: [300 kHz, 500 kHz], limit: 1300 ppm + 8 µV}
  - {range: 7 mV, down_to: 2.2 mV, frequency: [500 kHz, 1 MHz], limit: 2300 ppm + 8 µV}
  - {range: 22 mV, down_to: 7 mV, frequency: [10 Hz, 20 Hz], limit: 290 ppm + 1.3 µV}
  - {range: 22 mV, down_to: 7 mV, frequency: [20 Hz, 40 Hz], limit: 190 ppm + 1.3 µV}
  - {range: 22 mV, down_to: 7 mV, frequency: [40 Hz, 20 kHz], limit: 110 ppm + 1.3 µV}
  - {range: 22 mV, down_to: 7 mV, frequency: [20 kHz, 50 kHz], limit: 210 ppm + 2 µV}
  - {range: 22 mV, down_to: 7 mV, frequency: [50 kHz, 100 kHz], limit: 310 ppm + 2.5 µV}
  - {range: 22 mV, down_to: 7 mV, frequency: [100 kHz, 300 kHz], limit: 810 ppm + 4 µV}
  - {range: 22 mV, down_to: 7 mV, frequency: [300 kHz, 500 kHz], limit: 890 ppm + 8 µV}
  - {range: 22 mV, down_to: 7 mV, frequency: [500 kHz, 1 MHz], limit: 1700 ppm + 8 µV}
  - {range: 70 mV, down_to: 22 mV, frequency: [10 Hz, 20 Hz], limit: 240 ppm + 1.5 µV}
  - {range: 70 mV, down_to: 22 mV, frequency: [20 Hz, 40 Hz], limit: 120 ppm + 1.5 µV}
  - {range: 70 mV, down_to: 22 mV, frequency: [40 Hz, 20 kHz], limit: 65 ppm + 1.5 µV}
  - {range: 70 mV, down_to: 22 mV, frequency: [20 kHz, 50 kHz], limit: 130 ppm + 2 µV}
  - {range: 70 mV, down_to: 22 mV, frequency: [50 kHz, 100 kHz], limit: 260 ppm + 2.5 µV}
  - {range: 70 mV, down_to: 22 mV, frequency: [100 kHz, 300 kHz], limit: 510 ppm + 4 µV}
  - {range: 70 mV, down_to: 22 mV, frequency: [300 kHz, 500 kHz], limit: 670 ppm + 8 µV}
  - {range: 70 mV, down_to: 22 mV, frequency: [500 kHz, 1 MHz], limit: 1100 ppm + 8 µV}
  - {range: 220 mV, down_to: 70 mV, frequency: [10 Hz, 20 Hz], limit: 210 ppm + 1.5 µV}
  - {range: 220 mV, down_to: 70 mV, frequency: [20 Hz, 40 Hz], limit: 85 ppm + 1.5 µV}
  - {range: 220 mV, down_to: 70 mV, frequency: [40 Hz, 20 kHz], limit: 38 ppm + 1.5 µV}
  - {range: 220 mV, down_to: 70 mV, frequency: [20 kHz, 50 kHz], limit: 69 ppm + 2 µV}
  - {range: 220 mV, down_to: 70 mV, frequency: [50 kHz, 100 kHz], limit: 160 ppm + 2.5 µV}
  - {range: 220 mV, down_to: 70 mV, frequency: [100 kHz, 300 kHz], limit: 250 ppm + 4 µV}
  - {range: 220 mV, down_to: 70 mV, frequency: [300 kHz, 500 kHz], limit: 380 ppm + 8 µV}
  - {range: 220 mV, down_to: 70 mV, frequency: [500 kHz, 1 MHz], limit: 1000 ppm + 8 µV}
  - {range: 700 mV, down_to: 220 mV, frequency: [10 Hz, 20 Hz], limit: 210 ppm + 1.5 µV}
  - {range: 700 mV, down_to: 220 mV, frequency: [20 Hz, 40 Hz], limit: 76 ppm + 1.5 µV}
  - {range: 700 mV, down_to: 220 mV, frequency: [40 Hz, 20 kHz], limit: 33 ppm + 1.5 µV}
  - {range: 700 mV, down_to: 220 mV, frequency: [20 kHz, 50 kHz], limit: 51 ppm + 2 µV}
  - {range: 700 mV, down_to: 220 mV, frequency: [50 kHz, 100 kHz], limit: 79 ppm + 2.5 µV}
  - {range: 700 mV, down_to: 220 mV, frequency: [100 kHz, 300 kHz], limit: 180 ppm + 4 µV}
  - {range: 700 mV, down_to: 220 mV, frequency: [300 kHz, 500 kHz], limit: 300 ppm + 8 µV}
  - {range: 700 mV, down_to: 220 mV, frequency: [500 kHz, 1 MHz], limit: 960 ppm + 8 µV}
  - {range: 2.2 V, down_to: 700 mV, frequency: [10 Hz, 20 Hz], limit: 200 ppm}
  - {range: 2.2 V, down_to: 700 mV, frequency: [20 Hz, 40 Hz], limit: 66 ppm}
  - {range: 2.2 V, down_to: 700 mV, frequency: [40 Hz, 20 kHz], limit: 24 ppm}
  - {range: 2.2 V, down_to: 700 mV, frequency: [20 kHz, 50 kHz], limit: 46 ppm}
  - {range: 2.2 V, down_to: 700 mV, frequency: [50 kHz, 100 kHz], limit: 71 ppm}
  - {range: 2.2 V, down_to: 700 mV, frequency: [100 kHz, 300 kHz], limit: 160 ppm}
  - {range: 2.2 V, down_to: 700 mV, frequency: [300 kHz, 500 kHz], limit: 260 ppm}
  - {range: 2.2 V, down_to: 700 mV, frequency: [500 kHz, 1 MHz], limit: 900 ppm}
  - {range: 7 V, down_to: 2.2 V, frequency: [10 Hz, 20 Hz], limit: 200 ppm}
  - {range: 7 V, down_to: 2.2 V, frequency: [20 Hz, 40 Hz], limit: 67 ppm}
  - {range: 7 V, down_to: 2.2 V, frequency: [40 Hz, 20 kHz], limit: 24 ppm}
  - {range: 7 V, down_to: 2.2 V, frequency: [20 kHz, 50 kHz], limit: 48 ppm}
  - {range: 7 V, down_to: 2.2 V, frequency: [50 kHz, 100 kHz], limit: 81 ppm}
  - {range: 7 V, down_to: 2.2 V, frequency: [100 kHz, 300 kHz], limit: 190 ppm}
  - {range: 7 V, down_to: 2.2 V, frequency: [300 kHz, 500 kHz], limit: 400 ppm}
  - {range: 7 V, down_to: 2.2 V, frequency: [500 kHz, 1 MHz], limit: 1200 ppm}
  - {range: 22 V, down_to: 7 V, frequency: [10 Hz, 20 Hz], limit: 200 ppm}
  - {range: 22 V, down_to: 7 V, frequency: [20 Hz, 40 Hz], limit: 67 ppm}
  - {range: 22 V, down_to: 7 V, frequency: [40 Hz, 20 kHz], limit: 27 ppm}
  - {range: 22 V, down_to: 7 V, frequency: [20 kHz, 50 kHz], limit: 48 ppm}
  - {range: 22 V, down_to: 7 V, frequency: [50 kHz, 100 kHz], limit: 81 ppm}
  - {range: 22 V, down_to: 7 V, frequency: [100 kHz, 300 kHz], limit: 190 ppm}
  - {range: 22 V, down_to: 7 V, frequency: [300 kHz, 500 kHz], limit: 400 ppm}
  - {range: 22 V, down_to: 7 V, frequency: [500 kHz, 1 MHz], limit: 1200 ppm}
  - {range: 70 V, down_to: 22 V, frequency: [10 Hz, 20 Hz], limit: 200 ppm}
  - {range: 70 V, down_to: 22 V, frequency: [20 Hz, 40 Hz], limit: 68 ppm}
  - {range: 70 V, down_to: 22 V, frequency: [40 Hz, 20 kHz], limit: 32 ppm}
  - {range: 70 V, down_to: 22 V, frequency: [20 kHz, 50 kHz], limit: 57 ppm}
  - {range: 70 V, down_to: 22 V, frequency: [50 kHz, 100 kHz], limit: 94 ppm}
  - {range: 70 V, down_to: 22 V, frequency: [100 kHz, 300 kHz], limit: 200 ppm}
  - {range: 70 V, down_to: 22 V, up_to: 44 V, frequency: [300 kHz, 500 kHz], limit: 410 ppm}
  - {range: 220 V, down_to: 70 V, frequency: [10 Hz, 20 Hz], limit: 200 ppm}
  - {range: 220 V, down_to: 70 V, frequency: [20 Hz, 40 Hz], limit: 68 ppm}
  - {range: 220 V, down_to: 70 V, frequency: [40 Hz, 20 kHz], limit: 31 ppm}
  - {range: 220 V, down_to: 70 V, frequency: [20 kHz, 50 kHz], limit: 69 ppm}
  - {range: 220 V, down_to: 70 V, frequency: [50 kHz, 100 kHz], limit: 98 ppm}
  - {range: 220 V, down_to: 70 V, up_to: 73 V, frequency: [100 kHz, 300 kHz], limit: 210 ppm}
  - {range: 700 V, down_to: 220 V, frequency: [10 Hz, 20 Hz], limit: 200 ppm}
  - {range: 700 V, down_to: 220 V, frequency: [20 Hz, 40 Hz], limit: 99 ppm}
  - {range: 700 V, down_to: 220 V, frequency: [40 Hz, 20 kHz], limit: 41 ppm}
  - {range: 700 V, down_to: 220 V, up_to: 440 V, frequency: [20 kHz, 50 kHz], limit: 130 ppm}
  - {range: 1000 V, down_to: 700 V, frequency: [10 Hz, 20 Hz], limit: 200 ppm}
  - {range: 1000 V, down_to: 700 V, frequency: [20 Hz, 40 Hz], limit: 99 ppm}
  - {range: 1000 V, down_to: 700 V, frequency: [40 Hz, 20 kHz], limit: 38 ppm}
