# Sourced by the release scripts: the systems for which each host is built.
# shellcheck shell=sh disable=SC2034
SYSTEMS="linux-x64 linux-arm64 macos-x64 macos-arm64 windows-x64"
