- id: treebank-ls
  name: Check treebanks
  description: Runs the installed treebank-ls on the treebank files that have changed.
  entry: treebank-ls check --sensitivity off
  language: system
  files: (?i)\.(conllup?|cupt|conllx?|conll0[679]|malttab)$
  require_serial: true
