# Sourced by ./run and ./test: makes .venv at the locked versions, once, and puts it on PATH.
# $1 names the extras to install, comma-separated.
root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
stamp="$root/.venv/installed-${1:-base}"

if [ ! -x "$root/.venv/bin/pip" ]; then
    for python in ${PYTHON:-} python3 python3.13 python3.12 python3.11 ""; do
        if [ -z "$python" ]; then
            echo "pepcharge needs Python 3.11 or later. Install it, or name it in PYTHON." >&2
            exit 1
        fi
        "$python" -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null && break
    done
    "$python" -m venv "$root/.venv"
fi
if ! cat "$root/requirements.lock" "$root/pyproject.toml" | cmp -s - "$stamp"; then
    echo "Installing pepcharge into $root/.venv ..." >&2
    "$root/.venv/bin/pip" install --quiet --constraint "$root/requirements.lock" --editable "$root${1:+[$1]}"
    cat "$root/requirements.lock" "$root/pyproject.toml" >"$stamp"
fi
# Every job starts a Python, which may have been told not to keep what it compiles.
"$root/.venv/bin/python" -m compileall -q "$root/workflow/pepcharge"
export PATH="$root/.venv/bin:$PATH"
