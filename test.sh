#!/bin/sh
# Runs go test, with any flags given, in every module of the repository.
# The linter does the vetting, which here would add two fifths to a first run.
cd "$(dirname "$0")" || exit
status=0
for mod in go.mod */go.mod; do
	go -C "$(dirname "$mod")" test -vet=off ./... "$@" || status=1
done
exit $status
