-- A pandoc filter. Its input is one code block that holds a JSON list: a format, then texts.
-- Each text is read alone, so that a fence left open in one cannot swallow the next.
function Pandoc(document)
  local texts = pandoc.json.decode(document.blocks[1].text)
  local cells = {}
  for i = 2, #texts do
    local read, cell = pcall(pandoc.read, texts[i] .. "\n", texts[1])
    cells[i - 1] = pandoc.Div(read and cell.blocks or { pandoc.CodeBlock(texts[i]) })
  end
  return pandoc.Pandoc(cells)
end
