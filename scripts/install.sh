#!/bin/sh
# Installs a released binary of runner, without root. `--help` lists the options.
# Nothing happens before the last line, so a copy of this script that is cut short does nothing.
set -eu

# scripts/release fills this in, in the copy that it publishes.
repository=''

usage() {
  cat <<'END'
usage: install.sh [options]

  --repository OWNER/NAME  the GitHub repository whose releases to take
  --base-url URL           or any address that is laid out as GitHub's OWNER/NAME/releases
  --version VERSION        such as 0.1.0 (default: latest)
  --host deno|bun          the runtime inside the binary (default: deno, or bun if the release lacks that build)
  --dir FOLDER             where to put it (default: ~/.local/bin)
END
}

fail() {
  printf 'install.sh: %s\n' "$1" >&2
  exit "${2:-1}"
}

has() {
  command -v "$1" >/dev/null 2>&1
}

read_options() {
  base_url='' version=latest host='' folder=''
  while [ $# -gt 0 ]; do
    flag=${1%%=*}
    case $flag in
      -h | --help) usage && exit ;;
      --repository | --base-url | --version | --host | --dir) ;;
      *) fail "unknown option \"$1\"; see --help" 4 ;;
    esac
    if [ "$flag" = "$1" ]; then
      [ $# -gt 1 ] || fail "$flag needs a value" 4
      shift
      value=$1
    else
      value=${1#*=}
    fi
    shift
    case $flag in
      --repository) repository=$value ;;
      --base-url) base_url=${value%/} ;;
      --version) version=${value#v} ;;
      --host) host=$value ;;
      --dir) folder=$value ;;
    esac
  done

  case $host in '' | deno | bun) ;; *) fail "the host is \"$host\"; it must be deno or bun" 4 ;; esac
  case $version in '' | *[!0-9A-Za-z.+-]*) fail "\"$version\" is not a version; give one such as 0.1.0, or latest" 4 ;; esac
  if [ -z "$base_url" ]; then
    case $repository in
      *[!0-9A-Za-z._/-]* | */*/*) fail "\"$repository\" is not OWNER/NAME" 4 ;;
      ?*/?*) base_url=https://github.com/$repository/releases ;;
      *) fail "say where the releases are, with --repository OWNER/NAME or --base-url URL" 4 ;;
    esac
  fi
  case $base_url in
    https://* | http://*) ;;
    *) fail "\"$base_url\" is not an address that starts with https:// or http://" 4 ;;
  esac
  [ -n "$folder" ] || [ -n "${HOME:-}" ] || fail "HOME is not set; name a folder with --dir" 4
  folder=${folder:-$HOME/.local/bin}
  case $folder in /* | [A-Za-z]:*) ;; *) folder=$PWD/$folder ;; esac
}

pick_system() {
  kernel=$(uname -s) machine=$(uname -m) program=runner
  case $kernel-$machine in
    Linux-x86_64 | Linux-amd64) system=linux-x64 ;;
    Linux-aarch64 | Linux-arm64) system=linux-arm64 ;;
    Darwin-x86_64) system=macos-x64 ;;
    Darwin-arm64) system=macos-arm64 ;;
    MINGW*-x86_64 | MSYS*-x86_64 | CYGWIN*-x86_64) system=windows-x64 program=runner.exe ;;
    *) fail "there is no build for $kernel on $machine" ;;
  esac
}

# download URL FILE
download() {
  if has curl; then
    # An address that is secure may not lead on to one that is not.
    case $1 in https:*) redirects='=https' ;; *) redirects='=http,https' ;; esac
    curl --fail --silent --show-error --location --proto-redir "$redirects" \
      --connect-timeout 30 --speed-limit 1 --speed-time 60 --output "$2" "$1"
  elif has wget; then
    wget -q --tries=1 -T 60 -O "$2" "$1"
  else
    fail "cannot download anything without curl or wget"
  fi || fail "cannot download $1"
}

# From standard input, since these tools mark the sum of a file that has an odd name.
sum_of_input() {
  if has sha256sum; then
    sha256sum
  elif has shasum; then
    shasum -a 256
  else
    fail "cannot verify the download without sha256sum or shasum"
  fi
}

# The sum that the release gives for a host's build, if it has that build.
listed_sum() {
  tr -d '\r' <"$draft/sums" | sed -n "s/^\([0-9a-f]\{64\}\) [ *]runner-$1-$system\.tar\.gz\$/\1/p"
}

# A release leaves out a build that failed its tests. The other host's takes its place, unless a host was asked for.
pick_archive() {
  chosen=${host:-deno}
  if [ "$chosen" = deno ]; then other=bun; else other=deno; fi
  if [ -z "$(listed_sum "$chosen")" ]; then
    missing="$release/SHA256SUMS lists no runner-$chosen-$system.tar.gz"
    [ -n "$(listed_sum "$other")" ] || fail "$missing"
    [ -z "$host" ] || fail "$missing; the release has a build for the host $other"
    printf 'This release has no %s build for %s, so the %s build is installed.\n' "$chosen" "$system" "$other"
    chosen=$other
  fi
  archive=runner-$chosen-$system.tar.gz
  wanted=$(listed_sum "$chosen")
}

main() {
  read_options "$@"
  pick_system
  if [ "$version" = latest ]; then release=$base_url/latest/download; else release=$base_url/download/v$version; fi

  [ ! -d "$folder/$program" ] || fail "$folder/$program is a folder; name another place with --dir"
  # The draft lies in the same folder, so that the last step is a rename.
  { mkdir -p "$folder" && draft=$(mktemp -d "$folder/.runner-install.XXXXXX"); } ||
    fail "cannot write to $folder; name another folder with --dir"
  trap 'rm -rf "$draft"' EXIT
  trap 'exit 2' HUP INT TERM

  download "$release/SHA256SUMS" "$draft/sums"
  pick_archive
  download "$release/$archive" "$draft/archive"
  found=$(sum_of_input <"$draft/archive")
  [ "${found%% *}" = "$wanted" ] ||
    fail "the SHA-256 sum of $archive is ${found%% *}, but the release says $wanted; nothing was installed"

  (cd "$draft" && tar -xzOf archive "$program") >"$draft/$program" || fail "cannot unpack $program from $archive"
  chmod 755 "$draft/$program"
  installed=$("$draft/$program" --version </dev/null) || fail "$archive does not run on this system; nothing was installed"
  mv -f "$draft/$program" "$folder/$program"

  printf 'Installed %s as %s\n' "$installed" "$folder/$program"
  case :$PATH: in *:"$folder":*) ;; *) printf 'That folder is not on your PATH yet.\n' ;; esac
}

{ main "$@"; }
