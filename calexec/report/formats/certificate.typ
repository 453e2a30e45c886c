// The calibration certificate. A laboratory's own template starts as a copy of this file.
// data.json holds finished text in the certificate's language; docs/reports.md lists its keys.
// calexec stamps the marks, such as DRAFT, in the foreground of every page.
#let data = json("data.json")
#let (facts, label, heading: title, marks) = data
#let accent = rgb("#1d4a80")
#let warning = rgb("#b3261e")
#let grey = luma(85)

#let lines(texts) = texts.join(linebreak())
#let number = facts.certificate.at(0, default: facts.run.first())

#let note(body) = block(above: 0.6em, below: 0.6em, text(size: 9pt, body))
#let caption-of(caption) = if caption != "" { block(inset: (bottom: 0.5em), text(size: 10pt, strong(caption))) }
#let stripe(_, row) = if calc.even(row) and row > 0 { black.transparentize(96%) }
#let rule(weight) = grid.hline(stroke: weight + accent)

// A table of figures. Each row is one cell with its figures placed in it: a cell for each takes far more memory.
#let figures-of(data-table, size: 9.5pt, keep-whole: 10) = {
  let (caption, keys, headings, numeric, rows, notes) = data-table
  let states = data-table.at("states", default: ())
  let columns = range(keys.len())
  let sides = numeric.map(is-number => if is-number { right } else { left })
  let failing(verdict) = text(fill: warning, weight: "bold", verdict)
  let heads = keys.zip(headings).map(((key, name)) => strong(if key in ("U", "u", "k") { emph(name) } else { name }))

  let tabulated(space) = {
    let width-of(body) = measure(text(size: size, number-width: "tabular", body)).width
    let needed = columns.map(column => {
      let longest = rows.map(row => row.at(column)).dedup().sorted(key: str.len).rev()
      let cells = longest.slice(0, calc.min(longest.len(), 3)).map(x => if x in data.failing { failing(x) } else { x })
      calc.max(..(cells + headings.at(column).split(" ").map(strong)).map(width-of)) // a heading may wrap
    })
    let margins = keys.len() * 0.9 * size
    let room = calc.max(space.width - needed.slice(1).sum() - margins, 40mm)
    let wraps = not numeric.first() and needed.first() > room // free text in the first column
    if wraps { needed.first() = room }
    let roomy = needed.zip(heads).map(((width, head)) => calc.max(width, width-of(head)))
    if roomy.sum() + margins < space.width { needed = roomy }

    // Spare width goes between the columns; a table that is too wide is set smaller, so no number is ever broken.
    let shrink = calc.min(space.width / (needed.sum() + margins), 1)
    let gap = (space.width - needed.sum() * shrink) / keys.len()
    let widths = needed.map(width => width * shrink + gap)
    let shifts = columns.map(column => if numeric.at(column) {
      -widths.slice(column + 1).sum(default: 0pt) - gap / 2
    } else { widths.slice(0, column).sum(default: 0pt) + gap / 2 })
    let line-of(row) = {
      for column in columns.slice(int(wraps)) {
        let cell = row.at(column)
        if keys.at(column) == "verdict" and cell in data.failing { cell = failing(cell) }
        if cell != "" { place(sides.at(column) + top, dx: shifts.at(column), dy: 0.36em, cell) }
      }
      if wraps { pad(y: 0.36em, left: gap / 2, right: space.width - widths.first() + gap / 4, row.first() + sym.zws) }
    }

    let header = grid(
      columns: widths,
      align: sides.map(side => side + bottom),
      inset: sides.map(side => (y: 0.36em) + if side == right { (right: gap / 2) } else { (left: gap / 2) }),
      rule(0.7pt),
      ..states.map(((state, first, last)) => grid.cell(
        x: first, y: 0, colspan: last - first + 1, align: center, inset: (x: gap / 4, top: 0.36em, bottom: 0pt),
        block(width: 100%, inset: (bottom: 0.36em), stroke: (bottom: 0.4pt + accent), strong(state)),
      )),
      ..columns.map(column => grid.cell(x: column, y: int(states != ()), heads.at(column))),
      rule(0.4pt),
    )
    set text(size: size * shrink, number-width: "tabular")
    grid(
      columns: 100%,
      rows: (auto, if wraps { auto } else { 1.38em }),
      fill: stripe,
      grid.header(caption-of(caption) + block(above: 0pt, header)), // so the caption repeats on every page
      ..rows.map(row => grid.cell(breakable: false, line-of(row))),
      rule(0.7pt),
    )
  }
  block(breakable: rows.len() > keep-whole or notes.len() > 8, width: 100%, above: 1.5em, {
    if rows != () { layout(tabulated) } else { caption-of(caption) }
    notes.map(note).join()
  })
}

// A short table of text, whose cells may wrap.
#let list-of(data-table) = {
  let (caption, headings, rows, notes) = data-table
  if rows != () {
    set text(size: 9pt)
    grid(
      columns: (1fr,) + (auto,) * (headings.len() - 1),
      inset: 0.36em,
      fill: stripe,
      grid.header(rule(0.7pt), ..headings.map(strong), rule(0.4pt)),
      ..rows.flatten(),
      rule(0.7pt),
    )
  }
  notes.map(note).join()
}

#let facts-of(..keys, missing: none) = grid(
  columns: (48mm, 1fr),
  row-gutter: 0.85em,
  ..keys.pos().filter(key => facts.at(key) != () or missing != none)
    .map(key => (text(fill: grey, label.at(key)), if facts.at(key) == () { missing } else { lines(facts.at(key)) }))
    .flatten(),
)

