" Colours for CoNLL-U's columns. In all but very long files the server's semantic tokens refine them.
if exists('b:current_syntax')
  finish
endif

syntax match conlluId     /^\d\+\%([-.]\d\+\)\?\t\@=/ nextgroup=conlluForm
syntax match conlluForm   /\t[^\t]*/ contained nextgroup=conlluLemma
syntax match conlluLemma  /\t[^\t]*/ contained nextgroup=conlluUpos
syntax match conlluUpos   /\t[^\t]*/ contained nextgroup=conlluXpos
syntax match conlluXpos   /\t[^\t]*/ contained nextgroup=conlluFeats
syntax match conlluFeats  /\t[^\t]*/ contained nextgroup=conlluHead
syntax match conlluHead   /\t[^\t]*/ contained nextgroup=conlluDeprel
syntax match conlluDeprel /\t[^\t]*/ contained nextgroup=conlluDeps
syntax match conlluDeps   /\t[^\t]*/ contained nextgroup=conlluMisc
syntax match conlluMisc   /\t.*/ contained
syntax match conlluComment /^#.*/ contains=conlluText
syntax match conlluText /\%(^# text = \)\@9<=.*/ contained
syntax match conlluConflict /^\%(<\{7}\|=\{7}\|>\{7}\)\%( .*\)\?$/
syntax sync minlines=1 maxlines=1

highlight default link conlluId Number
highlight default link conlluForm String
highlight default link conlluUpos Identifier
highlight default link conlluXpos Type
highlight default link conlluFeats Comment
highlight default link conlluHead Number
highlight default link conlluDeprel Function
highlight default link conlluDeps Comment
highlight default link conlluMisc Comment
highlight default link conlluComment Comment
highlight default link conlluText String
highlight default link conlluConflict Error

highlight default link @lsp.type.type.conllu conlluUpos
highlight default link @lsp.type.class.conllu conlluXpos
highlight default link @lsp.type.enumMember.conllu conlluFeats
highlight default link @lsp.type.property.conllu Comment
highlight default link @lsp.type.macro.conllu conlluDeps
highlight default link @lsp.type.parameter.conllu conlluMisc

let b:current_syntax = 'conllu'
