# The performance test of Fluke's 175/177/179 Calibration Information, revision 7, from a third party's transcription.
# Each tolerance is half the span of readings that the test allows. The job's item needs only `driver: manual`.
# The transcription has 5.103 V as the upper limit at 5 V and 45 Hz, and 45 kHz for Hz on DC V. Both are taken as misprints.
format: 1
title: Performance test of a Fluke 179
item: small-meter   # on the demo bench; a job's item takes its place
steps:
  - &volts
    do: direct-comparison
    optional: true   # a calibrator that is no 55xx gives only some of these
    readings: auto
    title: AC voltage
    standard: [multi-product, calibrator]   # the first that the bench has
    posts: VΩ and COM
    points:
      - {nominal: 300 mV, frequency: 45 Hz, range: 600 mV, resolution: 0.1 mV, tolerance: 3.3 mV}
      - {nominal: 500 mV, frequency: 500 Hz, range: 600 mV, resolution: 0.1 mV, tolerance: 5.3 mV}
      - {nominal: 500 mV, frequency: 1 kHz, range: 600 mV, resolution: 0.1 mV, tolerance: 10.3 mV}
      - {nominal: 5 V, frequency: 45 Hz, range: 6 V, resolution: 1 mV, tolerance: 53 mV}
      - {nominal: 5 V, frequency: 500 Hz, range: 6 V, resolution: 1 mV, tolerance: 53 mV}
      - {nominal: 5 V, frequency: 1 kHz, range: 6 V, resolution: 1 mV, tolerance: 103 mV}
      - {nominal: 50 V, frequency: 45 Hz, range: 60 V, resolution: 10 mV, tolerance: 0.53 V}
      - {nominal: 50 V, frequency: 500 Hz, range: 60 V, resolution: 10 mV, tolerance: 0.53 V}
      - {nominal: 50 V, frequency: 1 kHz, range: 60 V, resolution: 10 mV, tolerance: 1.03 V}
      - {nominal: 300 V, frequency: 45 Hz, range: 600 V, resolution: 0.1 V, tolerance: 3.3 V}
      - {nominal: 500 V, frequency: 500 Hz, range: 600 V, resolution: 0.1 V, tolerance: 5.3 V}
      - {nominal: 500 V, frequency: 1 kHz, range: 600 V, resolution: 0.1 V, tolerance: 10.3 V}
      - {nominal: 1000 V, frequency: 45 Hz, range: 1000 V, resolution: 1 V, tolerance: 13 V}
      - {nominal: 1000 V, frequency: 500 Hz, range: 1000 V, resolution: 1 V, tolerance: 13 V}
      - {nominal: 1000 V, frequency: 1 kHz, range: 1000 V, resolution: 1 V, tolerance: 23 V}
  - <<: *volts
    title: Frequency
    function: Hz on AC V
    points:
      - {nominal: 45 Hz, apply: 1 V, range: 99.99 Hz, resolution: 0.01 Hz, tolerance: 0.06 Hz}
      - {nominal: 900 Hz, apply: 1 V, range: 999.9 Hz, resolution: 0.1 Hz, tolerance: 1 Hz}
      - {nominal: 9 kHz, apply: 1 V, range: 9.999 kHz, resolution: 1 Hz, tolerance: 10 Hz}
      - {nominal: 50 kHz, apply: 5 V, range: 99.99 kHz, resolution: 10 Hz, tolerance: 60 Hz}
      - {nominal: 45 Hz, apply: 3 V, function: Hz on DC V, range: 99.99 Hz, resolution: 0.01 Hz, tolerance: 0.06 Hz}
  - <<: *volts
    title: DC voltage
    points:
      - {nominal: 5 V, range: 6 V, resolution: 1 mV, tolerance: 7 mV}
      - {nominal: 50 V, range: 60 V, resolution: 10 mV, tolerance: 70 mV}
      - {nominal: 300 V, range: 600 V, resolution: 0.1 V, tolerance: 0.5 V}
      - {nominal: 1000 V, range: 1000 V, resolution: 1 V, tolerance: 3 V}
      - {nominal: -1000 V, range: 1000 V, resolution: 1 V, tolerance: 3 V}
      - {nominal: 30 mV, range: 600 mV, resolution: 0.1 mV, tolerance: 0.2 mV}
      - {nominal: -300 mV, range: 600 mV, resolution: 0.1 mV, tolerance: 0.5 mV}
      - {nominal: 600 mV, range: 600 mV, resolution: 0.1 mV, tolerance: 0.7 mV}
  - <<: *volts
    title: Diode test
    function: diode test
    points:
      - {nominal: 2 V, resolution: 1 mV, tolerance: 22 mV}
  - <<: *volts
    title: Capacitance
    points:
      - {nominal: 900 nF, range: 1000 nF, resolution: 1 nF, tolerance: 13 nF}
      - {nominal: 9 µF, range: 10 µF, resolution: 10 nF, tolerance: 0.13 µF}
      - {nominal: 90 µF, range: 100 µF, resolution: 0.1 µF, tolerance: 1.3 µF}
      - {nominal: 900 µF, range: 9999 µF, resolution: 1 µF, tolerance: 13 µF}
  - <<: *volts
    title: Resistance   # the lowest range is nulled
    points:
      - {nominal: 500 Ω, range: 600 Ω, resolution: 0.1 Ω, tolerance: 4.7 Ω}
      - {nominal: 5 kΩ, range: 6 kΩ, resolution: 1 Ω, tolerance: 46 Ω}
      - {nominal: 50 kΩ, range: 60 kΩ, resolution: 10 Ω, tolerance: 460 Ω}
      - {nominal: 500 kΩ, range: 600 kΩ, resolution: 100 Ω, tolerance: 4.6 kΩ}
      - {nominal: 5 MΩ, range: 6 MΩ, resolution: 1 kΩ, tolerance: 46 kΩ}
      - {nominal: 19 MΩ, range: 50 MΩ, resolution: 10 kΩ, tolerance: 320 kΩ}
  - do: function-check
    optional: true
    title: Continuity
    standard: [multi-product, calibrator]
    posts: VΩ and COM
    function: continuity
    points:
      - {apply: 25 Ω, expect: The beeper sounds}
      - {apply: 250 Ω, expect: The beeper is silent}
  - <<: *volts   # before the high currents, which warm the calibrator
    title: Temperature
    sensor: K
    posts: VΩ and COM, with an adapter that has been on it for 20 min
    resolution: 0.1 K
    points:
      - {nominal: 0 °C, range: 400 °C, tolerance: 1 K}
      - {nominal: -40 °C, range: 400 °C, tolerance: 1.4 K}
      - {nominal: 400 °C, range: 400 °C, tolerance: 5 K}
  - <<: *volts
    title: Current, mA
    posts: 400 mA and COM
    points:
      - {nominal: 3 mA, frequency: 45 Hz, range: 60 mA, resolution: 10 µA, tolerance: 0.08 mA}
      - {nominal: 50 mA, frequency: 1 kHz, range: 60 mA, resolution: 10 µA, tolerance: 0.78 mA}
      - {nominal: 400 mA, frequency: 1 kHz, range: 400 mA, resolution: 0.1 mA, tolerance: 6.3 mA}
      - {nominal: 3 mA, range: 60 mA, resolution: 10 µA, tolerance: 0.06 mA}
      - {nominal: 50 mA, range: 60 mA, resolution: 10 µA, tolerance: 0.53 mA}
      - {nominal: -400 mA, range: 400 mA, resolution: 0.1 mA, tolerance: 4.3 mA}
  - <<: *volts
    title: Current, A
    posts: 10 A and COM
    points:
      - {nominal: 4 A, frequency: 45 Hz, range: 6 A, resolution: 1 mA, tolerance: 63 mA}
      - {nominal: 9 A, frequency: 1 kHz, range: 10 A, resolution: 10 mA, tolerance: 0.17 A}
      - {nominal: 4 A, range: 6 A, resolution: 1 mA, tolerance: 43 mA}
      - {nominal: -9 A, range: 10 A, resolution: 10 mA, tolerance: 0.12 A}
