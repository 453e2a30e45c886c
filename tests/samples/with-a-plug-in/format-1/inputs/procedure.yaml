title: A source, read directly
steps:
  - {do: direct, item: source, meter: dmm, readings: 4, tolerance: 0.01 %, points: [1 V, 10 V]}
