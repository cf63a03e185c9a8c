--- The edits in the right-click menu of a served buffer.
local status = require("treebank.status")

local M = {}

--- Each has its label and its operation of `:Treebank`. A terminal's menu cannot nest.
local ANYWHERE = {
  { "Edit in the tree", "edit" },
  { "Set relation", "relation" },
  { "Set UPOS", "tag" },
  { "Set features", "features" },
}
local IN_COLUMNS = {
  { "Accept proposals", "accept" },
  { "Mark reviewed", "reviewed" },
  { "Split word", "split-word" },
  { "Merge words", "merge-words" },
  { "Insert word", "insert-word" },
  { "Delete word", "delete-word" },
  { "Make multiword token", "make-token" },
  { "Dissolve multiword token", "dissolve-token" },
  { "Split sentence", "split-sentence" },
  { "Join sentences", "join-sentences" },
}
local IN_TEXT = { { "Convert to CoNLL-U", "convert" } }
local RANGED = { "accept", "reviewed", "merge-words", "make-token" }

---@type string[]
local added = {}

--- Suits the menu, which is global, to the current buffer.
function M.update()
  for _, name in ipairs(added) do
    vim.cmd("silent! aunmenu " .. name)
  end
  added = {}
  local _, document = status.of(vim.api.nvim_get_current_buf())
  if not document then
    return
  end
  local entries = vim.list_extend(vim.list_slice(ANYWHERE), document.kind == "text" and IN_TEXT or IN_COLUMNS)
  for index, entry in ipairs(entries) do
    local name = "PopUp." .. vim.fn.escape(entry[1], " ")
    vim.cmd(("nnoremenu .%d %s <Cmd>Treebank %s<CR>"):format(index, name, entry[2]))
    if vim.list_contains(RANGED, entry[2]) then
      vim.cmd(("xnoremenu <silent> .%d %s :Treebank %s<CR>"):format(index, name, entry[2]))
    end
    table.insert(added, name)
  end
  vim.cmd(("nnoremenu .%d PopUp.-treebank- <Nop>"):format(#entries + 1))
  table.insert(added, "PopUp.-treebank-")
end

return M
