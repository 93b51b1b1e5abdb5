#!/usr/bin/env bash
# Tests the arm64 kernels bit for bit, and takes the arm64 command from a dataset to a
# verified answer. On any other CPU they run under qemu-user, which says nothing of speed.
#
# With the argument "kernels" it leaves out the command, which takes minutes to build on
# a cold cache.
set -euo pipefail
cd "$(dirname "$0")/.."
runner="env"
if [[ $(go env GOHOSTARCH) != arm64 ]]; then
	runner=qemu-aarch64
	if ! command -v "$runner" >/dev/null; then
		echo "test-arm64 needs $runner, from Debian's package qemu-user" >&2
		exit 2
	fi
fi

GOARCH=arm64 go test -exec "$runner" ./internal/networks/kernel
[[ ${1:-} != kernels ]] || exit 0

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
GOARCH=arm64 go build -ldflags='-s -w' -o "$work/arm64" ./cmd/jld
go build -ldflags='-s -w' -o "$work/host" ./cmd/jld
cp examples/brake-by-wire.json "$work"
cd "$work"

"$runner" ./arm64 dataset --out records.parquet --records 24 >/dev/null
for kernel in neon portable; do
	JLD_KERNEL=$kernel "$runner" ./arm64 train --data records.parquet --out $kernel.safetensors --epochs 1 --position-epochs 1 >/dev/null
done
cmp neon.safetensors portable.safetensors
"$runner" ./arm64 synth brake-by-wire.json --model neon.safetensors -o solved.json | tail -n 1
"$runner" ./arm64 schedule solved.json -o table.json
./host schedule solved.json | cmp - table.json
