// Sphinx's own weights, with lessons and the glossary moved up and the reference moved last.
// An index entry scores up to 100, so a glossary term outranks any heading.
var Scorer = {
  score: ([page, , , , score]) => {
    if (page.startsWith("reference")) return score - 1000;
    if (page.startsWith("notebooks/")) return score + 3;
    return page === "glossary" ? score + 2 : score;
  },
  objNameMatch: 11,
  objPartialMatch: 6,
  objPrio: { 0: 15, 1: 5, 2: -5 },
  objPrioDefault: 0,
  title: 15,
  partialTitle: 7,
  term: 5,
  partialTerm: 2,
};
