# The performance test of Fluke's 80 Series V Calibration Manual, revision 4, from a third party's transcription.
# Each tolerance is half the span of readings that the test allows. The job's item needs only `driver: manual`.
format: 1
title: Performance test of a Fluke 87V
item: hand-meter   # on the demo bench; a job's item takes its place
steps:
  - &volts
    do: direct-comparison
    readings: auto
    title: AC voltage
    standard: [multi-product, calibrator]   # the first that the bench has
    posts: VΩ and COM
    points:
      - {nominal: 330 mV, frequency: 60 Hz, range: 600 mV, resolution: 0.1 mV, tolerance: 2.7 mV}
      - {nominal: 600 mV, frequency: 13 kHz, range: 600 mV, resolution: 0.1 mV, tolerance: 14 mV}
      - {nominal: 3.3 V, frequency: 60 Hz, range: 6 V, resolution: 1 mV, tolerance: 25 mV}
      - {nominal: 3.3 V, frequency: 20 kHz, range: 6 V, resolution: 1 mV, tolerance: 86 mV}
      - {nominal: 33 V, frequency: 60 Hz, range: 60 V, resolution: 10 mV, tolerance: 0.25 V}
      - {nominal: 33 V, frequency: 20 kHz, range: 60 V, resolution: 10 mV, tolerance: 0.86 V}
      - {nominal: 330 V, frequency: 60 Hz, range: 600 V, resolution: 0.1 V, tolerance: 2.5 V}
      - {nominal: 330 V, frequency: 2.5 kHz, range: 600 V, resolution: 0.1 V, tolerance: 7 V}
      - {nominal: 500 V, frequency: 60 Hz, range: 1000 V, resolution: 1 V, tolerance: 6 V}
      - {nominal: 1000 V, frequency: 1 kHz, range: 1000 V, resolution: 1 V, tolerance: 14 V}
  - <<: *volts
    title: DC voltage
    points:
      - {nominal: 3.3 V, range: 6 V, resolution: 1 mV, tolerance: 3 mV}
      - {nominal: 33 V, range: 60 V, resolution: 10 mV, tolerance: 30 mV}
      - {nominal: 330 V, range: 600 V, resolution: 0.1 V, tolerance: 0.3 V}
      - {nominal: 1000 V, range: 1000 V, resolution: 1 V, tolerance: 2 V}
      - {nominal: 33 mV, range: 600 mV, resolution: 0.1 mV, tolerance: 0.1 mV}
      - {nominal: 330 mV, range: 600 mV, resolution: 0.1 mV, tolerance: 0.4 mV}
  - <<: *volts
    title: Resistance, nulled
    nulled: true
    points:
      - {nominal: 330 Ω, range: 600 Ω, resolution: 0.1 Ω, tolerance: 0.9 Ω}
      - {nominal: 3.3 kΩ, range: 6 kΩ, resolution: 1 Ω, tolerance: 8 Ω}
  - <<: *volts
    title: Resistance
    points:
      - {nominal: 33 kΩ, range: 60 kΩ, resolution: 10 Ω, tolerance: 80 Ω}
      - {nominal: 330 kΩ, range: 600 kΩ, resolution: 100 Ω, tolerance: 2.1 kΩ}
      - {nominal: 3.3 MΩ, range: 6 MΩ, resolution: 1 kΩ, tolerance: 21 kΩ}
      - {nominal: 30 MΩ, range: 50 MΩ, resolution: 10 kΩ, tolerance: 330 kΩ}
  - <<: *volts
    title: Current, A
    posts: A and COM
    points:
      - {nominal: 3 A, frequency: 60 Hz, range: 6 A, resolution: 1 mA, tolerance: 32 mA}
      - {nominal: 3 A, range: 6 A, resolution: 1 mA, tolerance: 10 mA}
      - {nominal: 10 A, range: 10 A, resolution: 10 mA, tolerance: 40 mA}
  - <<: *volts
    title: Current, mA and µA
    posts: mA/µA and COM
    points:
      - {nominal: 33 mA, frequency: 60 Hz, range: 60 mA, resolution: 10 µA, tolerance: 0.35 mA}
      - {nominal: 330 mA, frequency: 60 Hz, range: 400 mA, resolution: 0.1 mA, tolerance: 3.5 mA}
      - {nominal: 33 mA, range: 60 mA, resolution: 10 µA, tolerance: 0.11 mA}
      - {nominal: 330 mA, range: 400 mA, resolution: 0.1 mA, tolerance: 0.9 mA}
      - {nominal: 330 µA, frequency: 60 Hz, range: 600 µA, resolution: 0.1 µA, tolerance: 3.5 µA}
      - {nominal: 3300 µA, frequency: 60 Hz, range: 6000 µA, resolution: 1 µA, tolerance: 35 µA}
      - {nominal: 330 µA, range: 600 µA, resolution: 0.1 µA, tolerance: 1.1 µA}
      - {nominal: 3300 µA, range: 6000 µA, resolution: 1 µA, tolerance: 9 µA}
  # The rest needs a 55xx. With another calibrator, the certificate lists as not tested what that cannot give.
  - &further
    <<: *volts
    optional: true
    title: Frequency
    points:
      - {nominal: 99.95 kHz, apply: 150 mV, function: Hz on 600 mV AC, resolution: 10 Hz, tolerance: 20 Hz}
      - {nominal: 199.5 kHz, apply: 150 mV, function: Hz on 600 mV AC, resolution: 10 Hz, tolerance: 20 Hz}
      - {nominal: 99.95 kHz, apply: 0.7 V, function: Hz on 6 V AC, resolution: 10 Hz, tolerance: 20 Hz}
      - {nominal: 99.95 kHz, apply: 7 V, function: Hz on 60 V AC, resolution: 10 Hz, tolerance: 20 Hz}
      - {nominal: 1 kHz, apply: 3.4 V, wave: square, function: Hz on 6 V DC, resolution: 0.1 Hz, tolerance: 0.2 Hz}
  - <<: *further
    title: Duty cycle
    function: duty on 6 V DC
    points:
      - {nominal: 50 %, apply: 5 V, frequency: 1 kHz, wave: square, offset: 2.5 V, resolution: 0.1 %, tolerance: 0.3 %}
  - <<: *further
    title: Low-pass filter
    function: low-pass filter
    points:
      - {nominal: 400 V, frequency: 400 Hz, range: 1000 V, resolution: 1 V, tolerance: {lower: -28 V, upper: 8 V}}
      # The test allows 226 V to 340 V here.
      - {nominal: 283 V, apply: 400 V, frequency: 800 Hz, shows: 0.7075 * x, range: 1000 V, resolution: 1 V, tolerance: 57 V}
  - <<: *further
    title: Peak
    points:
      - &peak {nominal: 4 V, shows: offset + x / 2, function: peak maximum on DC V, tolerance: 103 mV,
               apply: 6 V, frequency: 2 kHz, wave: square, offset: 1 V, range: 6 V, resolution: 1 mV}
      - {<<: *peak, nominal: -2 V, shows: offset - x / 2, function: peak minimum on DC V, tolerance: 102 mV}
  - <<: *further
    title: Diode test
    function: diode test
    points:
      - {nominal: 3 V, resolution: 1 mV, tolerance: 61 mV}
  - <<: *further
    title: Capacitance
    points:   # the lower one is nulled
      - {nominal: 9.5 µF, range: 100 µF, resolution: 0.1 µF, tolerance: 0.3 µF}
      - {nominal: 5 nF, range: 100 nF, resolution: 0.1 nF, tolerance: 0.3 nF}
  - <<: *further
    title: Conductance
    shows: 1 / x
    points:
      - {nominal: 10 nS, apply: 100 MΩ, range: 60 nS, resolution: 0.01 nS, tolerance: 0.4 nS}
  - <<: *further
    title: Temperature
    sensor: K
    posts: VΩ and COM, with an adapter that has been on it for 20 min
    resolution: 0.1 K
    points:
      - {nominal: 0 °C, tolerance: 1 K}
      - {nominal: 100 °C, tolerance: 2 K}
  - do: direct-comparison
    optional: true
    readings: auto
    title: Open inputs
    standard: open
    points:
      - {nominal: 0 S, range: 60 nS, resolution: 0.01 nS, tolerance: 0.3 nS}
      # The meter shows a capacitance of its own, for which the test allows 0.21 nF to 0.31 nF.
      - {nominal: 0.26 nF, apply: 0 F, shows: x + 0.26 nF, range: 10 nF, resolution: 0.01 nF, tolerance: 0.05 nF}
  - do: function-check
    optional: true
    title: Display, keys and backlight
    points:
      - All segments of the display light up
      - Each key sounds the beeper
      - The backlight comes on
