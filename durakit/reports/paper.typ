// The look of papers and keys. papers.py puts template.typ before this, and a call to `print` after.
#let data = json("paper.json")
// Without a date, the same paper is the same file.
#set document(title: data.title, date: none)
#set text(size: 10.5pt, lang: "en")
#set table(stroke: (x, y) => (bottom: 0.3pt + luma(170)), inset: (x: 4pt, y: 3.5pt))
#show table: set align(left)
#show heading: set block(above: 1.3em, below: 0.7em)

#let aside(words) = text(size: 8.5pt, fill: luma(70), words)
#let spoken(name) = name.replace("_", " ")

#let numbers(who) = if who.numbers.len() > 0 {
  set text(size: 9.5pt)
  table(
    columns: (auto, auto, auto),
    ..who.numbers.pairs().map(((name, n)) => (n.label, aside(spoken(name)), strong(n.value))).flatten(),
  )
}

// A number within a sentence, which may go on to give its unit.
#let number(who, name, next) = if name not in who.numbers { raw("given." + name) } else {
  let n = who.numbers.at(name)
  strong(n.value)
  if n.unit == none { aside(" [" + n.label + "]") } else {
    let word = next.trim(regex("[.,;:?]"))
    if not (word in (n.unit, n.unit.split("/").first()) or (n.unit == "%" and word == data.per)) or word == "" {
      if n.unit != "" { strong("\u{a0}" + n.unit) }
      aside(" [" + spoken(name) + "]")
    }
  }
}

// Each `...` leaves room for the lines that replace it.
#let listing(code) = block(width: 100%, stroke: 0.4pt + luma(120), inset: 7pt, sticky: true, breakable: code.split("\n").len() > 36, {
  for line in code.split("\n") {
    let gap = line.match(regex("^\s*(.*= |return )?\.\.\.(\s*#.*)?$"))
    let room = if gap == none { 0mm } else if gap.captures.first() == none { 28mm } else { 5mm }
    block(spacing: 5pt, inset: (bottom: room), raw(line))
  }
})

#let answer(who, label, need) = {
  let q = who.questions.at(label)
  block(breakable: false, width: 100%, {
    aside[#strong(q.points + ".") #q.asked #strong(need)]
    if q.room > 0 { block(above: 5pt, width: 100%, height: q.room * 1mm, stroke: 0.4pt + luma(120)) }
    if q.slots.len() > 0 {
      set par(leading: 1.4em)
      let slot(unit) = box[#box(width: 24mm, stroke: (bottom: 0.5pt)) #unit]
      block(above: 1.5em)[#data.answer: #q.slots.map(slot).join([;#h(3mm) ])]
    }
  })
}

#let footer(words) = context aside[#words #h(1fr) #counter(page).display()]

#let paper(who, body) = page(paper: "a4", margin: 20mm, footer: footer(who.who + " · " + data.title), {
  counter(page).update(1)
  if who.personal { text(size: 13pt, strong(who.who)); h(1fr); aside(who.seed) } else [
    #data.name: #box(width: 80mm, stroke: (bottom: 0.5pt)) #h(1fr) #aside(who.who)
  ]
  // A question stays with its room to write.
  show par: it => block(sticky: true, it)
  show list: it => block(sticky: true, it)
  show math.equation.where(block: true): set block(sticky: true)
  body(who)
  if data.erfc.len() > 0 {
    block(breakable: false, above: 2em, {
      set text(size: 8pt)
      data.erfc_title
      table(columns: 11, inset: 3pt, ..data.erfc.first().map(strong), ..data.erfc.slice(1).flatten())
    })
  }
})

#let key() = page(paper: "a4", margin: 20mm, footer: footer(data.key + " · " + data.title), {
  heading(data.key + " · " + data.title)
  set text(size: 9.5pt)
  for who in data.copies {
    block(breakable: false, above: 1.6em, {
      text(size: 12pt, strong(who.who)); h(1fr); aside(who.seed)
      parbreak()
      aside(who.numbers.values().map(n => n.label + ": " + n.value).join("; "))
      table(
        columns: (2fr, 5fr, auto),
        table.header(..data.key_columns.map(strong)),
        ..who.questions.pairs().map(((label, q)) => (
          label + ". " + q.title, q.right.map(box).join([;#h(2mm) ]), q.points,
        )).flatten(),
      )
    })
  }
  if data.worked.len() > 0 { heading(data.worked_title) }
  for (title, code) in data.worked {
    heading(level: 2, title)
    let prose = code.match(regex("(?s)^\\w+ = r?\"\"\"(.*)\"\"\"$"))
    if prose == none { show-verbatim(code) } else { prose.captures.first().trim().replace("\n", " ") }
  }
})

#let print(body) = if data.kind == "key" { key() } else {
  for (index, who) in data.copies.enumerate() {
    // Printed on both sides, no leaf is shared by two students.
    if index > 0 { pagebreak(to: "odd", weak: true) }
    paper(who, body)
  }
}
