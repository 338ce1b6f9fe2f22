// The PDF report. Every text comes from the JSON input, as a string, and is never evaluated.
#let report = json(bytes(sys.inputs.report))
#let margin = 17mm
#let text-width = (a4: 210mm, us-letter: 8.5in).at(report.paper) - 2 * margin
#let grey = rgb("#59626e")
#let blue = rgb("#1f6fb8")
#let rule = 0.4pt + rgb("#d5dae0")
#let tones = (good: rgb("#00a074"), bad: rgb("#d9482b"), open: rgb("#e08600"), refused: rgb("#808893"))

// A word too long for its line, such as a checksum or a long name, may break anywhere.
#let breakable(words, longest: 25) = words.replace(regex("\\S{" + str(longest) + ",}"), word => word.text.clusters().join("\u{200b}"))
#let cut(words, most) = if words.clusters().len() > most { words.clusters().slice(0, most).join() + "…" } else { words }
#let note(words) = if words != "" { block(above: 0.6em, text(7.5pt, grey, breakable(words))) }
#let marked(colour, body) = block(
  width: 100%, inset: (x: 8pt, y: 6pt), stroke: (left: 2.5pt + colour), fill: colour.lighten(90%), body,
)
#let sentence(section) = if section.sentence != "" {
  let words = text(1.1em, breakable(section.sentence))
  if section.tone in tones { marked(tones.at(section.tone), words) } else { block(words) }
}
// A row of key figures, with their values on one line. Each is one cell, so that copied text keeps it together.
#let figure-row(row, columns) = block(above: 1em, breakable: false, layout(room => {
  let label-of(each) = text(0.84em, grey, breakable(each.label))
  let width = (room.width - 10pt * (columns - 1)) / columns
  let label-height = calc.max(..row.map(each => measure(label-of(each), width: width).height))
  let size = if row.any(each => each.value.len() * columns > 70) { 1.05em } else { 1.3em }
  grid(columns: (width,) * columns, column-gutter: 10pt, ..row.map(each => stack(
    spacing: 0.5em,
    block(height: label-height, align(bottom, label-of(each))),
    text(size, weight: "semibold", breakable(each.value)),
    text(0.8em, grey, breakable(each.detail)),
  )))
}))
#let figures(items) = {
  let columns = if items.len() in (4, 5) { items.len() } else if items.len() <= 6 { 3 } else { 4 }
  items.chunks(columns).map(row => figure-row(row, columns)).join()
}
#let doubts(section) = if section.decisive.len() + section.compared.len() > 0 {
  marked(tones.open, { section.decisive.map(words => block(breakable(words))).join(); figures(section.compared) })
}
#let picture(chart, ..size) = if chart.fault != "" { marked(tones.refused, chart.fault) } else {
  image(bytes(chart.svg), format: "svg", alt: chart.title, ..size)
}
#let chart-of(chart) = block(breakable: false, {
  heading(level: 2, breakable(chart.title))
  picture(chart, width: 100%)
  note(chart.caption)
})
// A strip's widths are in digits. It is set in smaller type, down to a limit, to fit the room that it has.
#let type-size(strip, room) = calc.min(7.5pt, 10pt * (room / strip.widths.sum() / measure(text(10pt, "0")).width))
#let strip-of(strip, rows, room) = {
  set text(type-size(strip, room), number-width: "tabular")
  set par(leading: 0.45em)
  table(
    columns: strip.widths.map(digits => digits * 1fr),
    align: (column, row) => (if strip.numeric.at(column) { right } else { left }) + if row == 0 { bottom } else { top },
    stroke: (bottom: rule, rest: none),
    inset: (column, _) => (
      left: if column > 0 and strip.numeric.at(column - 1) and not strip.numeric.at(column) { 7pt } else { 2pt },
      right: 2pt, y: 2.6pt,
    ),
    fill: (_, row) => if row == 0 { rgb("#eef2f6") },
    table.header(..strip.headers.map(header => text(weight: "semibold", breakable(header)))),
    ..rows.flatten().map(breakable),
  )
}
#let gutter = 14pt
#let half-width = (text-width - gutter) / 2
#let side-by-side(parts) = grid(columns: (1fr, 1fr), gutter: gutter, ..parts)
#let is-narrow(whole) = whole.strips.len() == 1 and type-size(whole.strips.first(), half-width) >= 5.6pt
#let row-count(whole) = whole.strips.map(strip => strip.rows.len()).sum(default: 0)
#let table-of(whole, room: text-width) = block(above: 1.4em, breakable: row-count(whole) > if is-narrow(whole) { 48 } else { 24 }, {
  if whole.title != "" { heading(level: 2, breakable(whole.title)) }
  for strip in whole.strips {
    if room == text-width and is-narrow(whole) and strip.rows.len() > 12 {
      side-by-side(strip.rows.chunks(calc.ceil(strip.rows.len() / 2)).map(rows => strip-of(strip, rows, half-width)))
    } else { strip-of(strip, strip.rows, room) }
  }
  note(whole.caption)
})
// Two narrow tables of like length stand side by side, as do the halves of a long one.
#let tables-of(tables) = context {
  let rest = tables
  while rest.len() > 0 {
    let pair = rest.slice(0, calc.min(2, rest.len()))
    if pair.len() == 2 and pair.all(is-narrow) and calc.abs(row-count(pair.first()) - row-count(pair.last())) <= 8 {
      block(above: 1.4em, breakable: false, side-by-side(pair.map(table-of.with(room: half-width))))
      rest = rest.slice(2)
    } else { table-of(rest.remove(0)) }
  }
}
#let section-of(section, titled: true) = {
  // The answer stays on one page with its first chart.
  let (small, large) = (true, false).map(size => section.charts.filter(chart => chart.small == size))
  block(breakable: false, sticky: titled and large.len() == 0 and section.tables.len() + small.len() > 0, above: if titled { 2em } else { 1em }, {
    if titled { heading(breakable(section.title)) }
    sentence(section)
    doubts(section)
    figures(section.figures)
    if large.len() > 0 { chart-of(large.remove(0)) }
  })
  large.map(chart-of).join()
  if small.len() > 0 { grid(columns: (1fr,) * 3, gutter: 8pt, ..small.map(chart-of)) }
  if section.cautions.len() > 0 { marked(tones.open, text(0.9em, list(..section.cautions.map(breakable)))) }
  tables-of(section.tables.map(whole => if whole.title == section.title { whole + (title: "") } else { whole }))
}
#let pairs(items) = grid(
  columns: (12em, 1fr), column-gutter: 1em, row-gutter: 0.9em,
  ..items.map(((label, words)) => (text(weight: "semibold", breakable(label)), breakable(words))).flatten(),
)

