#!/bin/sh
# Runs an experiment as a Slurm array, one shard a job. Submitting it again resumes.
#
#     sbatch --array=1-32 experiments/slurm.sh 32 ipc.toml [flags of cliqueplan bench]
#
# Options of sbatch override those below. The memory is the default limit of a run, and 1 GiB for
# checking its answer. A job that is requeued would overwrite its log, were it not for `append`.
#SBATCH --job-name=cliqueplan
#SBATCH --cpus-per-task=2
#SBATCH --mem=5G
#SBATCH --open-mode=append
set -eu

# The number of shards is not taken from the array, so that a part of it can be submitted again.
if [ $# -lt 2 ] || [ -z "${SLURM_ARRAY_TASK_ID:-}" ]; then
    echo "usage: sbatch --array=1-SHARDS slurm.sh SHARDS EXPERIMENT [FLAGS]" >&2
    exit 2
fi
shards=$1
shift

# nproc would give these variables in place of the CPUs.
usable=$(env -u OMP_NUM_THREADS -u OMP_THREAD_LIMIT nproc)
if [ "$usable" -gt "${SLURM_CPUS_ON_NODE:-$usable}" ]; then
    echo "warning: the job has $SLURM_CPUS_ON_NODE CPUs, but is not bound to them:" \
        "a solver without --threads may use $usable" >&2
fi

exec "${CLIQUEPLAN:-cliqueplan}" bench "$@" --shard "$SLURM_ARRAY_TASK_ID/$shards" --verbose
