# Sourced by the scripts: sets $top, installs the pinned packages if need be, and names Deno and Bun.
top=$(CDPATH='' cd -- "$(dirname -- "$0")/.." && pwd)
deno=$top/node_modules/.bin/deno
bun=$top/node_modules/.bin/bun

if [ ! -x "$deno" ] || [ ! -x "$bun" ]; then
  (cd "$top" && npm ci --no-audit --no-fund --loglevel=error) >&2
fi
