--- Lines up each sentence's columns with virtual spaces. The text is never touched.
local M = {}

--- A wider cell pushes only the rest of its own row along.
local WIDEST = 56
local namespace = vim.api.nvim_create_namespace("treebank.columns")

---@class treebank.Cell
---@field width integer on the screen, with its hints
---@field stop integer the byte after its tab

---@param text string
---@return integer
local function width_of(text)
  return text:find("[^ -~]") and vim.fn.strdisplaywidth(text) or #text
end

---@param text string
---@param hints table<integer, string>
---@return treebank.Cell[]
local function cells_of(text, hints)
  local cells, start = {}, 0
  for cell in text:gmatch("([^\t]*)\t") do
    local width, stop = width_of(cell), start + #cell + 1
    for column, hint in pairs(hints) do
      width = width + (start <= column and column < stop and width_of(hint) or 0)
    end
    table.insert(cells, { width = width, stop = stop })
    start = stop
  end
  return cells
end

---@param buffer integer
---@param rows table<integer, treebank.Cell[]> one sentence's, by line
local function pad(buffer, rows)
  local widest = {}
  for _, cells in pairs(rows) do
    for column, cell in ipairs(cells) do
      widest[column] = math.max(widest[column] or 0, math.min(cell.width, WIDEST))
    end
  end
  for line, cells in pairs(rows) do
    for column, cell in ipairs(cells) do
      local spaces = (" "):rep(math.max(widest[column] - cell.width, 0) + 1)
      -- With this gravity the cursor stands after the spaces when it is at the start of a cell.
      local mark = { virt_text = { { spaces } }, virt_text_pos = "inline", right_gravity = false, priority = 1 }
      vim.api.nvim_buf_set_extmark(buffer, namespace, line, cell.stop, mark)
    end
  end
end

---@param buffer integer
function M.clear(buffer)
  vim.api.nvim_buf_clear_namespace(buffer, namespace, 0, -1)
end

--- Expects a 'tabstop' of 1.
---@param buffer integer
---@param lines treebank.Lines
---@param hints table<integer, table<integer, string>?>
function M.align(buffer, lines, hints)
  vim.api.nvim_buf_clear_namespace(buffer, namespace, lines.first, lines.stop)
  local rows = {}
  for index, text in ipairs(vim.api.nvim_buf_get_lines(buffer, lines.first, lines.stop, false)) do
    local line = lines.first + index - 1
    if not text:find("%S") then
      pad(buffer, rows)
      rows = {}
    elseif not text:find("^# ") then
      rows[line] = cells_of(text, hints[line] or {})
    end
  end
  pad(buffer, rows)
end

return M
