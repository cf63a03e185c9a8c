--- Lays out a tree as text: a row for each word, with the server's arcs before its cells.
local text = require("treebank.text")

local M = {}

---@alias treebank.Chunk [string, string|string[]|nil] text and its highlight

---@class treebank.Span
---@field column string
---@field text string
---@field start integer a byte of the row
---@field stop integer
---@field edge integer the screen column at which it ends
---@field groups string[]

---@class treebank.Row
---@field text string
---@field arcs string
---@field spans treebank.Span[]

local COLUMNS =
  { "ID", "FORM", "TOKEN", "UPOS", "HEAD", "DEPREL", "OTHER", "LEMMA", "GLOSS", "XPOS", "DEPS", "FEATS", "MISC" }
local NUMBERS = { ID = true, HEAD = true }
---@type table<string, string?>
local GROUPS = {
  ID = "TreebankLabel",
  FORM = "TreebankForm",
  TOKEN = "TreebankForm",
  GLOSS = "TreebankTranslation",
  OTHER = "TreebankOther",
}
--- A wider cell pushes only the rest of its own row along.
local WIDEST = 24

--- The relation comes first, so that a terminal does not take the number into a right-to-left lemma.
---@param edges treebank.Edge[]
---@return string?
local function edges_text(edges)
  local parts = {}
  for _, edge in ipairs(edges) do
    if not edge.basic then
      table.insert(parts, edge.deprel .. "←" .. edge.head)
    end
  end
  return parts[1] and table.concat(parts, " ")
end

---@param tree treebank.Tree
---@param id integer
---@return treebank.Token?
function M.token_of(tree, id)
  for _, token in ipairs(tree.tokens) do
    if token.first <= id and id <= token.last then
      return token
    end
  end
end

