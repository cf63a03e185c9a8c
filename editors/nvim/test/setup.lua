-- From a text in a language that the model does not fit, to a treebank.
local t = ...

local SPANISH = "La niña compró pan en el mercado. Su hermano prepara una sopa de verduras. "
  .. "Los vecinos cenan con ellos cada domingo.\n"
local TREES = {
  "DET/2/det NOUN/3/nsubj VERB/0/root NOUN/3/obj ADP/7/case DET/7/det NOUN/3/obl PUNCT/3/punct",
  "DET/2/det NOUN/3/nsubj VERB/0/root DET/5/det NOUN/3/obj ADP/7/case NOUN/5/nmod PUNCT/3/punct",
  "DET/2/det NOUN/3/nsubj VERB/0/root ADP/5/case PRON/3/obl DET/7/det NOUN/3/obl PUNCT/3/punct",
}

-- Consent would otherwise start a download.
local function require_multi()
  local parsed = vim.system({ t.program, "parse", "--model", "multi" }, { stdin = "Hola." }):wait()
  assert(parsed.code == 0, parsed.stderr)
end

-- Converts the text, answers the offer, and waits for the tree. Gives the treebank's buffer.
local function convert(answer)
  t.write("a.txt", SPANISH)
  vim.cmd.edit("a.txt")
  t.will_pick(answer)
  t.keys(":Treebank convert<CR>")
  t.eventually(vim.fn.bufname, "treebank://tree")
  assert(t.asked.prompt:find("Spanish"), t.asked.prompt)
  return vim.fn.bufnr("a.conllu")
end

local function expect_tokens(treebank)
  t.equal(t.cells(t.text(treebank), 2, "FORM", "LEMMA", "UPOS", "HEAD", "DEPREL"), "niña _ _ _ _")
  t.sees("2 niña +_ +_ +_")
  t.equal(vim.fn.filereadable("treebank-ls.toml"), 0)
end

t.test("a Spanish text becomes three valid sentences by the tree's keys, and undo takes each step back", function()
  require_multi()
  local treebank = convert("Set it up")
  local settings = table.concat(vim.fn.readfile("treebank-ls.toml"), "\n")
  assert(settings:find('language = "es"') and settings:find('base = "multi"'), settings)

  local texts = { t.text(treebank) }
  local function step(keys)
    t.keys(keys)
    t.equal(vim.fn.bufname(), "treebank://tree")
    if t.text(treebank) ~= texts[#texts] then
      table.insert(texts, t.text(treebank))
    end
  end
  for _, tree in ipairs(TREES) do
    for id, word in ipairs(vim.split(tree, " ")) do
      local upos, head, deprel = unpack(vim.split(word, "/"))
      step(("%dGt%s<CR>"):format(id, upos))
      step(("h%s<CR>"):format(head))
      step(("r%s<CR>"):format(deprel))
    end
    step("a")
  end
  t.keys(":write<CR>")
  local text = t.text(treebank)
  local trees = vim.tbl_map(function(sentence)
    return vim
      .iter(vim.fn.range(1, 8))
      :map(function(id)
        return (t.cells(sentence, id, "UPOS", "HEAD", "DEPREL"):gsub(" ", "/"))
      end)
      :join(" ")
  end, vim.split(text, "\n\n", { trimempty = true }))
  t.equal({ trees, text:find("unreviewed") }, { TREES })
  t.eventually(function()
    return t.status():match("%d+ reviewed, %d+ left")
  end, "3 reviewed, 0 left")
  local validated = vim.system({ "udvalidate", "--lang", "es", "--level", "3", "a.conllu" }):wait()
  assert(validated.code == 0, validated.stdout .. validated.stderr .. text)
  t.equal(t.text(vim.fn.bufnr("a.txt")), SPANISH)

  assert(#texts > 24, "the keys made only " .. #texts .. " steps")
  for index = #texts - 1, 1, -1 do
    t.keys("u")
    t.equal(t.text(treebank), texts[index])
  end
end)

t.test("a declined offer converts to tokens", function()
  expect_tokens(convert("Not now"))
end)

t.test("a failed set-up converts to tokens", function()
  require_multi()
  vim.fn.mkdir("treebank-ls.toml")
  expect_tokens(convert("Set it up"))
  assert(t.has_said("treebank-ls.toml"))
end)

t.test("a treebank that the model does not fit gets one notice, and no prompt", function()
  require_multi()
  local parsed = vim.system({ t.program, "parse", "--model", "multi" }, { stdin = SPANISH:rep(8) }):wait()
  t.write("a.conllu", (parsed.stdout:gsub("# unreviewed[^\n]*\n", "")))
  t.will_pick("Set it up")
  vim.cmd.edit("a.conllu")
  t.eventually(function()
    return t.has_said(":Treebank setup · This looks like Spanish")
  end, true)
  vim.cmd("Treebank sensitivity all")
  t.eventually(function()
    return require("treebank.status").of(0).sensitivity
  end, "all")
  require("treebank.server").run(0, "offer", { uri = vim.uri_from_bufnr(0) })
  t.equal({ #t.messages, t.asked }, { 1 })
  vim.cmd("Treebank setup")
  t.eventually(function()
    return t.status():match("^%a+")
  end, "multi")
end)
