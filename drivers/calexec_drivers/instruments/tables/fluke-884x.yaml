# From a third party's notes on the Programmers Manual. Firmware before 2.0 has no FILT:DIG and no 400 mA range.
title: Fluke 884x
models: [8846A, 8845A]
remote: SYST:REM
local: SYST:LOC
nplc: {1: 5, 10: 6, 100: 6}
ac_filter: DET:BAND
ac_filters:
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
      <function>:FILT:DIG: OFF  # CONF turns this moving average on, which would mix in the point before
  ac_volts:
    ranges:
      - 100 mV
      - 1 V
      - 10 V
      - 100 V
      - {range: 750 V, up_to: 750 V, models: [8845A]}
      - {range: 1000 V, up_to: 1000 V, models: [8846A]}
    highest_frequency: 300 kHz
    resistance: 1 MΩ
    capacitance: 100 pF
  dc_amps:
    ranges:
      - {range: 100 µA, posts: 400 mA}
      - {range: 1 mA, posts: 400 mA}
      - {range: 10 mA, posts: 400 mA}
      - {range: 100 mA, posts: 400 mA}
      - {range: 400 mA, up_to: 400 mA, posts: 400 mA}
      - {range: 1 A, posts: 10 A}
      - {range: 3 A, up_to: 3 A, posts: 10 A}
      - {range: 10 A, up_to: 10 A, posts: 10 A}
    settings:
      ZERO:AUTO: ON
      <function>:FILT:DIG: OFF
  ac_amps:
    ranges:
      - {range: 100 µA, posts: 400 mA, models: [8846A]}
      - {range: 1 mA, posts: 400 mA, models: [8846A]}
      - {range: 10 mA, posts: 400 mA}
      - {range: 100 mA, posts: 400 mA}
      - {range: 400 mA, up_to: 400 mA, posts: 400 mA}
      - {range: 1 A, posts: 10 A}
      - {range: 3 A, up_to: 3 A, posts: 10 A}
      - {range: 10 A, up_to: 10 A, posts: 10 A}
    highest_frequency: 10 kHz
  two_wire_ohms:
    ranges: &ohms
      - {range: 10 Ω, models: [8846A]}
      - 100 Ω
      - 1 kΩ
      - 10 kΩ
      - 100 kΩ
      - 1 MΩ
      - 10 MΩ
      - 100 MΩ
      - {range: 1 GΩ, models: [8846A]}
    settings:
      ZERO:AUTO: ON
      <function>:FILT:DIG: OFF
  four_wire_ohms:
    ranges: *ohms
    settings:
      <function>:FILT:DIG: OFF
  # The commands for frequency, period and diode are from memory.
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
    ranges: [{range: 5 V, up_to: 5 V}]
    digits: 5
  continuity:
    ranges: [1 kΩ]
    digits: 5
  capacitance:
    models: [8846A]
    ranges: [1 nF, 10 nF, 100 nF, 1 µF, 10 µF, 100 µF, 1 mF, 10 mF, 100 mF]
    digits: 3
  two_wire_rtd:
    models: [8846A]
    ranges: [{range: 600 °C, up_to: 600 °C}]
    select: CONF:TEMP:RTD <sensor>
    sensors: {Pt100: PT100_385}
    settings: {"UNIT:TEMP": C}
  four_wire_rtd:
    models: [8846A]
    ranges: [{range: 600 °C, up_to: 600 °C}]
    select: CONF:TEMP:FRTD <sensor>
    sensors: {Pt100: PT100_385}
    settings: {"UNIT:TEMP": C}
