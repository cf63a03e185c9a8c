--- Searching the project into the quickfix list, and rewriting it after a preview.
local server = require("treebank.server")
local tree = require("treebank.tree")

local M = {}

--- The last request, from which the next one starts.
---@type string
local last = ""

---@param buffer integer
---@param found treebank.Found
local function list(buffer, found)
  last = found.request
  local items = {}
  for _, group in ipairs(found.groups) do
    if found.by[1] then
      local values = table.concat(group.values, "  "):gsub("__undefined__", "_")
      table.insert(items, { text = ("%d × %s"):format(group.count, values), valid = 0 })
    end
    for _, hit in ipairs(group.hits) do
      local parts = {}
      for _, stretch in ipairs(hit.text) do
        table.insert(parts, stretch.matched and "[" .. stretch.text .. "]" or stretch.text)
      end
      -- The server counts bytes for Neovim.
      local line, column = hit.range.start.line + 1, hit.range.start.character + 1
      table.insert(
        items,
        { filename = vim.uri_to_fname(hit.uri), lnum = line, col = column, text = table.concat(parts) }
      )
    end
  end
  vim.fn.setqflist({}, " ", { title = found.request, items = items })
  if items[1] then
    if vim.bo[buffer].filetype == "conllu" then
      tree.show()
    end
    vim.cmd("botright copen")
  end
  server.mention(("%d matches in %d sentences"):format(found.count, found.sentences))
end

--- Waits for a command. CTRL-C cancels it in the server too.
---@param buffer integer
---@param name string
---@param argument table
---@return any
local function run(buffer, name, argument)
  return server.run(buffer, name, vim.tbl_extend("keep", argument, { uri = vim.uri_from_bufnr(buffer) }))
end

--- The argument is a request, perhaps followed by `--by KEY`s.
---@param call treebank.Call
function M.search(call)
  ---@param typed string?
  local function search(typed)
    if typed then
      local parts = vim.split(typed, "%s+%-%-by%s+")
      list(call.buffer, run(call.buffer, "search", { request = table.remove(parts, 1), by = parts }))
    end
  end
  if call.argument then
    return search(call.argument)
  end
  vim.ui.input({ prompt = "Request: ", default = last }, function(typed)
    server.try(search, typed)
  end)
end

---@param buffer integer
---@param target table
function M.similar(buffer, target)
  list(buffer, run(buffer, "findSimilar", target))
end

---@param buffer integer
---@param rules string
function M.offer(buffer, rules)
  ---@type treebank.Preview
  local preview = run(buffer, "rewrite", { rules = rules })
  if preview.diff == "" then
    return server.say(table.concat(vim.list_extend({ "Nothing would change." }, preview.left), "\n"))
  end
  local lines = { ("# Rewrite %s? `a` applies it, and `q` gives up."):format(preview.summary) }
  for _, why in ipairs(preview.left) do
    table.insert(lines, "# Left as it was: " .. why)
  end
  local page = vim.api.nvim_create_buf(false, true)
  vim.api.nvim_buf_set_lines(page, 0, -1, false, vim.list_extend(lines, vim.split(preview.diff, "\r?\n")))
  vim.bo[page].filetype, vim.bo[page].modifiable, vim.bo[page].bufhidden = "diff", false, "wipe"
  local window = vim.api.nvim_open_win(page, true, { split = "below", win = -1 })
  vim.keymap.set("n", "q", "<Cmd>close<CR>", { buffer = page, nowait = true })
  vim.keymap.set("n", "a", function()
    vim.api.nvim_win_close(window, true)
    server.try(function()
      run(buffer, "rewrite", { rules = rules, accept = preview.key })
      server.mention(("Rewrote %s; :wall saves"):format(preview.summary))
    end)
  end, { buffer = page, nowait = true })
end

--- With the rules of the file that is named, or else of this buffer.
---@param call treebank.Call
function M.rewrite(call)
  if not call.argument and vim.bo[call.buffer].filetype ~= "grew" then
    error("Name a .grs file of rules, or open one first", 0)
  end
  local lines = call.argument and vim.fn.readfile(vim.fs.normalize(call.argument))
    or vim.api.nvim_buf_get_lines(call.buffer, 0, -1, false)
  M.offer(call.buffer, table.concat(lines, "\n"))
end

return M
