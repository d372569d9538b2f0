# Sourced by run and test. `prepare EXTRA` makes $root/.venv when it is missing or stale.
root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
venv=$root/.venv

find_python() {
    for python in "${PYTHON:-python3}" python3.14 python3.13 python3.12 python3.11; do
        "$python" -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null && return
    done
    echo "dvfcsr needs Python 3.11 or later: install it, or set PYTHON to its path" >&2
    exit 2
}

prepare() {
    local stamp=$venv/installed-$1 wanted
    # An environment holds absolute paths, so a checkout that has moved is stale too.
    wanted="$root $(cksum < "$root/pyproject.toml")"
    if [ "$(cat "$stamp" 2>/dev/null)" = "$wanted" ] && [ -x "$venv/bin/python" ]; then
        return
    fi
    echo "Installing into .venv; this takes a minute or two, once." >&2
    find_python
    "$python" -m venv "$venv" >&2 &&
        "$venv/bin/python" -m pip install --quiet --disable-pip-version-check \
            --editable "$root[$1]" >&2 || exit 2
    echo "$wanted" | tee "$venv/installed-all" > "$stamp"
}
