--- Showing the server's findings.
local M = {}

--- Neovim copies the whole buffer for each batch of findings, which typing would feel in a longer one.
local LONG = 10000

--- By buffer, the latest findings that wait for the end of Insert mode.
---@type table<integer, function?>
local waiting = {}
---@type table<integer, boolean?>
local is_configured = {}

--- Neovim shows no messages unless asked, and the end of a row is often off the screen.
---@param client_id integer
local function configure(client_id)
  local chosen = vim.diagnostic.config() or {}
  if not (is_configured[client_id] or chosen.virtual_text or chosen.virtual_lines) then
    local namespace = vim.lsp.diagnostic.get_namespace(client_id, false)
    vim.diagnostic.config({ virtual_lines = { current_line = true } }, namespace)
  end
  is_configured[client_id] = true
end

---@param failure lsp.ResponseError?
---@param params lsp.PublishDiagnosticsParams
---@param context lsp.HandlerContext
function M.on_findings(failure, params, context)
  configure(context.client_id)
  local function show()
    vim.lsp.handlers["textDocument/publishDiagnostics"](failure, params, context)
  end
  local buffer = vim.api.nvim_get_current_buf()
  local is_typed_in = vim.api.nvim_get_mode().mode:find("^[iR]") and params.uri == vim.uri_from_bufnr(buffer)
  if not is_typed_in or vim.api.nvim_buf_line_count(buffer) < LONG then
    return show()
  end
  if not waiting[buffer] then
    -- InsertLeave would miss CTRL-C.
    vim.api.nvim_create_autocmd("ModeChanged", {
      pattern = "*:n*",
      once = true,
      callback = function()
        local latest = waiting[buffer]
        waiting[buffer] = nil
        if latest then
          latest()
        end
      end,
    })
  end
  waiting[buffer] = show
end

return M
