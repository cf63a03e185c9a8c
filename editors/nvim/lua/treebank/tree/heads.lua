--- Choosing a head in the tree, by moving to it or typing its number.
local cells = require("treebank.cells")
local draw = require("treebank.tree.draw")
local server = require("treebank.server")

local M = {}

local KEYS = { "0", "1", "2", "3", "4", "5", "6", "7", "8", "9", "<BS>" }

---@param view treebank.View
---@param line integer
local function select(view, line)
  if view.rows[line] then
    vim.api.nvim_win_set_cursor(view.window, { line, vim.api.nvim_win_get_cursor(view.window)[2] })
  end
  draw.selection(view)
end

--- Goes back to the word that waited.
---@param view treebank.View
function M.cancel(view)
  local choosing = view.choosing
  if choosing then
    view.choosing = nil
    for _, key in ipairs(KEYS) do
      vim.keymap.del("n", key, { buffer = view.buffer })
    end
    select(view, choosing.word)
  end
end

--- Forgets a typed number once the cursor has moved on from it.
---@param view treebank.View
function M.forget_number(view)
  local choosing = view.choosing
  local number = choosing and tonumber(choosing.typed)
  if choosing and number and view.rows[number] and number ~= vim.fn.line(".", view.window) then
    choosing.typed = ""
  end
end

---@param view treebank.View
---@param head? integer by default the typed or selected word
function M.take(view, head)
  local choosing = assert(view.choosing)
  M.forget_number(view)
  head = head or tonumber(choosing.typed) --[[@as integer?]] or vim.fn.line(".", view.window)
  M.cancel(view)
  if head > #view.rows then
    error(("There is no word %d"):format(head), 0)
  elseif head ~= choosing.word then
    choosing.on_head(head)
  end
end

--- `0` needs no Enter, but one that follows from habit must not take the user into the document.
---@param view treebank.View
local function take_root(view)
  local listener = vim.api.nvim_create_namespace("treebank.tree.heads")
  M.take(view, 0)
  view.expects_enter = true
  vim.on_key(function(_, typed)
    vim.on_key(nil, listener)
    view.expects_enter = typed == "\r"
  end, listener)
end

---@param view treebank.View
---@param key string
local function type_key(view, key)
  local choosing = assert(view.choosing)
  M.forget_number(view)
  if key == "0" and choosing.typed == "" then
    return take_root(view)
  end
  choosing.typed = key == "<BS>" and choosing.typed:sub(1, -2) or choosing.typed .. key
  select(view, tonumber(choosing.typed) --[[@as integer?]] or choosing.word)
end

---@param view treebank.View
---@param subject treebank.Subject
---@param title string
---@param on_head fun(head: integer)
function M.choose(view, subject, title, on_head)
  local heads = vim.tbl_filter(function(choice)
    return (choice.probability or 0) >= 0.01
  end, cells.choices(subject, "HEAD"))
  title = ("%s of ‘%s’"):format(title, subject.word.form)
  view.choosing = { title = title, word = subject.word.id, heads = heads, typed = "", on_head = on_head }
  -- At other times, digits are counts.
  for _, key in ipairs(KEYS) do
    vim.keymap.set("n", key, function()
      server.try(type_key, view, key)
    end, { buffer = view.buffer, nowait = true })
  end
  draw.selection(view)
end

return M
