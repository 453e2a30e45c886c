format: 1
title: High current through a transducer, with each of the three budgets
steps:
  - do: transducer-current
    title: Detailed budget
    item: supply
    transducer: transducer
    meter: dmm
    points: [150 A]
  - do: transducer-current
    title: Budget from the specification
    budget: specification
    item: supply
    transducer: transducer
    meter: dmm
    points: [120 A]
  - do: transducer-ratio
    id: at-10a
    source: current-standard
    transducer: transducer
    meter: dmm
    lock_range: 150 A
    points: [10 A]
  - do: transducer-current
    title: Calibrated in situ
    budget: in-situ
    known_from: at-10a
    item: supply
    transducer: transducer
    meter: dmm
    lock_range: 150 A
    meter_linearity: 20 ppm
    points: [100 A]
