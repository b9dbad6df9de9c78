# shellcheck shell=bash
# Completion for deadtime. The program is asked, so plugins' commands are known; otherwise file names are offered.
_deadtime() {
    mapfile -t COMPREPLY < <("$1" - "${COMP_WORDS[@]:1:COMP_CWORD}" <<<'require "deadtime.bash"(arg)' 2>/dev/null)
    if [ "$COMP_CWORD" = 1 ]; then
        compopt -o filenames 2>/dev/null
        mapfile -t -O "${#COMPREPLY[@]}" COMPREPLY < <(compgen -f -X '!*.lua' -- "$2"; compgen -d -- "$2")
    fi
}
complete -o default -F _deadtime deadtime
