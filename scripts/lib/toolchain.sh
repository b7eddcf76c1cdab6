# Sourced by the scripts: sets $top, installs the pinned packages if need be, and names Deno and Bun.
top=$(CDPATH='' cd -- "$(dirname -- "$0")/.." && pwd)
deno=$top/node_modules/.bin/deno
bun=$top/node_modules/.bin/bun

if [ ! -x "$deno" ] || [ ! -x "$bun" ]; then
  (cd "$top" && npm ci --no-audit --no-fund --loglevel=error) >&2
fi

# compile_deno BUNDLE OUTPUT [FLAG...]: compiles the folder BUNDLE into the file at the absolute path OUTPUT.
# It works on a copy outside the checkout, since Deno embeds any node_modules that it finds above the program.
# `--node-modules-dir=manual` is what lets the binary load the packages of the user's project, and the whole folder
# is included because some chunks are loaded by `require`, which Deno's module graph does not follow.
# Without `--unstable-detect-cjs`, `fork` could not run a CommonJS file. The code cache would lie in the shared
# temporary folder, and be read whoever had put it there.
compile_deno() (
  stage=$(mktemp -d)
  trap 'rm -rf "$stage"' EXIT
  cp -R "$1" "$stage/runner"
  cd "$stage"
  output=$2
  shift 2
  "$deno" compile -A --no-check --no-config --no-lock --no-remote --node-modules-dir=manual --app-name runner \
    --unstable-detect-cjs --no-code-cache --include runner --output "$output" "$@" runner/main.js
)
