# shellcheck shell=bash
# Bash completion. It reads the program's own help, so it is never out of date.

_scenespace_words() {
    local program=${COMP_WORDS[0]} current=$1 previous=$2 command=${COMP_WORDS[1]} effect='' i
    for ((i = 2; i < COMP_CWORD; i++)); do
        [[ ${COMP_WORDS[i - 1]} != --effect ]] || effect=${COMP_WORDS[i]}
    done
    [[ $command == [a-z]*([a-z]) ]] && ((COMP_CWORD > 1)) || command=''
    if [[ $previous == --effect || $previous == effects ]]; then
        "$program" effects | cut -d' ' -f1
    elif [[ $previous == --set && -n $effect ]]; then
        "$program" effects "$effect" | sed -n 's/^  \([a-z-]*=\).*/\1/p'
    elif [[ $current == -* ]]; then
        "$program" ${command:+"$command"} --help | sed -n 's/^ .... \(--[a-z-]*\).*/\1/p'
    elif ((COMP_CWORD == 1)); then
        LC_ALL=C "$program" --help | sed -n 's/^  \([a-z]\+\) .*/\1/p'
    elif [[ $previous == --+([a-z-]) ]]; then
        "$program" ${command:+"$command"} --help | sed -n "s/^ .... $previous \([a-z]\+|[a-z|]*\).*/\1/p" | tr '|' ' '
    fi
}

_scenespace() {
    mapfile -t COMPREPLY < <(compgen -W "$(_scenespace_words "$2" "$3" 2>/dev/null)" -- "$2")
    [[ ${COMPREPLY[0]:-} != *= ]] || compopt -o nospace 2>/dev/null || true
}

complete -o default -F _scenespace scenespace
