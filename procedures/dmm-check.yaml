format: 1
title: A multimeter against a calibrator, in small steps
steps:
  - do: connect
    join: [[reference, dmm]]
    wiring: Low-EMF leads, with the guard joined to LO at the calibrator.
  - {do: acal, meter: dmm}
  - {do: set, source: reference, level: 0 V}
  - {do: zero, meter: dmm, level: 100 mV}
  - do: repeat
    points: [100 mV, -100 mV, 1 V, -1 V, 10 V, -10 V]
    steps:
      - {do: set, id: applied, source: reference}
      - {do: measure, id: shown, meter: dmm}
      - do: compute
        model: applied + emf
        inputs:
          emf: {value: 0 V, half_width: 0.2 µV}
        setting: shown
        tolerance: specification
  - {do: standby}
