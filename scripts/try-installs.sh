#!/usr/bin/env bash
# Installs the toolkit outside the checkout, from a wheel and from its last commit by a git URL,
# and solves a fleet in traffic and a plain sample on two islands. Then adds the example plugins.
# Kernels are cached by their content, so these installs share them with the checkout.
# Usage: try-installs.sh BIN, the folder of an environment's python, pip and uv.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
bin=$(cd "$1" && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

uv() { "$bin/uv" --quiet "$@"; }
pip() { "$bin/pip" --python env/bin/python --quiet "$@"; }

solve_the_samples() {
    local day=$root/samples/day.csv
    local fleet=(--fleet "$root/samples/vans.csv" --speed 45 --traffic 07:30-09:30=1.4)
    env/bin/vrptw solve "$day" "${fleet[@]}" --islands 2 --set run.generations=3 --output plan.csv |
        grep "2 islands"
    env/bin/vrptw check "$day" plan.csv "${fleet[@]}"
    env/bin/vrptw solve "$root/samples/rc1-100.txt" --islands 2 --time-limit 4 --output plan.sol |
        grep "2 islands"
    env/bin/vrptw check "$root/samples/rc1-100.txt" plan.sol
    rm plan.csv plan.sol
}

echo "Installing a wheel"
uv build --wheel --python "$bin/python" --out-dir dist "$root"
uv venv --python "$bin/python" env
uv pip install --python env dist/*.whl
solve_the_samples

echo "Installing git+file://$root"
uv pip uninstall --python env vrptw-toolkit
pip install "git+file://$root"
solve_the_samples

echo "Installing the example plugins"
pip install "$root/plugins/example"
uv pip install --python env pytest
test "$(env/bin/vrptw plugins | grep -cE '^  (opposites|hand-over|gossip) ')" = 3
env/bin/pytest --quiet -p no:cacheprovider "$root/plugins/example"

# A third party's move is compiled once, and not on every run.
env/bin/vrptw solve "$root/samples/rc1-100.txt" --recipe "$root/plugins/example/recipe.toml" \
    --islands 2 --time-limit 4 2> progress.txt | grep "2 islands"
if grep Compiling progress.txt; then exit 1; fi