#set document(title: title.certificate + " " + number, author: facts.laboratory.at(0, default: ""))
#set text(font: "Libertinus Serif", size: 10.5pt, lang: data.language, hyphenate: false)
#set par(leading: 0.55em)
#set list(marker: text(fill: grey)[–], indent: 2mm)
#show "ν_eff": [_ν_#sub(typographic: false)[eff]]
#show heading: set text(size: 13pt, fill: accent)
#show heading: set block(above: 1.5em, below: 0.75em)
#show heading.where(level: 2): set text(size: 10.5pt, fill: black)
#show heading.where(level: 2): set block(above: 1.2em, below: 0.6em)
#set page(
  paper: "a4",
  margin: (left: 22mm, right: 18mm, top: 24mm, bottom: 24mm),
  background: {
    let words = marks.filter(mark => mark.key != "partial").map(mark => mark.word)
    rotate(-50deg, text(size: 58pt, weight: "bold", fill: warning.transparentize(93%), [#lines(words)]))
  },
  footer: context {
    set text(size: 8.5pt, fill: grey)
    line(length: 100%, stroke: 0.4pt + grey)
    v(-0.6em)
    grid(
      columns: (1fr, auto),
      gutter: 8mm,
      (..facts.laboratory.slice(0, calc.min(1, facts.laboratory.len())), title.certificate + " " + number).join(" · "),
      [#title.page #counter(page).display() #title.of #counter(page).final().first()],
    )
  },
)

// The first page: who, what and when.
#let groups-of(..groups) = stack(
  spacing: 1.35em,
  ..groups.pos().filter(keys => keys.any(key => facts.at(key) != ())).map(keys => facts-of(..keys)),
)
#let cover(size) = {
  set text(size: size)
  grid(
    columns: (1fr, auto),
    gutter: 8mm,
    if facts.laboratory != () {
      text(size: 15pt, weight: "bold", fill: accent, facts.laboratory.first())
      block(above: 0.7em, text(size: 9.5pt, fill: grey, lines(facts.laboratory.slice(1))))
    },
    if data.logo != none { box(width: 55mm, align(right, image(data.logo, height: 20mm, fit: "contain"))) },
  )
  if data.accreditation != () { note(lines(data.accreditation)) }
  line(length: 100%, stroke: 1pt + accent)
  block(above: 1.9em, below: 1.9em, {
    text(size: 24pt, fill: accent, title.certificate)
    h(1fr) + " "
    box(text(size: 15pt, number))
  })
  if marks != () {
    block(width: 100%, inset: 3mm, below: 1.35em, stroke: 0.7pt + warning, {
      set text(size: 0.9em)
      marks.map(mark => [#text(fill: warning, weight: "bold", mark.word) #h(0.4em) #mark.text]).join(parbreak())
    })
  }
  groups-of(
    ("replaces", "reason"),
    ("item", "manufacturer", "model", "serial", "asset"),
    ("customer", "order"),
    ("received", "condition", "procedure", "calibrated", "place", "due"),
  )
  if facts.summary != () {
    block(width: 100%, spacing: 1.35em, inset: 3mm, fill: accent.transparentize(92%), strong(lines(facts.summary)))
  }
  groups-of(("specification", "rule", "not_tested"), ("remarks",))
}
#let signatures = block(breakable: false, {
  note(data.text.scope + " " + data.text.copying)
  if facts.issued_by != () { note(data.text.registered.replace("{name}", facts.issued_by.first())) }
  v(3mm)
  grid(
    columns: (36mm, 1fr, 1fr),
    column-gutter: 8mm,
    row-gutter: 0.7em,
    ..("issued", "operator", "authorised_by").map(key => text(fill: grey, label.at(key))),
    ..("issued", "operator", "authorised_by").map(key => [#lines(facts.at(key))]),
    none,
    ..(stack(v(10mm), line(length: 100%, stroke: 0.4pt), v(1.2mm), text(size: 8pt, fill: grey, title.signature)),) * 2,
  )
})
// A full cover is set smaller, so that the signatures stay on it.
#layout(space => {
  let fits(size) = measure(cover(size) + signatures, width: space.width).height < space.height - 3mm
  cover((10.5pt, 9.5pt, 8.5pt).filter(fits).at(0, default: 10.5pt))
})
#v(1fr)
#signatures
#pagebreak()

#{
  // As found and as left, side by side, need the width of a turned page.
  set page(flipped: true) if data.sections.any(section => section.states != ())
  heading(title.results)
  v(-0.3em)
  data.sections.map(figures-of).join()
  v(1mm)
  data.explanations.map(note).join()
}

#if data.methods != () { heading(title.methods) }
#for method in data.methods {
  heading(level: 2, method.name)
  par(method.text)
  set text(size: 9.5pt)
  if method.hookups.len() == 1 { block(above: 0.9em, list(..method.hookups.first())) } else {
    enum(tight: false, spacing: 0.9em, indent: 2mm, ..method.hookups.map(lines))
  }
  if method.wiring != () { par(method.wiring.join(" ")) }
}

= #title.equipment
#list-of(data.equipment)

= #title.conditions
#facts-of("temperature", "humidity", missing: data.text.not_recorded)
#for (question, answer) in data.answers { note[#question #h(0.5em) #emph(answer)] }

#if data.annex and data.budgets != () {
  pagebreak()
  heading(title.annex)
  data.budgets.map(budget => figures-of(budget, size: 9pt, keep-whole: 32)).join()
  if data.correlations != none { heading(level: 2, data.correlations.caption) + list-of(data.correlations) }
}

#block(breakable: false, above: 2em, width: 100%, align(center, {
  text(size: 8pt, fill: grey, lines((
    label.run + " " + facts.run.first() + " · " + facts.software.first(),
    ..facts.seal.map(seal => label.seal + " " + seal),
  )))
  parbreak()
  strong[— #title.end —]
}))
