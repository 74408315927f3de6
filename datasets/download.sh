#!/bin/sh
# Usage: download.sh [FOLDER]   Fetches the two ABB histories, by default into datasets/public, and checks them.
# RETECS_MIRROR names another address to fetch from, such as file:///some/folder.
set -eu
mirror=${RETECS_MIRROR:-https://raw.githubusercontent.com/mregorova/RETECS/9980ab6035f7a961c56e3b33e202bf2c18d15e6f/DATA}
folder=${1:-$(dirname "$0")/public}
mkdir -p "$folder"

hash_of() {
    if command -v sha256sum >/dev/null; then sha256sum; else shasum -a 256; fi < "$1" | cut -d' ' -f1
}

fetch() {
    target=$folder/$1
    if [ -f "$target" ] && [ "$(hash_of "$target")" = "$2" ]; then
        echo "$target is up to date"
        return
    fi
    trap 'rm -f "$target.part"' EXIT
    if command -v curl >/dev/null; then curl -fsSL -o "$target.part" "$mirror/$1"; else wget -q -O "$target.part" "$mirror/$1"; fi
    if [ "$(hash_of "$target.part")" != "$2" ]; then
        echo "$1: the SHA-256 of the download is not $2" >&2
        exit 1
    fi
    mv "$target.part" "$target"
    echo "$target"
}

fetch paintcontrol.csv 7b2aa489f944177b8d0ac3c461dfa10846fad5465d66e1ffa0ab3c9fd88157b0
fetch iofrol.csv 70e18e1525445f2b1193a9e2ec793365c13e61e7e44a67ce54d8fa03ea3d7022
