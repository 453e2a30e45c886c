title: Misread input
steps:
  - {do: direct-comparison, item: meter, standard: source, readings: 2, points: [1 V]}
  - do: compute
    model: P * cos(theta)
    inputs: {P: 240 W, theta: {value: 0.25, u: 2 mrad}}
  - do: compute
    model: R * l
    inputs: {R: {value: 2 Ω, u: 1 mΩ}, l: 3 m}
