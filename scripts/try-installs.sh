#!/usr/bin/env bash
# Installs the toolkit outside the checkout, from a wheel and from its last commit by a
# git URL, and solves the sample on two islands with each.
# Usage: try-installs.sh PYTHON, where PYTHON has the `build` package.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

"$1" -m build --wheel --outdir "$work" "$root" > "$work/build.log"
"$1" -m venv "$work/env"
cd "$work"
export VRPTW_CACHE_DIR=$work/cache

for source in "$work"/*.whl "git+file://$root"; do
    echo "Installing $source"
    env/bin/pip install --quiet "$source"
    env/bin/vrptw solve "$root/samples/rc1-100.txt" --islands 2 --time-limit 4 --output plan.sol |
        grep "2 islands"
    env/bin/vrptw check "$root/samples/rc1-100.txt" plan.sol
    rm plan.sol
    env/bin/pip uninstall --quiet --yes vrptw-toolkit
done
