--- What a user's configuration may call. See `:help treebank`.
local M = {}

--- The model, the review's progress and the scores against gold, for a status line.
--- Empty in a buffer that is not served.
---@param buffer? integer
---@return string
function M.status(buffer)
  return require("treebank.status").line(require("treebank.tree").document(buffer or vim.api.nvim_get_current_buf()))
end

return M
