#!/usr/bin/env bash
# Repeats the trials of docs/clusters.md. Usage: try-clusters.sh BIN, the folder that holds
# vrptw and the mpich wheel's mpiexec. The Open MPI trials need Debian's openmpi-bin. The
# two-host trial needs root and iproute2, and the Slurm trials also need slurm-wlm and
# libpmix-dev. A trial that cannot run is reported as skipped.
set -euo pipefail
bin=$(cd "$1" && pwd)
script=$(realpath "$0")
sample=$(dirname "$script")/../samples/rc1-100.txt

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

# One node of four CPUs, however many the machine has. Slurm listens on every interface and
# here trusts anyone, so it gets namespaces of its own: they have only the loopback, and no
# process outlives them.
start_slurm() {
    ip link set lo up
    ip address add 127.0.0.2/8 dev lo  # With 127.0.0.1 alone, the resolver may refuse IPv4.
    export SLURM_CONF=$work/slurm.conf
    mkdir state spool
    cat > "$SLURM_CONF" << EOF
ClusterName=trial
SlurmctldHost=$(hostname -s)(127.0.0.1)
SlurmUser=root
AuthType=auth/none
CredType=cred/none
StateSaveLocation=$work/state
SlurmdSpoolDir=$work/spool
SlurmctldPidFile=$work/slurmctld.pid
SlurmdPidFile=$work/slurmd.pid
ProctrackType=proctrack/linuxproc
SelectType=select/cons_tres
SlurmdParameters=config_overrides
NodeName=$(hostname -s) NodeAddr=127.0.0.1 CPUs=4
PartitionName=all Nodes=ALL Default=YES State=UP
EOF
    slurmctld -D > slurmctld.log 2>&1 &
    slurmd -D > slurmd.log 2>&1 &
    timeout 30 sh -c 'until sinfo --noheader --format %t | grep -q idle; do sleep 0.2; done'
}

# Runs a command as a batch script, and prints its output.
in_a_batch() {
    printf '#!/bin/bash\n%s\n' "${*@Q}" | sbatch --quiet --wait --ntasks 4 --output batch.log
    cat batch.log
}

# Types a command at the prompt of `srun --pty`.
at_a_prompt() {
    printf '%s; exit\n' "${*@Q}" | script -qec "srun -n 4 --mpi=pmi2 --pty bash --norc" /dev/null
}

slurm_trials() {
    start_slurm
    export -f in_a_batch at_a_prompt
    local batch=(bash -c 'in_a_batch "$@"' -) prompt=(bash -c 'at_a_prompt "$@"' -)
    local wheel=(srun -n 4 --mpi=pmi2) own=("${solve[@]}" --islands 4)
    same_routes "srun" "${wheel[@]}" "${solve[@]}"
    same_routes "srun in sbatch" "${batch[@]}" "${wheel[@]}" "${solve[@]}"
    same_routes "srun in salloc" salloc -Q -n 4 "${wheel[@]}" "${solve[@]}"
    same_routes "mpiexec in salloc" salloc -Q -n 4 "$bin/mpiexec" "${solve[@]}"
    same_routes "--islands in sbatch" "${batch[@]}" "${own[@]}"
    same_routes "--islands under srun -n 1, with PMI-2" srun -n 1 -c 4 --mpi=pmi2 "${own[@]}"
    same_routes "--islands under srun -n 1, with PMIx" srun -n 1 -c 4 --mpi=pmix "${own[@]}"
    same_routes "--islands by srun" \
        salloc -Q -n 4 env VRPTW_MPIEXEC=srun SLURM_MPI_TYPE=pmi2 "${own[@]}"
    same_routes "--islands at a prompt" "${prompt[@]}" "${own[@]}"
    same_routes "srun at a prompt" "${prompt[@]}" "${wheel[@]}" --overlap "${solve[@]}"
    refused "srun without PMI" srun -n 2 --mpi=none "${solve[@]}"
    refused "srun with PMIx and the wheel's library" srun -n 2 --mpi=pmix "${solve[@]}"
    if [ "$open_mpi" ]; then
        same_routes "srun with PMIx and Open MPI" \
            "${batch[@]}" "${library[@]}" srun --mpi=pmix "${solve[@]}"
        same_routes "--islands on Open MPI under srun -n 1" \
            "${library[@]}" VRPTW_MPIEXEC="$open_mpi" srun -n 1 -c 4 --mpi=pmix "${own[@]}"
    fi

    printf '%s\n' "instances = ['$sample']" "recipes = ['default']" \
        "set.run = {generations = 2, islands = 2}" > study.toml
    local bench=("$bin/vrptw" bench study.toml)
    timeout 300 srun -n 1 -c 2 --mpi=pmi2 "${bench[@]}" --results one &> /dev/null
    echo "ok: bench under srun -n 1"
    timeout 300 salloc -Q -n 2 "${bench[@]}" --launcher "srun --mpi=pmi2 -n" &> /dev/null
    echo "ok: bench with srun as its launcher"

    srun -n 2 --mpi=pmi2 --job-name long "$bin/vrptw" solve "$sample" --time-limit 5m \
        --checkpoint run.ckpt --output long.sol &> long.log &
    timeout 300 sh -c 'until [ -e long.sol ]; do sleep 0.2; done'
    scancel --name long
    wait $! || grep -q "interrupted by SIGTERM" long.log
    timeout 300 "${wheel[@]}" "$bin/vrptw" resume run.ckpt --time-limit 2 2>&1 |
        grep "4 islands" > /dev/null
    echo "ok: scancel, then resume"
}

open_mpi=$(command -v mpiexec.openmpi || true)
library=(env MPI4PY_LIBMPI=libmpi.so.40)
export OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1
export OMPI_MCA_btl=self,vader OMPI_MCA_oob_tcp_if_include=lo

# The last trial starts this script again, as the first process of its namespaces.
if [ "${2:-}" ] && [ $$ = 1 ]; then
    work=$2
    slurm_trials
    exit
fi

work=$(mktemp -d)
hosts=("vrptw-$$-a" "vrptw-$$-b")
trap 'rm -rf "$work"; for host in "${hosts[@]}"; do ip netns delete "$host" 2> /dev/null || true; done' EXIT
cd "$work"

"${solve[@]}" --islands 4 --output reference.sol > /dev/null
same_routes "the wheel's mpiexec" "$bin/mpiexec" -n 4 "${solve[@]}"
timeout 300 "$bin/mpiexec" -n 16 "${solve[@]}" | grep "16 islands" > /dev/null
echo "ok: 16 ranks"

if [ "$open_mpi" ]; then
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

isolated=(unshare --net --pid --fork --kill-child --mount-proc)
if command -v slurmd > /dev/null && "${isolated[@]}" true 2> /dev/null; then
    "${isolated[@]}" bash "$script" "$bin" "$work"
else
    echo "skipped: Slurm"
fi
