# From the Remote Programmer's Manual, revision 1.
title: Fluke 8588A
models: [8588A, 8558A]
remote: SYST:REM
local: SYST:LOC
select: FUNC "<function>"       # CONF would set a delay of 0
reads_to: 2.02
nplc: {1: 6, 10: 7, 50: 7, 100: 8, 200: 8, 500: 8}
resolution: <function>:RES
ac_filter: <function>:FILT
ac_filters:                     # lower frequencies would need DC coupling
  - {lowest: 40 Hz, value: 40, takes: 3 s}
  - {lowest: 100 Hz, value: 100, takes: 1.5 s}
settings:
  TRIG:DEL:AUTO: ON
terminals: {header: ROUT:TERM, front: FRON, rear: REAR, by_hand: no}
functions:
  dc_volts:
    ranges:
      - 100 mV
      - 1 V
      - 10 V
      - {range: 100 V, resistance: 10 MΩ}
      - {range: 1000 V, up_to: 1050 V, resistance: 10 MΩ}
    resistance: 1 TΩ
    settings:
      VOLT:DC:IMP: AUTO
  ac_volts:
    ranges: [10 mV, 100 mV, 1 V, 10 V, 100 V, {range: 1000 V, up_to: 1050 V}]
    reads_to: 1.2
    digits: 7
    highest_frequency: 10 MHz
    settings:
      VOLT:AC:BWID: WIDE
    settings_above:             # the manual names both modes, but not where the first ends
      2 MHz:
        VOLT:AC:BWID: EHF
    resistance: 1 MΩ
    capacitance: 80 pF
  dc_amps:
    ranges: &amps
      - 10 µA
      - 100 µA
      - 1 mA
      - 10 mA
      - 100 mA
      - 1 A
      - {range: 10 A, models: [8588A]}
      - {range: 30 A, up_to: 30.2 A, models: [8588A]}
    digits: 7
  ac_amps:
    ranges: *amps
    digits: 7
    highest_frequency: 100 kHz
  two_wire_ohms:
    ranges: &ohms [1 Ω, 10 Ω, 100 Ω, 1 kΩ, 10 kΩ, 100 kΩ, 1 MΩ, 10 MΩ, 100 MΩ, 1 GΩ]
  four_wire_ohms:
    ranges: *ohms
    settings:
      FRES:MODE: NORM
