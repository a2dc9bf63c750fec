#!/usr/bin/env bash
# Runs the demo through a one-node SLURM on loopback, and compares its tables with a local run's.
#
#   sudo tools/slurm_demo.sh SCRATCH [FINISHED_LOCAL_DEMO]
#
# Needs root, Debian's slurm-wlm and munge, and `pepcharge` with the slurm extra on PATH.
set -euo pipefail
mkdir -p "$1"/{state,spool,bin}
scratch=$(realpath "$1")
local_demo=$(realpath -m "${2:-$scratch/local}")
node=$(hostname -s)
export SLURM_CONF=$scratch/slurm.conf

cat >"$SLURM_CONF" <<CONF
ClusterName=pepcharge
SlurmctldHost=$node(127.0.0.1)
SlurmctldPort=16817
SlurmdPort=16818
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmUser=root
AuthType=auth/munge
AuthInfo=socket=$scratch/munge.socket
StateSaveLocation=$scratch/state
SlurmdSpoolDir=$scratch/spool
SlurmctldPidFile=$scratch/slurmctld.pid
SlurmdPidFile=$scratch/slurmd.pid
SlurmctldLogFile=$scratch/slurmctld.log
SlurmdLogFile=$scratch/slurmd.log
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU_Memory
SlurmdParameters=config_overrides
MinJobAge=43200
NodeName=$node NodeAddr=127.0.0.1 CPUs=$(nproc) RealMemory=$(awk '/MemTotal/ {print int($2 / 1024)}' /proc/meminfo)
PartitionName=main Nodes=$node Default=YES State=UP
CONF
echo CgroupPlugin=cgroup/v1 >"$scratch/cgroup.conf"
# Snakemake clears SLURM_CONF before it calls srun, which would then look for a cluster in DNS.
printf '#!/usr/bin/env bash\nSLURM_CONF=%q exec %q "$@"\n' "$SLURM_CONF" "$(command -v srun)" >"$scratch/bin/srun"
chmod +x "$scratch/bin/srun"
export PATH=$scratch/bin:$PATH

trap 'scancel --me 2>/dev/null; kill $(jobs -p) 2>/dev/null' EXIT
(umask 077 && head -c 1024 /dev/urandom >"$scratch/munge.key")
munged --foreground --force --key-file "$scratch/munge.key" --socket "$scratch/munge.socket" \
    --pid-file "$scratch/munged.pid" --seed-file "$scratch/munge.seed" 2>"$scratch/munged.log" &
sleep 1
slurmctld -D -c 2>/dev/null &
slurmd -D -N "$node" 2>/dev/null &
for _ in $(seq 30); do
    sinfo -h -o %t 2>/dev/null | grep -qx idle && break
    sleep 1
done
sinfo

if [ ! -d "$local_demo/results" ]; then
    pepcharge init "$local_demo"
    (cd "$local_demo" && pepcharge run --quiet)
fi
[ -d "$scratch/cluster/config" ] || pepcharge init "$scratch/cluster"
# This SLURM keeps no accounts, and has only this machine's cores to give a group of jobs.
(cd "$scratch/cluster" && pepcharge run --profile slurm \
    --default-resources slurm_partition=main \
    --cores "$(nproc)" --slurm-no-account \
    --slurm-status-command squeue --slurm-init-seconds-before-status-checks 5)

diff -r "$local_demo/results/tables" "$scratch/cluster/results/tables"
if squeue -h -t all -o %l | grep -q UNLIMITED; then
    echo "Some jobs asked for no run time." >&2
    exit 1
fi
echo "$(squeue -h -t all | wc -l) SLURM jobs gave the same tables as the local run."