--- The other annotation's arcs, and its cells where they differ, each with the model's probability.
---@param other treebank.Other
---@param word treebank.Word
---@return string
local function other_text(other, word)
  local parts = {}
  for _, difference in ipairs(word.differences) do
    local chance = difference.preference and " " .. text.percent(difference.preference.theirs) or ""
    local cell = (difference.column == "HEAD" and difference.value .. " " or "") .. difference.label .. chance
    table.insert(parts, difference.head and 1 or #parts + 1, cell)
  end
  return (((other.arcs[word.id] or "") .. " " .. table.concat(parts, ", ")):gsub(" +$", ""))
end

--- A column that is nil for every word is left out.
---@param tree treebank.Tree
---@param word treebank.Word
---@return table<string, string?>
local function cells_of(tree, word)
  local token = M.token_of(tree, word.id)
  ---@type table<string, string?>
  local cells = {
    ID = (#word.doubts > 0 and "!" or "") .. word.id,
    FORM = word.form,
    TOKEN = token and (word.id == token.first and "╮" .. token.form or word.id == token.last and "╯" or "│"),
    UPOS = word.upos or "_",
    HEAD = tostring(word.head or "_"),
    DEPREL = word.deprel or "_",
    OTHER = tree.other and other_text(tree.other, word),
    LEMMA = word.lemma,
    GLOSS = word.gloss,
    XPOS = word.xpos,
    DEPS = edges_text(word.edges),
    FEATS = word.feats,
    MISC = word.misc,
  }
  for _, column in ipairs(word.unsure) do
    cells[column] = (cells[column] or "_") .. "?"
  end
  return cells
end

---@param word treebank.Word
---@param column string
---@param moved treebank.Moved[]
---@return string[]
local function groups_of(word, column, moved)
  local group = column == "ID" and #word.doubts > 0 and "TreebankDoubt"
    or vim.list_contains(word.unsure, column) and "TreebankUnsure"
    or vim.list_contains(word.guessed, column) and "TreebankGuessed"
    or GROUPS[column]
  local groups = { group }
  if vim.list_contains(word.matched, column) then
    table.insert(groups, "TreebankMatched")
  end
  for _, cell in ipairs(moved) do
    if cell.word == word.id and cell.column == column then
      table.insert(groups, "TreebankMoved")
    end
  end
  return groups
end

---@param arcs string
---@param cells table<string, string?>
---@param widths table<string, integer?>
---@return treebank.Row
local function row_of(arcs, cells, widths)
  local line, edge, spans = arcs, text.width(arcs), {}
  for _, column in ipairs(COLUMNS) do
    local cell, width = cells[column] or "", widths[column]
    if width then
      local spaces = (" "):rep(width - text.width(cell))
      -- A number's last place is kept for the mark of an unsure head.
      local before = NUMBERS[column] and spaces:sub(column == "HEAD" and cell:sub(-1) ~= "?" and 2 or 1) or ""
      local start, stop = #line + 1 + #before, edge + 1 + #before + text.width(cell)
      table.insert(
        spans,
        { column = column, text = cell, start = start, stop = start + #cell, edge = stop, groups = {} }
      )
      line = line .. " " .. before .. cell .. spaces:sub(#before + 1)
      edge = edge + 1 + #spaces + text.width(cell)
    end
  end
  return { text = line:gsub(" +$", ""), arcs = arcs, spans = spans }
end

---@param tree treebank.Tree
---@param moved treebank.Moved[]
---@return treebank.Row[] rows, string headings
function M.lay_out(tree, moved)
  local drawing, widths, headings = vim.split(tree.drawing, "\n"), {}, {}
  local cells, names = {}, { TOKEN = "", OTHER = tree.other and tree.other.conflict and "THEIRS" or "GOLD" }
  for index, word in ipairs(tree.words) do
    local own = cells_of(tree, word)
    cells[index] = own
    for _, column in ipairs(COLUMNS) do
      local cell = own[column]
      if cell then
        headings[column] = names[column] or column
        local least = widths[column] or #headings[column] + (column == "HEAD" and 1 or 0)
        widths[column] = math.max(least, math.min(text.width(cell), column == "FEATS" and 3 * WIDEST or WIDEST))
      end
    end
  end
  local rows, indent = {}, 0
  for index, word in ipairs(tree.words) do
    local row = row_of((drawing[index] or ""):match("^.-[>*?]") or "", cells[index], widths)
    for _, span in ipairs(row.spans) do
      span.groups = groups_of(word, span.column, moved)
    end
    rows[index], indent = row, text.width(row.arcs)
  end
  return rows, row_of((" "):rep(indent), headings, widths).text
end

---@param row treebank.Row?
---@param column treebank.Column
---@return treebank.Span?
function M.span(row, column)
  for _, span in ipairs(row and row.spans or {}) do
    if span.column == column then
      return span
    end
  end
end

---@param lines treebank.Chunk[][]
---@param lead treebank.Chunk
---@param indent treebank.Chunk what stands for `lead` after the first line
---@param body treebank.Chunk
---@param width integer
local function add_wrapped(lines, lead, indent, body, width)
  for index, line in ipairs(text.wrap(body[1], width - text.width(lead[1]))) do
    table.insert(lines, { index == 1 and lead or indent, { line, body[2] } })
  end
end

--- The sentence, its translations, its note, any conflict, and its empty nodes.
---@param tree treebank.Tree
---@param width integer
---@return treebank.Chunk[][]
function M.header(tree, width)
  local lines = {}
  ---@param label string
  ---@param body string
  ---@param group string
  local function add(label, body, group)
    add_wrapped(lines, { label, "TreebankLabel" }, { (" "):rep(text.width(label)) }, { body, group }, width)
  end
  add("", tree.text, "TreebankForm")
  for _, translation in ipairs(tree.translations) do
    add(translation.key .. " ", translation.text, "TreebankTranslation")
  end
  if tree.note then
    add("note ", tree.note, "TreebankNote")
  end
  if tree.other and tree.other.conflict then
    add("conflict ", tree.other.summary, "TreebankOther")
    for _, line in ipairs(tree.other.lines) do
      add(("only %s "):format(line.side), line.text, "TreebankOther")
    end
  end
  for _, node in ipairs(tree.emptyNodes) do
    add(("empty node %s "):format(node.id), node.form .. " " .. (edges_text(node.edges) or ""), "TreebankTranslation")
  end
  return lines
end

--- What goes under the selected word: its differences and doubts, and the cells that the window cuts off.
---@param word treebank.Word
---@param row treebank.Row
---@param width integer
---@return treebank.Chunk[][]
function M.details(word, row, width)
  local uprights = row.arcs:gsub("[%z\1-\127\194-\244][\128-\191]*", function(stroke)
    return ("│┐┤┌├┬┼"):find(stroke, 1, true) and "│" or " "
  end)
  local lines, lead = {}, { uprights .. "    " }
  for _, span in ipairs(row.spans) do
    if span.edge > width and span.text ~= "" then
      add_wrapped(lines, lead, lead, { span.text, span.groups }, width)
    end
  end
  local said = {}
  for _, difference in ipairs(word.differences) do
    said[difference.message] = true
    add_wrapped(lines, lead, lead, { difference.message, "TreebankOther" }, width)
  end
  for _, doubt in ipairs(word.doubts) do
    if not said[doubt.message] then
      add_wrapped(lines, lead, lead, { doubt.message, "TreebankDoubt" }, width)
    end
  end
  return lines
end

return M
