if vim.b.did_ftplugin then
  return
end
vim.b.did_ftplugin = 1

-- A tab must stay a tab, a row must stay on its line, and saving must add no byte.
vim.cmd([[setlocal noexpandtab softtabstop=0 textwidth=0 wrapmargin=0 formatoptions= noautoindent nosmartindent]])
vim.cmd([[setlocal nofixendofline nowrap nolist nospell commentstring=#\ %s]])
vim.b.undo_ftplugin = "setlocal et< sts< tw< wm< fo< ai< si< fixeol< wrap< list< spell< cms< ts<"

require("treebank.display").attach(vim.api.nvim_get_current_buf())
