#!/usr/bin/env bash
# Installs the toolkit outside the checkout, from a wheel and from its last commit by a
# git URL, and solves the sample on two islands with each. Then adds the example plugins.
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
    env/bin/pip uninstall --quiet --yes vrptw-toolkit 2> /dev/null
    env/bin/pip install --quiet "$source"
    env/bin/vrptw solve "$root/samples/rc1-100.txt" --islands 2 --time-limit 4 --output plan.sol |
        grep "2 islands"
    env/bin/vrptw check "$root/samples/rc1-100.txt" plan.sol
    rm plan.sol
done

echo "Installing the example plugins"
env/bin/pip install --quiet "$root/plugins/example" pytest
test "$(env/bin/vrptw plugins | grep -cE '^  (opposites|hand-over|gossip) ')" = 3
env/bin/pytest --quiet -p no:cacheprovider "$root/plugins/example"

# A third party's move is compiled once, and not on every run.
env/bin/vrptw solve "$root/samples/rc1-100.txt" --recipe "$root/plugins/example/recipe.toml" \
    --islands 2 --time-limit 4 2> progress.txt | grep "2 islands"
if grep Compiling progress.txt; then exit 1; fi
