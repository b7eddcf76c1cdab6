#!/usr/bin/env bash
# The two steps of action.yml: `install` and `run`. It keeps to Bash 3.2, which is what macOS has.
set -euo pipefail

install() {
  local version=$INPUT_VERSION folder
  [ -n "$version" ] || version=$(sed -n 's/^  "version": "\(.*\)",.*/\1/p' "$GITHUB_ACTION_PATH/package.json")
  folder=$(mktemp -d "$RUNNER_TEMP/runner.XXXXXX")
  PATH=$folder:$PATH sh "$GITHUB_ACTION_PATH/scripts/install.sh" --version "$version" --host "$INPUT_HOST" \
    --base-url "${INPUT_BASE_URL:-$GITHUB_SERVER_URL/$INPUT_REPOSITORY/releases}" --dir "$folder"
  if command -v cygpath >/dev/null; then folder=$(cygpath -w "$folder"); fi
  printf '%s\n' "$folder" >>"$GITHUB_PATH"
}

# Cuts a text into `words` by the rules of RUNNER_ADDOPTS, which itself would reach the tests and what they start.
split_words() {
  local text=$1 word='' is_open='' quote='' char next i
  for ((i = 0; i < ${#text}; i++)); do
    char=${text:i:1} next=${text:i+1:1}
    if [[ $char == \\ && ($quote == \" && $next == [\"\\] || ! $quote && $next == [[:space:]\'\"\\]) ]]; then
      word+=$next is_open=1 i=$((i + 1))
    elif [[ $char == "$quote" ]]; then
      quote=''
    elif [[ ! $quote && $char == [\'\"] ]]; then
      quote=$char is_open=1
    elif [[ ! $quote && $char == [[:space:]] ]]; then
      [[ ! $is_open ]] || words+=("$word")
      word='' is_open=''
    else
      word+=$char is_open=1
    fi
  done
  [[ ! $quote ]] || { echo "::error::Cannot read \"args\": a $quote is never closed" && exit 4; }
  [[ ! $is_open ]] || words+=("$word")
}

run() {
  local log status=0 words i outcome count
  log=$(mktemp "$RUNNER_TEMP/report.XXXXXX")
  words=(--color=yes "--report-log=$log")
  [ -z "${NO_COLOR:-}" ] || words[0]=--color=no
  split_words "$INPUT_ARGS"
  unset INPUT_ARGS
  # The last log that is named is the one written, so the counts come from that.
  for ((i = 0; i < ${#words[@]}; i++)); do
    case ${words[i]} in
      --) break ;;
      --report-log=*) log=${words[i]#*=} ;;
      --report-log) log=${words[i + 1]:-} ;;
    esac
  done

  runner "${words[@]}" || status=$?

  # After a usage error, a log that is there is from another run.
  [[ $status != 4 && -f $log ]] || log=/dev/null
  echo "exit-code=$status" >>"$GITHUB_OUTPUT"
  for outcome in passed failed error skipped xfailed xpassed flaky updated; do
    count=$(sed -n "s/^{\"type\":\"totals\".*\"counts\":{[^}]*\"$outcome\":\([0-9]*\).*/\1/p" <"$log")
    echo "${outcome/error/errors}=${count:-0}" >>"$GITHUB_OUTPUT"
  done
  return $status
}

"$1"
