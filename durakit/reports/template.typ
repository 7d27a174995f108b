// The look of a PDF report. pdf.py appends a call to `report`, then the body.
#let blue = rgb("#005a8d")
#let horizontalrule = line(length: 100%, stroke: 0.5pt + gray)
#let divider() = horizontalrule
// Left to itself, typst can miss a task list's box, which its own monospaced font has.
#set text(font: ("Libertinus Serif", (name: "DejaVu Sans Mono", covers: regex("[☐☑☒]"))))

#let report(title, subtitle, byline, logo, facts, signers, signature, body) = {
  set document(title: title)
  set text(size: 10.5pt, lang: "en")
  set par(justify: false, leading: 0.6em)
  set page(paper: "a4", margin: (x: 20mm, y: 22mm), footer: context {
    set text(size: 8.5pt, fill: luma(80))
    let short = title.clusters()
    if short.len() > 90 { short.slice(0, 90).join() + "…" } else { title }
    h(1fr)
    [Page #counter(page).display("1 of 1", both: true)]
  })
  set table(stroke: (x, y) => (bottom: 0.3pt + luma(190)), inset: (x: 4pt, y: 3.5pt))
  show figure.where(kind: table): set block(breakable: true)
  // Pandoc centres a Markdown table, and its cells would inherit that.
  show table: set align(left)
  show table.cell.where(y: 0): set text(weight: "bold")
  show heading: set text(fill: blue)
  show heading: set block(above: 1.5em, below: 0.8em)
  show link: set text(fill: blue)
  // An equation wider than the page shrinks to fit.
  show math.equation.where(block: true): it => layout(room => {
    let width = measure(it).width
    if width <= room.width { block(width: 100%, it) } else {
      scale(room.width / width * 100%, reflow: true, box(width: width, it))
    }
  })
  block(width: 100%, stroke: (bottom: 1.5pt + blue), inset: (bottom: 8pt), below: 14pt, {
    let names = {
      text(size: 20pt, weight: "bold", title)
      if subtitle != "" { linebreak(); text(size: 12pt, subtitle) }
      linebreak()
      text(fill: luma(80), byline)
    }
    if logo == "" { names } else {
      grid(columns: (1fr, auto), column-gutter: 5mm, names, context {
        let size = measure(image(logo, width: 45mm))
        image(logo, width: 45mm * calc.min(1, 16mm / size.height), alt: "Logo")
      })
    }
    set text(size: 9.5pt)
    let pair((label, words), between: " ") = text(fill: luma(80), label + ":" + between) + strong(words)
    if facts.len() > 0 { block(above: 7pt, facts.map(pair).join([#h(5pt) · #h(5pt)])) }
    if signers.len() > 0 {
      let blank = box(
        width: 100%, height: 7mm, stroke: (bottom: 0.5pt), inset: (bottom: 2pt),
        align(bottom, text(size: 7pt, fill: luma(110))[#signature]),
      )
      block(above: 7pt, grid(
        columns: (1fr, 36mm, 1fr, 36mm), column-gutter: (2mm, 6mm, 2mm), align: bottom,
        ..signers.map(each => (pair(each, between: "\n"), blank)).flatten(),
      ))
    }
  })
  body
}

#let show-text(words) = par(words)
#let show-headline(words, sign, colour, tint) = block(
  width: 100%, fill: rgb(tint), stroke: (left: 4pt + rgb(colour)), inset: 9pt, breakable: false,
  text(size: 13pt, weight: "bold", grid(
    columns: (auto, 1fr), column-gutter: 8pt,
    text(font: "DejaVu Sans Mono", fill: rgb(colour), sign), words,
  )),
)
#let show-steps(..items) = enum(tight: false, spacing: 0.75em, ..items.pos().map(item => [#item]))
#let show-note(words) = block(
  width: 100%, fill: rgb("#fdf5e3"), stroke: (left: 2.5pt + rgb("#E69F00")), inset: 7pt, words,
)
#let show-verbatim(words) = block(
  width: 100%, fill: luma(245), inset: 6pt, text(size: 9pt, raw(words, block: true)),
)
#let show-code(words) = block(
  width: 100%, fill: luma(245), inset: 6pt, text(size: 9pt, raw(words, block: true, lang: "python")),
)
#let show-figure(file, label, caption) = block(breakable: false, above: 12pt, below: 12pt, {
  align(center, image(file, width: 94%, alt: caption))
  text(size: 9pt, strong(label) + caption)
})

// A long unbroken word, such as a checksum or a path, may break anywhere.
#let wrappable(words) = {
  show regex("\S{33,}"): word => word.text.clusters().map(box).join()
  words
}

// Each column gets at least its longest word, and spare room goes to those that would wrap:
// first to their cells, and then to their headers.
#let show-table(caption, sides, header, rows, footnote) = layout(room => {
  let pad = 8.5pt
  let width(body) = measure(text(size: 9pt, body)).width
  let longest(words) = words.sorted(key: word => -word.clusters().len()).slice(0, calc.min(4, words.len()))
  let least = ()
  let full = ()
  let most = ()
  for (i, name) in header.enumerate() {
    let cells = rows.map(row => row.at(i))
    let words = cells.map(cell => cell.split(" ")).flatten().filter(word => word.clusters().len() < 33)
    let titles = name.split(" ").map(word => width(strong(word)))
    least.push(calc.max(14pt, ..titles, ..longest(words).map(width)) + pad)
    full.push(calc.max(least.last(), ..longest(cells).map(cell => width(cell) + pad)))
    most.push(calc.max(full.last(), width(strong(name)) + pad))
  }
  let shrink = calc.min(1, room.width / least.sum())
  if full.sum() <= room.width { least = full }
  let wanted = most.sum() - least.sum()
  let share = if wanted > 0pt { calc.clamp((room.width - least.sum()) / wanted, 0, 1) } else { 0 }
  let columns = least.zip(most).map(((a, b)) => (a + share * (b - a)) * shrink)
  block(breakable: rows.len() > 12, above: 12pt, below: 12pt, {
    block(sticky: true, below: 5pt, text(size: 9.5pt, weight: "bold", caption))
    set text(size: 9pt * shrink)
    table(
      columns: columns,
      align: (x, y) => sides.at(x) + if y == 0 { bottom } else { top },
      inset: (x: 4pt * shrink, y: 3.5pt),
      stroke: (x, y) => if y == 0 { (top: 0.9pt, bottom: 0.5pt) } else { (bottom: 0.3pt + luma(200)) },
      table.header(..header.map(name => strong(name))),
      ..rows.flatten().map(wrappable),
    )
    if footnote != "" { text(size: 8.5pt, footnote) }
  })
})
