#!/usr/bin/env bash
# Runs a check in shards under GNU parallel, and merges them. If it is stopped, or a shard is
# killed, run it again: only what is missing is done. A run that was finished, or whose code or
# flags have changed since, is done afresh.
#
#   examples/shards.sh 256 shards optimized --op over-straight --opacity all --effort max --target best
set -euo pipefail
export count=$1 folder=$2 PIXORACLE=${PIXORACLE:-pixoracle} SHELL=$BASH
shift 2

# run_shard ARGUMENT... NUMBER. Status 1 is a verdict on the kernel, and no reason to run it again.
run_shard() {
  local number=${*: -1}
  "$PIXORACLE" check "${@:1:$#-1}" --shard "$number/$count" --threads 1 --out "$folder/$number" \
    >/dev/null || test $? = 1 || return
  touch "$folder/fresh"
}
export -f run_shard

run_missing() {
  seq "$count" | parallel --quote --joblog "$folder/joblog" --resume-failed run_shard "$@" {} ||
    exit 2
}

shards=()
for number in $(seq "$count"); do shards+=("$folder/$number/results.json"); done
mkdir -p "$folder"
rm -f "$folder/fresh"

if [[ -e $folder/joblog ]]; then
  run_missing "$@"
  # Old shards count only beside one of today's code, which merge compares them with.
  if [[ -e $folder/fresh ]]; then
    status=0
    "$PIXORACLE" merge "${shards[@]}" 2>"$folder/errors" || status=$?
    cat "$folder/errors" >&2
    grep -q 'not of one run' "$folder/errors" || exit "$status"
  fi
  echo "The shards in $folder are of an earlier run, so all are run again." >&2
  rm -f "$folder/joblog" "${shards[@]}"
fi
run_missing "$@"
"$PIXORACLE" merge "${shards[@]}"
