#!/bin/sh
# Runs go test, with any flags given, in every module of the repository.
cd "$(dirname "$0")" || exit
. .ci/goenv

# What the modules share is built first, or each would build it. An error here
# comes again below.
go test -vet=off -exec true ./internal/cli "$@" >/dev/null 2>&1

# The modules run side by side, as the cluster's tests mostly wait. The linter
# in .ci/run does the vetting.
for mod in go.mod */go.mod; do dirname "$mod"; done |
	xargs -P 3 -I MODULE_DIR go -C MODULE_DIR test -vet=off ./... "$@"
