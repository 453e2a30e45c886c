# yaml-language-server: $schema=schemas/bench.json
#
# Your instruments and standards. Change the addresses, then: calexec probe --bench bench.yaml
# The certificates here are made up. Replace them with yours before you rely on a result.
format: 1
name: My bench
# visa: "@py"          # left out: the vendor's VISA library if there is one, else pyvisa-py

laboratory:
  name: My laboratory
  address: 1 Example Street, 12345 Sampletown
  country: DE
  language: en         # or de

instruments:
  calibrator:          # procedures use this name
    driver: fluke-57x0 # `calexec list` shows the drivers; `manual` is anything with dials
    resource: GPIB0::4::INSTR
    # serial: "1234567"                     # checked against what the instrument says
    limits: {voltage: 12 V, current: 1.1 A} # never exceeded, whatever a procedure asks

  reference:
    driver: fluke-57x0
    resource: GPIB0::5::INSTR
    limits: {voltage: 12 V}
    certificate: certificates/reference.csv # YAML, CSV from Excel, or a DCC
    drift: {within: 1 ppm}                  # in a year; left out, the budget says "not stated"

  multi-product:                            # the bundled verifications of multimeters use this name
    driver: fluke-55xx
    description: Multi-product calibrator
    resource: GPIB0::3::INSTR
    limits: {voltage: 1020 V, current: 11 A}
    specification: fluke-5520a              # with no points, the certificate says that it meets this
    # practices: [ohms-zero-12h]            # tighter limits on ohms, if you zero them before each day's work
    certificate: {number: EXAMPLE-4, date: 2026-01-15, due: 2099-01-15}

  dmm:
    driver: keysight-3458a
    resource: GPIB0::22::INSTR
    specification: keysight-3458a           # covers what the certificate does not
    certificate:
      number: EXAMPLE-2
      date: 2026-01-15
      due: 2099-01-15
      points:
        # nominal is what it showed, and value what was really there. U has k = 2 unless you give k.
        - {nominal: 0.8 V, value: 0.7999968 V, U: 3 ppm}

standards:
  shunt-1a:
    kind: shunt
    limits: {current: 1.1 A}
    certificate:
      number: EXAMPLE-3
      date: 2026-01-15
      due: 2099-01-15
      points:
        - {nominal: 0.8 Ω, current: 1 A, value: 0.800052 Ω, U: 10 ppm}
