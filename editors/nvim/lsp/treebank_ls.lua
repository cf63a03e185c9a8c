local server = require("treebank.server")

---@type vim.lsp.Config
return {
  cmd = { server.program() },
  filetypes = { "conllu", "text" },
  root_dir = function(buffer, start)
    if server.should_start(buffer) then
      start(server.root(buffer))
    end
  end,
  init_options = { status = true },
  -- The server answers in milliseconds, so there is little to gain by collecting keystrokes.
  flags = { debounce_text_changes = 30, exit_timeout = false },
  handlers = {
    ["treebank-ls/status"] = require("treebank.status").on_status,
    ["textDocument/inlayHint"] = require("treebank.display").on_hints,
    ["workspace/inlayHint/refresh"] = require("treebank.display").on_refresh,
    ["textDocument/publishDiagnostics"] = require("treebank.findings").on_findings,
  },
}
