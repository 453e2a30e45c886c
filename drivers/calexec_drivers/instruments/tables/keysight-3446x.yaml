# From a third party's notes on the Truevolt guide, and from public drivers.
title: Keysight 3446x
models: [34461A, 34460A, 34465A, 34470A]
local: SYST:LOC
nplc: {1: 5, 10: 6, 100: 6}
ac_filter: <function>:BAND
ac_filters:
  - {lowest: 3 Hz, value: 3, takes: 3 s}
  - {lowest: 200 Hz, value: 20, takes: 1 s}
settings:
  TRIG:DEL:AUTO: ON
  <function>:NULL:STAT: OFF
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
      VOLT:DC:IMP:AUTO: ON
      VOLT:DC:ZERO:AUTO: ON
  ac_volts:                     # the bus calls the top range 1000 V
    ranges: [100 mV, 1 V, 10 V, 100 V, {range: 750 V, up_to: 750 V}]
    highest_frequency: 300 kHz
    resistance: 1 MΩ
    capacitance: 100 pF
  dc_amps:
    ranges:
      - {range: 1 µA, posts: 3A, models: [34465A, 34470A]}
      - {range: 10 µA, posts: 3A, models: [34465A, 34470A]}
      - {range: 100 µA, posts: 3A}
      - {range: 1 mA, posts: 3A}
      - {range: 10 mA, posts: 3A}
      - {range: 100 mA, posts: 3A}
      - {range: 1 A, posts: 3A}
      - {range: 3 A, up_to: 3 A, posts: 3A}
      - {range: 10 A, up_to: 10 A, posts: 10A, models: [34461A, 34465A, 34470A], selected_by: {"CURR:DC:TERM": 10}}
    settings:
      CURR:DC:ZERO:AUTO: ON
  ac_amps:
    ranges:
      - {range: 100 µA, posts: 3A}
      - {range: 1 mA, posts: 3A}
      - {range: 10 mA, posts: 3A}
      - {range: 100 mA, posts: 3A}
      - {range: 1 A, posts: 3A}
      - {range: 3 A, up_to: 3 A, posts: 3A}
      - {range: 10 A, up_to: 10 A, posts: 10A, models: [34461A, 34465A, 34470A], selected_by: {"CURR:AC:TERM": 10}}
    highest_frequency: 10 kHz
  two_wire_ohms:
    ranges: [100 Ω, 1 kΩ, 10 kΩ, 100 kΩ, 1 MΩ, 10 MΩ, 100 MΩ, {range: 1 GΩ, models: [34465A, 34470A]}]
    settings:
      RES:ZERO:AUTO: ON
  four_wire_ohms:
    ranges: [100 Ω, 1 kΩ, 10 kΩ, 100 kΩ, 1 MΩ, 10 MΩ, 100 MΩ, {range: 1 GΩ, models: [34465A, 34470A]}]
  frequency: &counter           # a gate of 1 s
    ranges: [100 mV, 1 V, 10 V, 100 V, {range: 750 V, up_to: 750 V}]
    lowest_frequency: 3 Hz
    highest_frequency: 300 kHz
    resistance: 1 MΩ
    capacitance: 100 pF
    settings:
      <function>:APER: 1
      <function>:RANG:LOW: 3
  period: *counter
  diode:
    ranges: [{range: 5 V, up_to: 5 V}]
    digits: 5
  continuity:
    ranges: [1 kΩ]
    digits: 5
  # The commands for period, diode, continuity, capacitance and thermocouples are from memory.
  capacitance:
    ranges: [1 nF, 10 nF, 100 nF, 1 µF, 10 µF, 100 µF]
    digits: 3
  two_wire_rtd:
    ranges: [{range: 600 °C, up_to: 600 °C}]
    select: CONF:TEMP RTD,85
    sensors: {Pt100: 100, Pt1000: 1000}
    settings: {"TEMP:TRAN:RTD:RES": <sensor>, "TEMP:NPLC": 10, "UNIT:TEMP": C}
  four_wire_rtd:
    ranges: [{range: 600 °C, up_to: 600 °C}]
    select: CONF:TEMP FRTD,85
    sensors: {Pt100: 100, Pt1000: 1000}
    settings: {"TEMP:TRAN:FRTD:RES": <sensor>, "TEMP:NPLC": 10, "UNIT:TEMP": C}
  thermocouple:
    models: [34465A, 34470A]
    ranges: [{range: 1768 °C, up_to: 1768 °C}]
    select: CONF:TEMP TC,<sensor>
    sensors: {K: K, J: J, T: T, E: E, N: N, R: R}
    settings: {"TEMP:TRAN:TC:RJUN:TYPE": FIX, "TEMP:TRAN:TC:RJUN": <junction>, "TEMP:NPLC": 10, "UNIT:TEMP": C}
