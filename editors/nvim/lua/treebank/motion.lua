--- Moving from cell to cell in the columns.
local M = {}

--- The start of each cell in a row that is no comment.
local CELL = [[^[^#]\|\%(^[^#].*\t\)\@<=.]]

---@param is_backward boolean
---@param count integer
function M.to_cell(is_backward, count)
  for _ = 1, count do
    vim.fn.search(CELL, is_backward and "bW" or "W")
  end
  -- Back at the start of a row, show the start of the row.
  if vim.fn.virtcol(".") < vim.fn.winwidth(0) - assert(vim.fn.getwininfo(vim.fn.win_getid())[1]).textoff then
    vim.fn.winrestview({ leftcol = 0 })
  end
end

return M
