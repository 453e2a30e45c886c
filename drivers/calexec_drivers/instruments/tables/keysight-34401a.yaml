# From the User's Guide, 34401-90004.
title: Keysight 34401A
models: [34401A]
link: {data_bits: 7, parity: even, stop_bits: 2, flow_control: dtr_dsr}
remote: SYST:REM
local: SYST:LOC
nplc: {1: 5, 10: 6, 100: 6}
ac_filter: DET:BAND
ac_filters:                     # from 200 Hz the medium filter adds no error to the slow one's specification
  - {lowest: 3 Hz, value: 3, takes: 7.5 s}
  - {lowest: 200 Hz, value: 20, takes: 1.5 s}
settings:
  TRIG:DEL:AUTO: ON
  CALC:STAT: OFF
terminals: {header: ROUT:TERM, front: FRON, rear: REAR}
functions:
  dc_volts:
    ranges:
      - 100 mV
      - 1 V
      - 10 V
      - {range: 100 V, resistance: 10 MΩ}
      - {range: 1000 V, up_to: 1000 V, resistance: 10 MΩ}
    resistance: 10 GΩ
    settings:
      INP:IMP:AUTO: ON
      ZERO:AUTO: ON
  ac_volts:
    ranges: [100 mV, 1 V, 10 V, 100 V, {range: 750 V, up_to: 750 V}]
    highest_frequency: 300 kHz
    resistance: 1 MΩ
    capacitance: 100 pF
  dc_amps:
    ranges: [10 mA, 100 mA, 1 A, {range: 3 A, up_to: 3 A}]
    settings:
      ZERO:AUTO: ON
  ac_amps:
    ranges: [1 A, {range: 3 A, up_to: 3 A}]
    highest_frequency: 5 kHz
  two_wire_ohms:
    ranges: [100 Ω, 1 kΩ, 10 kΩ, 100 kΩ, 1 MΩ, 10 MΩ, 100 MΩ]
    settings:
      ZERO:AUTO: ON
  four_wire_ohms:
    ranges: [100 Ω, 1 kΩ, 10 kΩ, 100 kΩ, 1 MΩ, 10 MΩ, 100 MΩ]
  frequency: &counter           # a gate of 1 s
    ranges: [100 mV, 1 V, 10 V, 100 V, {range: 750 V, up_to: 750 V}]
    lowest_frequency: 3 Hz
    highest_frequency: 300 kHz
    resistance: 1 MΩ
    capacitance: 100 pF
    settings:
      <function>:APER: 1
  period: *counter
  diode:
    ranges: [1 V]
    digits: 5
  continuity:
    ranges: [1 kΩ]
    digits: 5
