# The voltmeter's driver asks for its system check and, at AC, for phase synchronisation.
format: 1
title: Current through a shunt, with a Josephson voltmeter
steps:
  - do: shunt-current
    item: calibrator
    shunt: shunt-100ma
    meter: josephson
    offset: reversal
    readings: 5
    points:
      - 100 mA
      - {nominal: 100 mA, frequency: 1 kHz}
