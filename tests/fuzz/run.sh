#!/bin/sh
# Usage: run.sh FUZZER NAME SECONDS [RUNS]   With RUNS it is a short, seeded run from the seed files alone.
set -eu
fuzzer=$1
name=$2
corpus=$fuzzer.corpus
limit=-max_total_time=$3
if [ -n "${4:-}" ]; then
    corpus=$fuzzer.seeded
    limit="-runs=$4 -seed=1"
    rm -rf "$corpus"
fi
mkdir -p "$corpus"
case $name in
theme) cp themes/*.json "$corpus" ;;
lesson) cp docs/lessons/*.json tests/formats/lesson-*.json "$corpus" ;;
agent | workspace) cp tests/formats/"$name"-*.json "$corpus" ;;
*) cp tests/fuzz/seeds/"$name"-* "$corpus" ;;
esac
# shellcheck disable=SC2086
if "$fuzzer" $limit -max_len=8192 -timeout=20 -dict=tests/fuzz/words.dict -artifact_prefix="$fuzzer." "$corpus" > "$fuzzer.log" 2>&1; then
    echo "fuzz $name: $(grep '^Done' "$fuzzer.log")"
else
    tail -n 60 "$fuzzer.log"
    exit 1
fi
