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
    local name=$1
    shift
    count=$((count + 1))
    if "$@" >"$scratch/.log" 2>&1; then
        echo "ok $count - $name"
    else
        echo "not ok $count - $name"
        head -n 20 "$scratch/.log" | sed 's/^/# /'
    fi
}

skip() {
    count=$((count + 1))
    echo "ok $count - $1 # SKIP $2"
}

# A sanitizer cannot start under a memory cap.
is_sanitized() { pktsync --version >/dev/null && ! (ulimit -v 2000000 && pktsync --version) >/dev/null 2>&1; }

# Ends the file, as skipped, unless PKTSYNC_DATA names the folder of outside data.
need_data() {
    [ -d "${PKTSYNC_DATA:-}/data" ] && return
    skip "$1" "set PKTSYNC_DATA to the folder of outside data"
    exit 0
}

# reports CONDITION ARGUMENT...: the JSON report meets a jq condition.
reports() {
    local condition=$1 report
    shift
    report=$(pktsync "$@" --json) || return
    echo "$report"
    jq -e "def near(x): (. - x | fabs) <= 1e-5 * x; $condition" <<<"$report"
}

# fails STATUS TEXT ARGUMENT...: pktsync ends with this status, no result, and one line of error
# that holds the text.
fails() {
    local status=$1 text=$2 got=0
    shift 2
    pktsync "$@" >"$scratch/.out" 2>"$scratch/.err" || got=$?
    cat "$scratch/.err"
    echo "status $got"
    [ "$got" = "$status" ] && [ ! -s "$scratch/.out" ] &&
        [ "$(grep -cv '^pktsync: warning: ' "$scratch/.err")" = 1 ] &&
        grep -v '^pktsync: warning: ' "$scratch/.err" | grep '^pktsync: ' | grep -qF -- "$text"
}

# warns TEXT ARGUMENT...: pktsync succeeds, with a warning that holds the text.
warns() {
    local text=$1
    shift
    pktsync "$@" 2>"$scratch/.err" && grep '^pktsync: warning: ' "$scratch/.err" | grep -F -- "$text"
}

# same EXPECTED COMMAND...: the command prints just this.
same() {
    local expected=$1 got
    shift
    got=$("$@") && diff <(echo "$expected") <(echo "$got")
}

# links_of ARGUMENT...: each link's ends, in order.
links_of() { pktsync route "$@" --certificate - 2>/dev/null | sed '1d; s/^[0-9]*,//; s/,[0-9]*$//' | tr '\n' ' '; }

# bad_topology MESSAGE TEXT
bad_topology() {
    printf '%b' "$2" >net
    check "refused: $1" fails 2 "$1" run net all-to-all
}
