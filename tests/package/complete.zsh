# zsh -f complete.zsh FILE LINE...: for each line, what a shell with the completions in FILE makes
# of it at a Tab. zsh completes only in its line editor, which needs a terminal.
zmodload zsh/zpty
zpty shell zsh -f -i
zpty -w shell "autoload -U compinit; compinit -D -u; _sinew() { source ${(q)1} }; compdef _sinew sinew"
zpty -w shell 'show() { print -r "<""<$BUFFER>>"; BUFFER= }; zle -N show; bindkey -e; bindkey ^T show'
zpty -w shell 'PS1=RE""ADY'
zpty -r shell said '*READY*'
shift
for line; do
    zpty -w -n shell "$line"$'\t\x14'
    zpty -r shell said '*<<*>>*'
    print -r -- "${${said##*<<}%%>>*}"
done
zpty -d shell
