if exists('b:current_syntax')
  finish
endif

syntax match grewKeyword /\<\%(pattern\|with\|without\|global\|commands\)\ze\s*{\|^\s*rule\>/
syntax keyword grewCommand add_edge del_edge del_feat shift shift_in shift_out
syntax match grewOperator /->>\=\|==>\|[<>=!|+^*]/
syntax match grewLabel /[-=]\[.\{-}\][-=]>/
syntax region grewString start=/\%(\<re\)\="/ skip=/\\./ end=/"/ oneline
syntax region grewString start=+\%(\%(=\|<>\)\s*\)\@<=/+ skip=/\\./ end=+/i\=+ oneline
syntax match grewComment /%.*/

highlight default link grewKeyword Keyword
highlight default link grewCommand Function
highlight default link grewOperator Operator
highlight default link grewLabel Type
highlight default link grewString String
highlight default link grewComment Comment

let b:current_syntax = 'grew'
