--- A window with the tree of the sentence at the cursor.
local server = require("treebank.server")

local M = {}

---@class treebank.Word
---@field id integer
---@field form string
---@field range lsp.Range
---@field proposed string[]
---@field doubts { message: string }[]

---@class treebank.Tree
---@field version integer
---@field range lsp.Range
---@field sentId? string
---@field unreviewed boolean
---@field cursor? integer
---@field words treebank.Word[]
---@field drawing string

---@class treebank.TreeWindow
---@field window integer
---@field buffer integer
---@field source integer the window that it follows
---@field shown? { buffer: integer, tree: treebank.Tree }
---@field chosen? treebank.Word the word that waits for its new head
---@field requests integer

---@type treebank.TreeWindow?
local open

local namespace = vim.api.nvim_create_namespace("treebank.tree")
local group = vim.api.nvim_create_augroup("treebank.tree", {})

---@param view treebank.TreeWindow
local function draw(view)
  local tree = view.shown and view.shown.tree
  local lines = { tree and "A row cannot be read yet." or "No sentence at the cursor." }
  if tree and #tree.words > 0 then
    lines = vim.split(tree.drawing, "\n", { trimempty = true })
  end
  vim.bo[view.buffer].modifiable = true
  vim.api.nvim_buf_set_lines(view.buffer, 0, -1, false, lines)
  vim.bo[view.buffer].modifiable = false
  vim.api.nvim_buf_clear_namespace(view.buffer, namespace, 0, -1)
  for index, word in ipairs(tree and tree.words or {}) do
    -- The strokes before the arrowhead belong to other words' arcs too.
    local line = lines[index] or ""
    vim.api.nvim_buf_set_extmark(view.buffer, namespace, index - 1, (line:find("[!-~]") or 1) - 1, {
      end_col = #line,
      hl_group = #word.doubts > 0 and "DiagnosticWarn" or #word.proposed > 0 and "Comment" or nil,
      line_hl_group = view.chosen and view.chosen.id == word.id and "Visual" or nil,
    })
  end
  if tree and tree.cursor and tree.cursor <= #lines and vim.api.nvim_get_current_win() ~= view.window then
    vim.api.nvim_win_set_cursor(view.window, { tree.cursor, 0 })
  end
  local title = (tree and tree.sentId or "Tree") .. (tree and tree.unreviewed and " · unreviewed" or "")
  if view.chosen then
    title = ("r on the head of ‘%s’, R for the root"):format(view.chosen.form)
  end
  vim.wo[view.window][0].winbar = " " .. title:gsub("%%", "%%%%")
end

local function refresh()
  local view = open
  if not view then
    return
  end
  if server.client(vim.api.nvim_get_current_buf()) then
    view.source = vim.api.nvim_get_current_win()
  end
  local buffer = vim.api.nvim_win_is_valid(view.source) and vim.api.nvim_win_get_buf(view.source) or nil
  local client = buffer and server.client(buffer)
  if not (buffer and client) then
    return
  end
  local request = view.requests + 1
  view.requests = request
  local params = vim.lsp.util.make_position_params(view.source, server.encoding(client))
  client:request("treebank-ls/tree", params, function(_, tree)
    local shown = tree and { buffer = buffer, tree = tree } or nil
    if open == view and request == view.requests and not vim.deep_equal(shown, view.shown) then
      view.shown, view.chosen = shown, nil
      draw(view)
    end
  end, buffer)
end

---@param view treebank.TreeWindow
local function map_keys(view)
  ---@param key string
  ---@param description string
  ---@param action fun(word: treebank.Word, buffer: integer, tree: treebank.Tree)
  local function on_word(key, description, action)
    vim.keymap.set("n", key, function()
      local shown = view.shown
      local word = shown and shown.tree.words[vim.fn.line(".")]
      if shown and word then
        action(word, shown.buffer, shown.tree)
        draw(view)
      end
    end, { buffer = view.buffer, desc = description, nowait = true })
  end
  ---@param word treebank.Word
  ---@param head integer
  ---@param buffer integer
  ---@param tree treebank.Tree
  local function reattach(word, head, buffer, tree)
    server.edit(
      buffer,
      "reattach",
      { version = tree.version, position = tree.range.start, word = word.id, head = head }
    )
    view.chosen = nil
  end

  on_word("<CR>", "Go to the word", function(word, buffer)
    local client = server.client(buffer)
    if client and vim.fn.win_gotoid(view.source) == 1 then
      local place = { uri = vim.uri_from_bufnr(buffer), range = word.range }
      vim.lsp.util.show_document(place, server.encoding(client), { focus = true })
    end
  end)
  on_word("r", "Choose a word, then its new head", function(word, buffer, tree)
    local chosen = view.chosen
    if chosen and chosen.id ~= word.id then
      reattach(chosen, word.id, buffer, tree)
    else
      view.chosen = not chosen and word or nil
    end
  end)
  on_word("R", "Make the word the root", function(word, buffer, tree)
    reattach(view.chosen or word, 0, buffer, tree)
  end)
  on_word("<Esc>", "Choose no word", function()
    view.chosen = nil
  end)
  vim.keymap.set("n", "q", "<Cmd>close<CR>", { buffer = view.buffer, desc = "Close the tree", nowait = true })
end

--- Opens the window, or closes it.
function M.toggle()
  if open then
    return vim.api.nvim_win_close(open.window, true)
  end
  server.connect(vim.api.nvim_get_current_buf())
  local buffer = vim.api.nvim_create_buf(false, true)
  local width = math.min(44, math.floor(vim.o.columns / 3))
  local window = vim.api.nvim_open_win(buffer, false, { split = "right", win = -1, width = width, style = "minimal" })
  ---@type treebank.TreeWindow
  local view = { window = window, buffer = buffer, source = vim.api.nvim_get_current_win(), requests = 0 }
  open = view
  vim.api.nvim_buf_set_name(buffer, "treebank://tree")
  vim.bo[buffer].bufhidden, vim.bo[buffer].filetype = "wipe", "treebank-tree"
  local options = vim.wo[window][0]
  options.wrap, options.cursorline, options.winfixwidth, options.winfixbuf = false, true, true, true
  options.statusline = " r reattach  ⏎ go to  q close"
  map_keys(view)

  local is_due = false
  local function schedule()
    if not is_due then
      is_due = true
      vim.defer_fn(function()
        is_due = false
        refresh()
      end, 30)
    end
  end
  local events = { "CursorMoved", "CursorMovedI", "BufEnter", "DiagnosticChanged", "LspNotify" }
  vim.api.nvim_create_autocmd(events, { group = group, callback = schedule })
  vim.api.nvim_create_autocmd("User", { group = group, pattern = "TreebankStatus", callback = schedule })
  vim.api.nvim_create_autocmd("WinClosed", {
    group = group,
    pattern = tostring(window),
    callback = function()
      open = nil
      vim.api.nvim_clear_autocmds({ group = group })
    end,
  })
  -- Quitting the last other window should not leave the tree alone on the screen.
  vim.api.nvim_create_autocmd("QuitPre", {
    group = group,
    callback = function()
      local is_last = #vim.api.nvim_tabpage_list_wins(0) == 2 and vim.fn.win_id2win(window) > 0
      if is_last and vim.api.nvim_get_current_win() ~= window then
        vim.api.nvim_win_close(window, true)
      end
    end,
    nested = true,
  })
  draw(view)
  refresh()
end

return M
