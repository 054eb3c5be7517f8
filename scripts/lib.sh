# shellcheck shell=bash
# What the scripts share: installing packages, and building.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
jobs=$(getconf _NPROCESSORS_ONLN)

# install_packages PACKAGE...: installs those that are missing.
install_packages() {
    if ! command -v apt-get >/dev/null; then
        echo "This is not Debian or Ubuntu. Install your system's equivalents of: $*"
        return
    fi
    local package missing=() sudo=()
    for package; do
        [ "$(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null)" = installed ] ||
            missing+=("$package")
    done
    [ ${#missing[@]} -gt 0 ] || return 0
    echo "Installing missing packages: ${missing[*]}"
    [ "$(id -u)" = 0 ] || sudo=(sudo)
    "${sudo[@]}" apt-get update -qq
    "${sudo[@]}" env DEBIAN_FRONTEND=noninteractive \
        apt-get install -qq -y --no-install-recommends "${missing[@]}" >/dev/null
}

install_build_packages() {
    install_packages gcc libc6-dev make autoconf automake libtool pkg-config libigraph-dev libglpk-dev \
        libpcap-dev libjansson-dev libgraphviz-dev libxml2-dev libutf8proc-dev zlib1g-dev libarchive-dev "$@"
}

# build FOLDER [CONFIGURE-OPTION]...
build() {
    local folder=$root/$1
    shift
    echo "Building in $folder"
    if [ ! -x "$root/configure" ] || [ ! -f "$root/build-aux/ltmain.sh" ]; then
        (cd "$root" && autoreconf --install 2>&1 | sed '/: installing /d; /^libtoolize: /d')
    fi
    mkdir -p "$folder"
    (cd "$folder" && ../configure --quiet "$@")
    make -s -C "$folder" -j "$jobs" >/dev/null
}

# The commit of release 0.1.0. A tarball or a shallow clone lacks it.
release=5a4b1e2
has_release() { git -C "$root" cat-file -e "$release^{commit}" 2>/dev/null; }

# build_commit_in COMMIT FOLDER [CONFIGURE-OPTION]...: builds a release from the history.
build_commit_in() {
    local folder=$root/$2
    [ ! -x "$folder/pktsync" ] || return 0
    echo "Building commit $1 in $folder"
    mkdir -p "$folder"
    git -C "$root" archive "$1" | tar -x -C "$folder"
    (cd "$folder" && autoreconf --install >/dev/null 2>&1 && ./configure --quiet "${@:3}" &&
        make -s -j "$jobs" pktsync >/dev/null)
}

# run_tests FOLDER [MAKE-ARGUMENT]...: ends with a line of totals.
run_tests() {
    local folder=$root/$1 status=0
    shift
    [ -z "${PKTSYNC_DATA:-}" ] || PKTSYNC_DATA=$(cd "$PKTSYNC_DATA" && pwd)
    rm -f "$folder"/tests/*.trs
    make -s -C "$folder" -j "$jobs" check "$@" >"$folder/check.log" 2>&1 || status=$?
    grep -E '^(SKIP|FAIL|ERROR):' "$folder/check.log" || true
    [ $status = 0 ] || grep -vE '^(PASS:|ok )' "$folder/check.log" "$folder/test-suite.log" -h | tail -n 150
    cat "$folder"/tests/*.trs | awk '
        $1 == ":test-result:" { if ($2 == "PASS") passed++; else if ($2 == "SKIP") skipped++; else failed++ }
        END { printf "%d passed, %d failed%s\n", passed, failed, skipped ? ", " skipped " skipped" : "" }'
    return $status
}
