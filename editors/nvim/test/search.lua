-- Searching and rewriting.
local t = ...

local ORCHARD = table.concat(vim.fn.readfile(t.plugin .. "/../../samples/orchard.conllu"), "\n") .. "\n"
local CHANGED = t.replace(ORCHARD, "4\tobl\t", "4\tobl:agent\t")

local function open()
  t.write("b.conllu", ORCHARD)
  return t.open("a.conllu", ORCHARD)
end

local function listed()
  return vim.tbl_map(function(item)
    return item.text
  end, vim.fn.getqflist())
end

t.test("a search result opens at its word, with the match marked in the tree", function()
  open()
  t.keys(":Treebank search V -[obj]-> O --by O.lemma<CR>")
  t.equal(listed(), { "2 × plum", "Ana said that we [picked] [plums].", "Ana said that we [picked] [plums]." })
  t.keys("G<CR>")
  t.equal({ vim.fn.expand("%:t"), vim.fn.expand("<cword>") }, { "b.conllu", "plums" })
  t.eventually(function()
    local marks = vim.api.nvim_buf_get_extmarks(vim.fn.bufnr("treebank://tree"), -1, 0, -1, { details = true })
    return select(2, vim.inspect(marks):gsub("TreebankMatched", ""))
  end, 3)
  t.keys(":Treebank similar<CR>")
  t.equal(listed()[1], "2 × NOUN  obj")
  vim.cmd.cclose()
end)

t.test("rules are checked, previewed, applied and undone", function()
  local buffer = open()
  t.write("a.grs", "rule r { pattern { e: V -[obl]-> N } commands { f.2 = agent } }\n")
  vim.cmd.split("a.grs")
  t.eventually(function()
    return #vim.diagnostic.get(0)
  end, 1)
  vim.cmd([[substitute/f\.2/e.2/]])
  t.keys(":Treebank rewrite<CR>")
  t.sees("Rewrite 2 sentences in 2 files")
  t.equal(t.text(buffer), ORCHARD)
  t.keys("a")
  t.equal({ t.text(buffer), t.text(vim.fn.bufnr("b.conllu")) }, { CHANGED, CHANGED })
  vim.api.nvim_buf_call(buffer, vim.cmd.undo)
  t.equal(t.text(buffer), ORCHARD)
end)

t.test("a correction is repeated elsewhere, and fix mends the file", function()
  open()
  vim.cmd([[8substitute/obl/obl:agent/]])
  t.will_pick("Do the same in 1 other place")
  vim.lsp.buf.code_action()
  t.eventually(function()
    return vim.bo.filetype
  end, "diff")
  t.keys("a")
  t.equal(t.text(vim.fn.bufnr("b.conllu")), CHANGED)
  vim.cmd("2delete | Treebank fix")
  t.eventually(t.text, CHANGED)
end)
