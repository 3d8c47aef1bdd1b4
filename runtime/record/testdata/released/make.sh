#!/usr/bin/env bash
# Records the projects in this folder: ./make.sh RELEASED_TAKT NAME... See README.md.
set -euo pipefail
takt=$(realpath "$1")
shift
cd "$(dirname "$0")"
here=$PWD
work=$(mktemp -d)

edit() {
  sleep "$1"
  sed -i "$3" "$2"
  "$takt" reload
}

operate_reloads() {
  "$takt" set mem.start true
  edit 15 machine.lua 's/target, obsolete = 40/target, obsolete = 55/; s/ton(0.6)/ton(0.8)/'
  edit 10 machine.lua 's/n = n + 1; return n/n = n + 2; return n/; s/speed = 5,/added = 9, speed = 4,/'
  edit 10 blocks.lua 's/kp = 0.8/kp = 0.5/; s/ramp(4)/ramp(6)/'
  edit 10 machine.lua 's/mem.step = fill()/mem.step = fill() + 1/' || true # its trial fails
  edit 2 machine.lua 's/fill() + 1/fill()/; s/obsolete/renamed/g; s/- self.born/- self.born + 1/'
  edit 20 lib/tally.lua 's/total = total + n/total = total + n * 2/'
  edit 10 takt.yaml 's/^memory:/memory:\n  extra: {type: int, initial: 4}/'
  edit 5 machine.lua 's/holding/dwelling/g; s/math.random(100)/math.random(100), mem.extra/'
  "$takt" stop
  sleep 2
  "$takt" start
  sleep 10
  "$takt" reset blocks --cold
  edit 25 machine.lua 's/dwell = 1, spare = 0/dwell = 2, spare = 1/'
}

record() {
  cp -r "$1" "$work/$1"
  cd "$work/$1"
  "$takt" run --cycles 650 --listen 127.0.0.1:0 --record "$here/$1.takt" >"$work/$1.log" 2>&1 &
  sleep 3
  case $1 in
  reloads) operate_reloads >"$work/$1.operator.log" 2>&1 ;;
  budget | corrections | memory | overflow) while "$takt" reset >/dev/null 2>&1; do sleep 1; done ;;
  esac
  wait
}

for name in "$@"; do
  record "$name" &
done
wait
echo "The logs are in $work."
