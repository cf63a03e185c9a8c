-- Annotating a plain text.
local t = ...

local TEXT = "The cat arrived.\n"

local function serve()
  t.write("a.txt", TEXT)
  vim.cmd.edit("a.txt")
  vim.cmd("Treebank text")
  t.shows(1, "cat.*nsubj")
  t.eventually(function()
    return vim.fn.maparg("u", "n") ~= ""
  end, true)
end

-- The UPOS and DEPREL that are stored for ‘cat’.
local function stored()
  local text = vim.fn.filereadable("a.conllu") == 1 and table.concat(vim.fn.readfile("a.conllu"), "\n") or ""
  return text:find("\tcat\t") and t.cells(text, 2, "UPOS", "DEPREL") or "nothing"
end

t.test("plain text takes a relation and a tag, and u takes them back before the typing", function()
  serve()
  t.keys("oIt slept.<Esc>")
  t.keys("ggw:Treebank relation<CR>obl<CR>:Treebank tag PROPN<CR>")
  t.equal(stored(), "PROPN obl")
  t.shows(1, "cat.*obl")
  t.keys("u")
  t.equal({ stored(), t.text() }, { "NOUN obl", TEXT .. "It slept.\n" })
  t.keys("<C-r>")
  t.equal(stored(), "PROPN obl")
  t.keys("3u")
  t.equal({ stored(), t.text() }, { "nothing", TEXT })
  t.keys("<C-r>")
  t.equal(t.text(), TEXT .. "It slept.\n")
  vim.cmd("Treebank text off")
  t.eventually(function()
    return vim.fn.maparg("u", "n")
  end, "")
end)

t.test("the tree edits a plain text", function()
  serve()
  local source = vim.api.nvim_get_current_buf()
  t.keys("w:Treebank edit<CR>tPROPN<CR>robl<CR>")
  t.equal(stored(), "PROPN obl")
  t.sees("2 cat +PROPN +3%?? +obl")
  t.keys("2u")
  t.equal({ stored(), t.text(source) }, { "nothing", TEXT })
  t.sees("2 cat +NOUN +3 +nsubj")
end)
