-- The columns: their alignment, headings, keys, completion and menu.
local t = ...
local test, open, shown, shows = t.test, t.open, t.shown, t.shows

local SOUND = t.fixture("sound.conllu")
local FEATS = "Aspect=Perf|Evident=Fh|Mood=Ind|Number=Sing|Person=3|Polarity=Pos|Tense=Past|VerbForm=Fin|Voice=Act"

local function moved(keys)
  t.keys(keys)
  vim.api.nvim_exec_autocmds("CursorMoved", {})
end

test("columns line up around hints, in a short file and far down a long one", function()
  for _, copies in ipairs({ 1, 400 }) do
    open(copies .. ".conllu", SOUND:rep(copies))
    t.keys("Gzb")
    vim.api.nvim_exec_autocmds("CursorMoved", {})
    local last = vim.fn.line("$")
    shows(last - 1, "chased")
    local function start(line, relation)
      return vim.fn.strdisplaywidth(assert(shown(line):match("^(.*) " .. relation)))
    end
    t.equal(start(last - 1, "punct"), start(last - 9, "amod"))
    vim.cmd("Treebank hints")
    vim.cmd("Treebank columns")
    t.equal(shown(last - 1), "10 . . PUNCT . _ 4 punct _ _")
    t.equal(vim.bo.modified, false)
  end
end)

test("HEAD and DEPREL stay under their headings, however long FEATS is", function()
  open("a.conllu", t.replace(SOUND, "Mood=Ind|Tense=Past|VerbForm=Fin", FEATS))
  shows(5, "chased")
  moved("6G")
  local screen = t.screen()
  local function column(line, cell)
    return vim.fn.strdisplaywidth(assert(screen:match(line), screen):match("^(.*) " .. cell))
  end
  t.equal(column("\n(4 +chased[^\n]*…[^\n]*root)", "root"), column("^ID +FORM[^\n]*DEPREL", "DEPREL"))
  t.equal(column("\n(3 +dog[^\n]*nsubj)", "nsubj"), column("^ID +FORM[^\n]*DEPREL", "DEPREL"))
  moved("5<Tab>")
  t.sees("Aspect=Perf|Evident=Fh|Mood=Ind|Number=")
  vim.cmd("Treebank columns")
  t.equal(vim.wo.winbar, "")
end)

test("Tab and Shift-Tab go from cell to cell, past comments", function()
  open("a.conllu", SOUND .. SOUND)
  local function cell(keys)
    t.keys(keys)
    return vim.fn.line(".") .. " " .. vim.fn.expand("<cWORD>")
  end
  t.equal(cell("<Tab>"), "3 1")
  t.equal(cell("7<Tab>"), "3 det")
  t.equal(cell("2<S-Tab>"), "3 Definite=Def|PronType=Art")
  t.equal(cell("12G$<Tab>"), "16 1")
  t.equal(cell("<S-Tab>"), "12 _")
  t.equal(t.text(), SOUND .. SOUND)
end)

test("FEATS completes one feature at a time", function()
  open("a.conllu", SOUND)
  vim.keymap.set("i", "<F2>", function()
    vim.wait(20000, function()
      return vim.fn.getline("."):find("VerbForm=%a") ~= nil
    end)
  end, { buffer = true })
  t.keys("6G5<Tab>cEMood=Ind|Tense=Past|VerbForm=F<BS><C-x><C-o><F2><C-y><Esc>")
  local feats = t.cells(t.text(), 4, "FEATS")
  assert(feats:find("^Mood=Ind|Tense=Past|VerbForm=%a+$"), feats)
end)

test("the right-click menu has the edits, in a treebank only", function()
  local function entries()
    vim.api.nvim_exec_autocmds("MenuPopup", { group = "treebank.menu" })
    return vim.fn.menu_info("PopUp", "n").submenus
  end
  open("a.conllu", SOUND)
  t.keys("4G")
  assert(vim.list_contains(entries(), "Set relation"))
  vim.cmd("emenu PopUp.Delete\\ word")
  t.eventually(function()
    return vim.fn.getline(2)
  end, "# text = The dog chased a cat into the garden.")
  vim.cmd("new")
  t.equal(vim.list_contains(entries(), "Set relation"), false)
end)
