-- TREEBANK_LS=target/debug/treebank-ls nvim --clean -n --headless -l editors/nvim/test/run.lua
local t = dofile(vim.fs.dirname(arg[0]) .. "/harness.lua")
t.load()

local SOUND, GAPS = t.fixture("sound.conllu"), t.fixture("gaps.conllu")
local SLIP = t.replace(SOUND, "6\tdet", "1\tdet")

local function status()
  return require("treebank").status()
end

local function open(name, text)
  t.write(name, text)
  vim.cmd.edit(name)
  t.eventually(status, "en")
end

local function findings()
  return vim.tbl_map(function(finding)
    return ("%d %s"):format(finding.lnum + 1, finding.code)
  end, vim.diagnostic.get(0))
end

local function tree()
  local arcs = {}
  for head, relation in t.text():gmatch("\t([%d_]+)\t([%l_]+)\t_\t%S+\n") do
    table.insert(arcs, head .. " " .. relation)
  end
  return table.concat(arcs, ", ")
end

-- A line with its hints and padding, as it is on the screen.
local function shown(line)
  vim.cmd("redraw!")
  local text = vim.fn.getline(line)
  local marks = vim.api.nvim_buf_get_extmarks(0, -1, { line - 1, 0 }, { line - 1, -1 }, { details = true })
  for mark in vim.iter(marks):rev() do
    if mark[4].virt_text_pos == "inline" then
      local chunks = vim.tbl_map(function(chunk)
        return chunk[1]
      end, mark[4].virt_text)
      text = text:sub(1, mark[3]) .. table.concat(chunks) .. text:sub(mark[3] + 1)
    end
  end
  return (text:gsub("\t", " "))
end

local function shows(line, pattern)
  t.eventually(function()
    return shown(line):find(pattern) and pattern or shown(line)
  end, pattern)
end

local tests = {}
local function test(name, run)
  table.insert(tests, { name, run })
end

test("a mistyped head is flagged, and one action mends it", function()
  open("a.conllu", SOUND)
  t.keys("7G$F6r1")
  t.equal(t.text(), SLIP)
  t.eventually(findings, { "7 unlikely-head" })
  local marks = vim.api.nvim_buf_get_extmarks(0, -1, { 6, 0 }, { 6, 0 }, { details = true, type = "virt_lines" })
  assert(vim.inspect(marks):find("‘a’ is attached to", 1, true), "the message is not under the line")
  t.will_pick("Attach ‘a’ to ‘cat’")
  t.keys("gra")
  t.eventually(t.text, SOUND)
  t.eventually(findings, {})
end)

test("a sentence without heads is annotated from the proposals", function()
  open("a.conllu", GAPS)
  shows(3, "det")
  t.keys("4G")
  vim.cmd("Treebank accept-word")
  t.eventually(tree, "_ _, 3 nsubj, _ _, _ _")
  vim.cmd("silent undo")
  t.equal(t.text(), GAPS)
  vim.cmd("Treebank accept")
  t.eventually(tree, "2 det, 3 nsubj, 0 root, 3 punct")
  t.equal(vim.fn.getline(3), "# unreviewed = en")
  vim.cmd("Treebank reviewed")
  t.eventually(function()
    return vim.fn.search("unreviewed", "n")
  end, 0)
end)

test("plain text gets suggestions once it is opted in, and can be converted", function()
  t.write("a.txt", "The cat arrived.\n")
  vim.cmd.edit("a.txt")
  t.equal(require("treebank.server").should_start(0), false)
  vim.cmd("Treebank text")
  shows(1, "cat.*nsubj")
  t.equal(t.text(), "The cat arrived.\n")
  vim.cmd("Treebank convert")
  t.eventually(tree, "2 det, 3 nsubj, 0 root, 3 punct")
  t.equal(vim.fn.expand("%:t"), "a.conllu")
end)

