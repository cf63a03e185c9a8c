local extension = { grs = "grew" }
for _, name in ipairs({ "conllu", "conllup", "cupt", "conll", "conllx", "conll06", "conll07", "conll09", "malttab" }) do
  extension[name] = "conllu"
end
vim.filetype.add({ extension = extension })
