#!/usr/bin/env bash
# Holds the command and the public packages to what the last release promised.
set -euo pipefail
cd "$(dirname "$0")/.."
release=9bdef46
apidiff_version=v0.0.0-20261211212107-2c960c75c82f

go test ./cmd/jld -run '^TestReleased'

if ! git cat-file -e "$release^{commit}" 2>/dev/null; then
	echo "compat: SKIPPED the public packages: this copy lacks the released commit $release." >&2
	echo "compat: run 'git fetch --unshallow' in a shallow clone, or clone the repository." >&2
	exit 0
fi

tools=$PWD/bin/tools/$apidiff_version
test -x "$tools/apidiff" || GOBIN=$tools go install "golang.org/x/exp/cmd/apidiff@$apidiff_version"

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
module=$(go list -m)
git archive "$release" | tar -x -C "$work"
(cd "$work" && "$tools/apidiff" -m -w released.api "$module")

# apidiff succeeds whatever it finds, and names each internal package that it passes over.
breaks=$("$tools/apidiff" -m -incompatible "$work/released.api" "$module" 2> >(grep -v '^Ignoring internal' >&2))
if [[ -n $breaks ]]; then
	printf 'compat: these changes break programs written for %s:\n%s\n' "$release" "$breaks" >&2
	exit 1
fi
echo "compat: the public packages are compatible with $release"
