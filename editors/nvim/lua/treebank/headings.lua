--- The columns' headings in the window bar, over the columns of the cursor's sentence.
local columns = require("treebank.columns")
local text = require("treebank.text")

local M = {}

local WINBAR = "%{%v:lua.require'treebank.headings'.line()%}"

--- For the window that is being drawn.
---@return string
function M.line()
  local layout = columns.layout_near(vim.api.nvim_get_current_buf(), vim.fn.line(".") - 1)
  local parts = {}
  for index, name in ipairs(layout and layout.names or {}) do
    parts[index] = text.pad(name, layout and layout.widths[index] or 0)
  end
  local margin = (" "):rep(assert(vim.fn.getwininfo(vim.fn.win_getid())[1]).textoff)
  local shown = margin .. table.concat(parts, "  "):sub(vim.fn.winsaveview().leftcol + 1)
  -- Neovim drops a leading space from an expression's result, unless an item comes first.
  return "%*" .. text.escape(text.start(shown, vim.fn.winwidth(0)))
end

--- Shows or hides the headings in a buffer's windows. A bar of the user's own stays.
---@param buffer integer
---@param is_aligned boolean
function M.show(buffer, is_aligned)
  local chosen = vim.F.if_nil(vim.b[buffer].treebank_headings, vim.g.treebank_headings)
  local wanted = is_aligned and chosen ~= false and chosen ~= 0 and WINBAR or ""
  for _, window in ipairs(vim.fn.win_findbuf(buffer)) do
    local present = vim.wo[window].winbar
    if present ~= wanted and (present == "" or present == WINBAR) and vim.api.nvim_win_get_height(window) > 1 then
      vim.wo[window][0].winbar = wanted
    end
  end
end

return M
