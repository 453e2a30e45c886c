# From a third party's notes on the User's Manual, and from public drivers.
title: Keithley 2000
models: [2000]
link: {baud_rate: 4800}
remote: SYST:REM
local: SYST:LOC
select: FUNC '<function>'
nplc: {1: 6, 2: 6, 5: 6, 10: 6}
ac_filter: <function>:DET:BAND
ac_filters:                     # the specification is for the slow rate
  - {lowest: 3 Hz, value: 3, takes: 2.5 s}
settings:
  INIT:CONT: OFF
  FORM:ELEM: READ
  TRIG:DEL:AUTO: ON
  SYST:AZER:STAT: ON
  <function>:AVER:STAT: OFF
  <function>:REF:STAT: OFF
terminals: {header: SYST:FRSW, front: 1, rear: 0}
functions:
  dc_volts:
    ranges:
      - 100 mV
      - 1 V
      - 10 V
      - {range: 100 V, resistance: 10 MΩ}
      - {range: 1000 V, up_to: 1010 V, resistance: 10 MΩ}
    resistance: 10 GΩ
  ac_volts:
    ranges: [100 mV, 1 V, 10 V, 100 V, {range: 750 V, up_to: 757.5 V}]
    highest_frequency: 300 kHz
    resistance: 1 MΩ
    capacitance: 100 pF
  dc_amps:
    ranges: [10 mA, 100 mA, 1 A, {range: 3 A, up_to: 3.1 A}]
  ac_amps:
    ranges: [1 A, {range: 3 A, up_to: 3.1 A}]
    highest_frequency: 5 kHz
  two_wire_ohms:
    ranges: [100 Ω, 1 kΩ, 10 kΩ, 100 kΩ, 1 MΩ, 10 MΩ, 100 MΩ]
  four_wire_ohms:
    ranges: [100 Ω, 1 kΩ, 10 kΩ, 100 kΩ, 1 MΩ, 10 MΩ, 100 MΩ]