test("the picker switches models, and the findings follow", function()
  open("a.conllu", SLIP)
  t.eventually(findings, { "7 unlikely-head" })
  t.will_pick("en-x ")
  vim.cmd("Treebank model")
  t.eventually(status, "en-x")
  t.eventually(findings, {})
  vim.cmd("Treebank model missing.model")
  t.eventually(function()
    return t.messages[#t.messages]:find("missing.model", 1, true) ~= nil
  end, true)
  t.equal(status(), "en-x")
end)

test("another language is said not to fit, and is learned", function()
  t.write("a.conllu", t.replace(t.fixture("invented-language.conllu"), "3\tamod", "5\tamod"))
  t.write("treebank-ls.toml", "disable = ['inconsistent']")
  vim.cmd.edit("a.conllu")
  t.eventually(status, "en does not fit")
  t.eventually(findings, { "1 model-mismatch" })
  vim.cmd("Treebank learn")
  t.eventually(status, "workspace")
  t.eventually(findings, { "4 unlikely-head" })
end)

test("the tree window follows the cursor and reattaches a word", function()
  open("a.conllu", SOUND .. GAPS)
  local source = vim.api.nvim_get_current_buf()
  vim.cmd("Treebank tree")
  local window = vim.fn.bufwinid("treebank://tree")
  local function follows(line, word)
    vim.api.nvim_win_set_cursor(0, { line, 0 })
    vim.api.nvim_exec_autocmds("CursorMoved", {})
    t.eventually(function()
      return vim.api.nvim_win_call(window, vim.api.nvim_get_current_line):match(word)
    end, word)
  end
  follows(18, "sleeps")
  follows(4, "old")
  t.keys("<C-w>lr6Gr")
  t.eventually(function()
    return t.text(source)
  end, t.replace(SOUND, "3\tamod", "6\tamod") .. GAPS)
  t.keys("q")
  t.equal(vim.api.nvim_win_is_valid(window), false)
end)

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

test("in a very long file, findings come when Insert mode ends", function()
  open("a.conllu", SOUND .. ("# a comment\n"):rep(12000) .. GAPS)
  local function is_flagged()
    return #vim.diagnostic.get(0, { lnum = 2 }) > 0
  end
  local was_flagged
  vim.keymap.set("i", "<F2>", function()
    was_flagged = vim.wait(2000, is_flagged)
  end, { buffer = true })
  t.keys("3Gix<F2><Esc>")
  t.equal(was_flagged, false)
  t.eventually(is_flagged, true)
end)

test("a gold file scores the buffer, and the next error is found", function()
  t.write("gold.conllu", SOUND)
  open("a.conllu", SLIP)
  vim.cmd("Treebank gold gold.conllu")
  t.eventually(status, "en · UAS 90.0 LAS 90.0")
  vim.cmd("Treebank next")
  t.eventually(function()
    return vim.fn.line(".")
  end, 7)
  vim.cmd("Treebank take-gold")
  t.eventually(t.text, SOUND)
end)

test("surgery takes the cursor or a range", function()
  open("a.conllu", SOUND)
  t.keys("4G")
  vim.cmd("Treebank delete-word")
  t.eventually(function()
    return vim.fn.getline(2)
  end, "# text = The dog chased a cat into the garden.")
  vim.cmd("8,9Treebank make-token inna")
  t.eventually(function()
    return vim.fn.getline(8):match("^%S+\t%S+")
  end, "6-7\tinna")
end)

test("an edit that typing has overtaken is not reported as made", function()
  open("a.conllu", SOUND)
  t.keys("4G")
  vim.cmd("Treebank delete-word")
  vim.fn.setline(1, "# sent_id = changed")
  t.eventually(function()
    return t.messages[1] and t.messages[1]:match("^The editor did not apply the edit")
  end, "The editor did not apply the edit")
  t.equal(#t.messages, 1)
  t.equal(vim.fn.line("$"), #vim.split(SOUND, "\n") - 1)
end)

test("a user's habits do not damage the file", function()
  vim.cmd("set expandtab softtabstop=4 textwidth=10")
  open("a.conllu", SOUND)
  t.keys("Go1<Tab>a long word<Tab>_<Esc>")
  vim.cmd("set expandtab& softtabstop& textwidth&")
  t.equal(vim.fn.getline("$"), "1\ta long word\t_")
end)

test("completion, help and health", function()
  open("a.conllu", SOUND)
  t.equal(vim.fn.getcompletion("Treebank split", "cmdline"), { "split-sentence", "split-word" })
  t.equal(vim.fn.getcompletion("Treebank model en-d", "cmdline"), { "en-d", "en-d-dist" })
  local operations = vim.fn.getcompletion("Treebank ", "cmdline")
  vim.cmd("help :Treebank")
  for _, name in ipairs(operations) do
    assert(t.text():find("\n    " .. name .. " ", 1, true), name .. " has no help")
  end
  vim.cmd("close | silent checkhealth treebank")
  assert(t.text():find("parses a sentence") and not t.text():find("ERROR"), t.text())
end)

t.run(tests)
