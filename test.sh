#!/bin/sh
# Runs go test, with any flags given, in every module of the repository.
cd "$(dirname "$0")" || exit
status=0
for mod in go.mod */go.mod; do
	go -C "$(dirname "$mod")" test ./... "$@" || status=1
done
exit $status
