# shellcheck shell=bash
# Helpers for the command-line tests, which speak TAP and run in a folder of their own.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
PKTSYNC=${PKTSYNC:-$root/build/pktsync}
scratch=$(mktemp -d)
count=0
trap 'echo "1..$count"; rm -rf "$scratch"' EXIT
cd "$scratch" || exit 1
ln -s "$root/topologies" "$root/traffic" "$root/tests/samples" .
set -o pipefail

pktsync() { "$PKTSYNC" "$@"; }

# check NAME COMMAND...: a test that passes if the command does.
check() {
    local name_of_check=$1 # the command can see and change local variables
    shift
    count=$((count + 1))
    if { [ -n "${1-}" ] && "$@"; } >"$scratch/.log" 2>&1; then
        echo "ok $count - $name_of_check"
    else
        echo "not ok $count - $name_of_check"
        head -n 20 "$scratch/.log" | sed 's/^/# /'
    fi
}

skip() {
    count=$((count + 1))
    echo "ok $count - $1 # SKIP $2"
}

# A sanitizer cannot start under a memory cap.
is_sanitized() { pktsync --version >/dev/null && ! (ulimit -v 2000000; pktsync --version) >/dev/null 2>&1; }

# Ends the file, as skipped, unless PKTSYNC_DATA names the folder of outside data.
need_data() {
    [ -d "${PKTSYNC_DATA:-}/data" ] && return
    skip "$1" "set PKTSYNC_DATA to the folder of outside data"
    exit 0
}

# meets CONDITION SELECTION: the work of `holds` and `rows_hold`. The jq filter SELECTION gets a list
# of the JSON values on standard input, and gives what CONDITION is to see.
# `jq -e` would not do. It accepts empty input in jq 1.6, any result but false and null, and the last
# of several results. A key that the input lacks is refused too, since null is less than any number.
meets() {
    local result
    result=$(jq -cs --arg condition "$1" '
        def near(x): (. - x | fabs) <= 1e-5 * x;
        ([$condition | gsub("\"[^\"]*\""; "") | scan("\\.[a-z_][a-z0-9_]*")[1:]] - [.. | objects | keys[]]) as $unknown
        | '"$2"' | if $unknown != [] then error("no such key: \($unknown)") else '"$1"' end') || return
    echo "$result"
    [ "$result" = true ]
}

# holds CONDITION: standard input is one JSON object, for which the jq condition is true.
holds() { meets "$1" 'if map(type) == ["object"] then .[0] else error("expected one JSON object") end'; }

# rows_hold CONDITION: standard input is one or more JSON objects, and the condition is true of their list.
rows_hold() { meets "$1" 'if (map(type) | unique) == ["object"] then . else error("expected JSON objects") end'; }

# reports CONDITION ARGUMENT...: pktsync prints one JSON report, which meets a jq condition.
reports() {
    local condition=$1 report
    shift
    report=$(pktsync "$@" --json) || return
    echo "$report"
    holds "$condition" <<<"$report"
}

# fails STATUS TEXT ARGUMENT...: pktsync ends with this status, no result, and one line of error
# that holds the text.
fails() {
    local status=$1 text=$2 got=0
    shift 2
    pktsync "$@" >"$scratch/.out" 2>"$scratch/.err" || got=$?
    cat "$scratch/.err"
    echo "status $got"
    [ -n "$text" ] && [ "$got" = "$status" ] && [ ! -s "$scratch/.out" ] &&
        [ "$(grep -cv '^pktsync: warning: ' "$scratch/.err")" = 1 ] &&
        grep -v '^pktsync: warning: ' "$scratch/.err" | grep '^pktsync: ' | grep -qF -- "$text"
}

# warns TEXT ARGUMENT...: pktsync succeeds, with a warning that holds the text.
warns() {
    local text=$1
    shift
    [ -n "$text" ] && pktsync "$@" 2>"$scratch/.err" && grep '^pktsync: warning: ' "$scratch/.err" | grep -F -- "$text"
}

# same EXPECTED COMMAND...: the command prints just this. EXPECTED may not be empty, as it is when
# the command that was to make it has failed.
same() {
    local expected=$1 got
    shift
    [ -n "$expected" ] || { echo "nothing is expected"; return 1; }
    got=$("$@") && diff <(printf '%s\n' "$expected") <(printf '%s\n' "$got")
}

# quiet ARGUMENT...: pktsync succeeds with a result, and without a warning.
quiet() {
    pktsync "$@" >"$scratch/.out" 2>"$scratch/.err"
    local status=$?
    cat "$scratch/.err"
    [ $status = 0 ] && [ -s "$scratch/.out" ] && [ ! -s "$scratch/.err" ]
}

# await PID COMMAND...: waits for the command to succeed. It fails once the process has ended, or
# after a minute.
await() {
    for _ in $(seq 1200); do
        "${@:2}" && return
        kill -0 "$1" 2>/dev/null || return
        sleep 0.05
    done
    return 1
}

# check_full_disk NAME COMMAND...: a check that writes to /dev/full, which macOS lacks.
check_full_disk() { if [ -c /dev/full ]; then check "$@"; else skip "$1" "there is no /dev/full"; fi; }

# Puts wireshark/pktsync.lua in this folder, where tshark can load it. Newer versions of tshark load
# no script for root, so under root `tshark` then runs as the user nobody.
allow_lua() {
    cp -R "$root/wireshark" .
    [ "$(id -u)" = 0 ] || return 0
    mkdir .bin
    printf '#!/bin/sh\nexec "%s" "%s" "$@"\n' "$root/scripts/without-root" "$(command -v tshark)" >.bin/tshark
    PATH=$scratch/.bin:$PATH
    umask 022
    chmod +x .bin/tshark
    chmod -R a+rX "$scratch"
}

# extends OLD NEW: each row of the sweep NEW is that of OLD, with more cells or keys at its end.
extends() {
    [ "$(wc -l <"$1")" = "$(wc -l <"$2")" ] && awk '
        NR == FNR { sub(/}$/, ""); old[FNR] = $0 ","; next }
        index($0, old[FNR]) != 1 { print "line " FNR " differs: " $0; exit 1 }' "$1" "$2"
}

# links_of ARGUMENT...: each link's ends, in order.
links_of() { pktsync route "$@" --certificate - 2>/dev/null | sed '1d; s/^[0-9]*,//; s/,[0-9]*$//' | tr '\n' ' '; }

# bad_topology MESSAGE TEXT
bad_topology() {
    printf '%b' "$2" >net
    check "refused: $1" fails 2 "$1" run net all-to-all
}
