// The PDF report. Every text comes from the JSON input, as a string, and is never evaluated.
#let report = json(bytes(sys.inputs.report))
#let grey = rgb("#59626e")
#let blue = rgb("#1f6fb8")
#let rule = 0.4pt + rgb("#d5dae0")
#let tones = (good: rgb("#00a074"), bad: rgb("#d9482b"), open: rgb("#e08600"), refused: rgb("#808893"))

// A word too long for its line, such as a checksum or a long name, may break anywhere.
#let breakable(words) = words.replace(regex("\\S{25,}"), word => word.text.clusters().join("\u{200b}"))
#let cut(words, most) = if words.clusters().len() > most { words.clusters().slice(0, most).join() + "…" } else { words }
#let note(words) = if words != "" { block(above: 0.6em, text(8pt, grey, breakable(words))) }
#let marked(colour, body) = block(
  width: 100%, inset: (x: 8pt, y: 6pt), stroke: (left: 2.5pt + colour), fill: colour.lighten(90%), body,
)
#let sentence(section) = if section.sentence != "" {
  let words = text(1.1em, breakable(section.sentence))
  if section.tone in tones { marked(tones.at(section.tone), words) } else { block(words) }
}
#let figures(section) = if section.figures.len() > 0 {
  block(above: 1em, breakable: false, grid(
    columns: (1fr,) * calc.clamp(section.figures.len(), 3, 4), column-gutter: 10pt, row-gutter: 10pt,
    ..section.figures.map(figure => stack(
      spacing: 5pt,
      text(8pt, grey, breakable(figure.label)),
      text(1.3em, weight: "semibold", breakable(figure.value)),
      text(7.5pt, grey, breakable(figure.detail)),
    )),
  ))
}
#let doubts(section) = if section.decisive.len() + section.compared.len() > 0 {
  marked(tones.open, { section.decisive.map(words => block(breakable(words))).join(); figures((figures: section.compared)) })
}
#let picture(chart, ..size) = if chart.fault != "" { marked(tones.refused, chart.fault) } else {
  image(bytes(chart.svg), format: "svg", alt: chart.title, ..size)
}
#let chart-of(chart) = block(breakable: false, {
  heading(level: 2, breakable(chart.title))
  picture(chart, width: 100%)
  note(chart.caption)
})
#let table-of(whole) = {
  heading(level: 2, breakable(whole.title))
  for strip in whole.strips {
    set text(if whole.strips.any(strip => strip.widths.sum() > 112) { 6.5pt } else { 7.5pt }, number-width: "tabular")
    set par(leading: 0.45em)
    let short = strip.rows.len() <= 16
    block(breakable: not short, sticky: short and whole.caption != "" and strip == whole.strips.last(), table(
      columns: strip.widths.map(letters => letters * 1fr),
      align: (column, row) => (if strip.numeric.at(column) { right } else { left }) + if row == 0 { bottom } else { top },
      stroke: (bottom: rule, rest: none),
      inset: (column, _) => (
        left: if column > 0 and strip.numeric.at(column - 1) and not strip.numeric.at(column) { 9pt } else { 3pt },
        right: 3pt, y: 3pt,
      ),
      fill: (_, row) => if row == 0 { rgb("#eef2f6") },
      table.header(..strip.headers.map(header => text(weight: "semibold", breakable(header)))),
      ..strip.rows.flatten().map(breakable),
    ))
  }
  note(whole.caption)
}
// Two small tables in a row stand side by side.
#let is-small(whole) = whole.strips.len() == 1 and whole.strips.all(strip => strip.widths.sum() < 54 and strip.rows.len() <= 16)
#let tables-of(tables) = while tables.len() > 0 {
  if tables.len() > 1 and tables.slice(0, 2).all(is-small) {
    block(above: 1.6em, breakable: false, grid(columns: (1fr, 1fr), gutter: 14pt, ..tables.slice(0, 2).map(table-of)))
    tables = tables.slice(2)
  } else { table-of(tables.remove(0)) }
}
#let section-of(section) = {
  // The answer stays on one page with its first chart.
  let (small, large) = (true, false).map(size => section.charts.filter(chart => chart.small == size))
  block(breakable: false, sticky: large.len() == 0, above: 2em, {
    heading(breakable(section.title))
    sentence(section)
    doubts(section)
    figures(section)
    if large.len() > 0 { chart-of(large.remove(0)) }
  })
  large.map(chart-of).join()
  if small.len() > 0 { grid(columns: (1fr,) * 3, gutter: 8pt, ..small.map(chart-of)) }
  if section.cautions.len() > 0 { marked(tones.open, text(8.5pt, list(..section.cautions.map(breakable)))) }
  tables-of(section.tables)
}
#let pairs(items) = grid(
  columns: (12em, 1fr), column-gutter: 1em, row-gutter: 0.9em,
  ..items.map(((label, words)) => (text(weight: "semibold", breakable(label)), breakable(words))).flatten(),
)

#set document(title: report.title, author: report.author)
#set text(9.5pt, rgb("#1b2430"), font: report.font, lang: "en")
#set page(paper: report.paper, margin: (x: 18mm, top: 18mm, bottom: 20mm), footer: context text(7.5pt, grey, {
  cut(report.title, 90)
  h(1fr)
  counter(page).display("1 / 1", both: true)
}))
#show heading.where(level: 1): set text(14pt, weight: "semibold")
#show heading.where(level: 1): set block(above: 1.8em, below: 0.8em)
#show heading.where(level: 2): set text(10pt, weight: "semibold")
#show heading.where(level: 2): set block(above: 1.6em, below: 0.8em)

#let summary = {
  block(text(20pt, weight: "semibold", breakable(cut(report.title, 200))))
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
    if place == 0 { figures((figures: report.lead_figures)) }
    for warning in finding.cautions {
      block(above: 0.7em, inset: (left: 6pt, y: 1.5pt), stroke: (left: 1.2pt + tones.open), text(8.5pt, breakable(warning)))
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
#report.sections.map(section-of).join()

#block(above: 2.5em, sticky: true, { heading(text(17pt)[Appendix]); line(length: 100%, stroke: 1.2pt + blue) })
#show heading.where(level: 1): set text(12pt)
#set text(8.5pt)
#report.details.map(section-of).join()
#if report.methods.len() > 0 [= Methods
  #text(8pt, pairs(report.methods))]
#report.data.map(section-of).join()
#block(above: 1.5em, breakable: false, grid(
  columns: (auto, 1fr), column-gutter: 1em, row-gutter: 0.9em,
  ..report.origin.map(((label, words)) => (
    text(weight: "semibold", label), if words.len() > 64 { breakable(words) } else { text(8pt, words) },
  )).flatten(),
))
