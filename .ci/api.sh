#!/usr/bin/env bash
# Fails if the Go API has changed in a way that would break a program written against a release.
# It needs the repository's history.
set -euo pipefail
cd "$(dirname "$0")/.."

releases=(678d297)

module=$(go list -m)
apidiff=$(go tool -n apidiff)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

for release in "${releases[@]}"; do
	mkdir "$scratch/$release"
	git archive "$release" | tar -x -C "$scratch/$release"
	(cd "$scratch/$release" && "$apidiff" -m -w "$scratch/$release.api" "$module")
	# apidiff exits 0 whatever it finds, so its report decides.
	breaks=$("$apidiff" -m -incompatible "$scratch/$release.api" "$module" 2>"$scratch/log") || { cat "$scratch/log" >&2; exit 1; }
	if [[ -n $breaks ]]; then
		printf 'These changes would break programs written against release %s:\n%s\n' "$release" "$breaks" >&2
		exit 1
	fi
	echo "the API of release $release is kept"
done
