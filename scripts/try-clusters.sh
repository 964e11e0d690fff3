#!/usr/bin/env bash
# Repeats the trials of docs/clusters.md. Usage: try-clusters.sh BIN, the folder that holds
# vrptw and the mpich wheel's mpiexec. The Open MPI trials need Debian's openmpi-bin, and
# the two-host trial needs root and iproute2. A trial that cannot run is reported as skipped.
set -euo pipefail
bin=$(cd "$1" && pwd)
sample=$(cd "$(dirname "$0")/.." && pwd)/samples/rc1-100.txt
work=$(mktemp -d)
hosts=("vrptw-$$-a" "vrptw-$$-b")
trap 'rm -rf "$work"; for host in "${hosts[@]}"; do ip netns delete "$host" 2> /dev/null || true; done' EXIT
cd "$work"

# A repeatable run, so that every trial on four ranks must give the very same routes.
solve=("$bin/vrptw" solve "$sample" --recipe pma --quiet --set run.generations=6
    --set island.algorithm.population=10 --set migration.name=ks --set migration.interval=2
    --set migration.synchronous=true)

same_routes() {
    local title=$1
    shift
    timeout 300 "$@" --output trial.sol | grep "4 islands" > /dev/null
    cmp reference.sol trial.sol
    rm trial.sol
    echo "ok: $title"
}

refused() {
    local title=$1 status=0
    shift
    timeout 120 "$@" > refusal.txt 2>&1 || status=$?
    [ "$status" = 2 ] && grep -q MPI4PY_LIBMPI refusal.txt || { cat refusal.txt; exit 1; }
    echo "ok: $title is refused"
}

"${solve[@]}" --islands 4 --output reference.sol > /dev/null
same_routes "the wheel's mpiexec" "$bin/mpiexec" -n 4 "${solve[@]}"
timeout 300 "$bin/mpiexec" -n 16 "${solve[@]}" | grep "16 islands" > /dev/null
echo "ok: 16 ranks"

if open_mpi=$(command -v mpiexec.openmpi); then
    export OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1
    export OMPI_MCA_btl=self,vader OMPI_MCA_oob_tcp_if_include=lo
    library=(env MPI4PY_LIBMPI=libmpi.so.40)
    launch=("$open_mpi" --oversubscribe -n 4)
    same_routes "Open MPI's mpiexec" "${library[@]}" "${launch[@]}" "${solve[@]}"
    same_routes "--islands on Open MPI" "${library[@]}" VRPTW_MPIEXEC="$open_mpi" "${solve[@]}" --islands 4
    refused "Open MPI's mpiexec with the wheel's library" "${launch[@]}" "${solve[@]}"
    refused "the wheel's mpiexec with Open MPI's library" "${library[@]}" "$bin/mpiexec" -n 2 "${solve[@]}"
else
    echo "skipped: Open MPI"
fi

if ip netns add "${hosts[0]}" 2> /dev/null && ip netns add "${hosts[1]}"; then
    ip link add cable netns "${hosts[0]}" type veth peer name cable netns "${hosts[1]}"
    for index in 0 1; do
        ip -n "${hosts[index]}" address add "10.77.0.$((index + 1))/24" dev cable
        ip -n "${hosts[index]}" link set cable up
        ip -n "${hosts[index]}" link set lo up
    done
    # Stands in for ssh: runs the command in the namespace that has the address.
    cat > enter << EOF
#!/usr/bin/env bash
while [[ \$1 == -* ]]; do shift; done
[ "\$1" = 10.77.0.1 ] && host=${hosts[0]} || host=${hosts[1]}
shift
exec ip netns exec "\$host" sh -c "\$*"
EOF
    chmod +x enter
    # Both hosts share a kernel, so shared memory is turned off to force the network.
    same_routes "two hosts" ip netns exec "${hosts[0]}" \
        env MPIR_CVAR_NOLOCAL=1 FI_PROVIDER=tcp FI_TCP_IFACE=cable UCX_TLS=tcp UCX_NET_DEVICES=cable \
        "$bin/mpiexec" -launcher ssh -launcher-exec "$work/enter" -iface cable \
        -hosts 10.77.0.1:2,10.77.0.2:2 -n 4 "${solve[@]}"
    echo "    $(ip netns exec "${hosts[1]}" cat /sys/class/net/cable/statistics/rx_bytes) bytes reached the second host"
else
    echo "skipped: two hosts"
fi
