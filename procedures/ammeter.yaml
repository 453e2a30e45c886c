format: 1
title: Ammeters in series with a shunt
steps:
  - do: shunt-current
    title: Read over the bus
    item: multimeter
    source: calibrator
    shunt: shunt-1a
    meter: dmm
    points: [{nominal: 1 A, tolerance: 200 ppm}]
  - do: shunt-current
    title: Read by eye
    item: handheld
    source: calibrator
    shunt: shunt-1a
    meter: dmm
    points: [{nominal: 1 A, tolerance: 0.1 % + 0.5 mA}]