#set document(title: report.title, author: report.author)
#set text(if report.font == "DejaVu Sans" { 8.7pt } else { 9.5pt }, rgb("#1b2430"), font: report.font, lang: "en")  // it runs large
#set page(paper: report.paper, margin: (x: margin, top: 15mm, bottom: 18mm), footer: context text(7.5pt, grey, {
  cut(report.title, 90)
  h(1fr)
  counter(page).display("1 / 1", both: true)
}))
#show heading.where(level: 1): set text(14pt, weight: "semibold")
#show heading.where(level: 1): set block(above: 1.8em, below: 0.8em)
#show heading.where(level: 2): set text(10pt, weight: "semibold")
#show heading.where(level: 2): set block(above: 1.6em, below: 0.8em)

#let summary = {
  block(text(1.9em, weight: "semibold", breakable(cut(report.title, 200), longest: 40)))
  block(text(grey, breakable(cut(report.byline, 300))))
  line(length: 100%, stroke: 1.2pt + blue)
  block(breakable(report.subject))
  if report.remarks != "" and report.short_remarks {
    block(inset: (left: 8pt, y: 2pt), stroke: (left: 1pt + grey), breakable(report.remarks))
  }
  for (place, finding) in report.findings.enumerate() {
    heading(level: 2, bookmarked: false, breakable(finding.title))
    sentence(finding)
    doubts(finding)
    if place == 0 { figures(report.lead_figures) }
    for warning in finding.cautions {
      block(above: 0.7em, inset: (left: 6pt, y: 1.5pt), stroke: (left: 1.2pt + tones.open), text(0.9em, breakable(warning)))
    }
  }
}

// The chart takes the room that the words leave, or else opens the next page. Too many words shrink to fit the page.
#layout(room => {
  let words = block(width: room.width, summary)
  let spare = room.height - measure(words).height
  if spare < 0pt { scale(room.height / (room.height - spare) * 99%, reflow: true, words) } else { words }
  if report.lead != none and spare > 75mm {
    heading(level: 2, bookmarked: false, breakable(cut(report.lead.title, 80)))
    let tall = measure(picture(report.lead, width: room.width), width: room.width).height
    let caption = block(width: room.width, note(report.lead.caption))
    picture(report.lead, height: calc.min(tall, spare - 18mm - measure(caption).height))
    caption
  } else if report.lead != none { chart-of(report.lead) }
})

#if not report.short_remarks [= Remarks
  #breakable(report.remarks)]
#for (place, section) in report.sections.enumerate() {
  section-of(section, titled: place > 0 or not (report.continues_lead and report.short_remarks))
}

#if report.sections.len() == 0 and report.details.len() > 0 { pagebreak(weak: true) }
#block(above: 2.5em, sticky: true, { heading(text(17pt)[Appendix]); line(length: 100%, stroke: 1.2pt + blue) })
#show heading.where(level: 1): set text(12pt)
#set text(0.9em)
#report.details.map(section-of).join()
#if report.methods.len() > 0 [= Methods
  #text(0.9em, pairs(report.methods))]
#report.data.map(section-of).join()
#block(above: 1.5em, breakable: false, grid(
  columns: (auto, 1fr), column-gutter: 1em, row-gutter: 0.9em,
  ..report.origin.map(((label, words)) => (
    text(weight: "semibold", label), if words.len() > 64 { breakable(words) } else { text(8pt, words) },
  )).flatten(),
))
