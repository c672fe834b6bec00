#!/bin/sh
# Runs go test, with any flags given, in every module of the repository.
cd "$(dirname "$0")" || exit
status=0
for mod in go.mod */go.mod; do
	[ -f "$mod" ] || continue
	# The longest package starts first, or it would run last with a core idle.
	longest=
	[ "$mod" = go.mod ] && longest=./logic
	go -C "$(dirname "$mod")" test $longest ./... "$@" || status=1
done
exit $status
