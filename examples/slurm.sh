#!/bin/sh
# Splits one run over a Slurm job array, and merges the parts once all have finished.
#   sh slurm.sh 20 sizes.csv sir.epi --method gillespie --runs 1000000 --seed 1 --table final
# SBATCH_PARTITION, SBATCH_ACCOUNT and SBATCH_TIMELIMIT choose where and how long. The nodes must share this folder.
set -eu
[ $# -ge 3 ] || { echo "usage: sh slurm.sh SHARDS OUT MODEL [flags of epilang run]" >&2; exit 2; }
export EPI_SHARDS="$1" EPI_OUT="$2"
shift 2
mkdir "$EPI_OUT.parts"

array=$(sbatch --parsable --job-name=epilang --array="1-$EPI_SHARDS" --output="$EPI_OUT.parts/%a.log" /dev/stdin "$@" <<'JOB'
#!/bin/sh
exec epilang run "$@" --threads "${SLURM_CPUS_PER_TASK:-1}" --shard "$SLURM_ARRAY_TASK_ID/$EPI_SHARDS" \
    --out "$EPI_OUT.parts/$SLURM_ARRAY_TASK_ID.${EPI_OUT##*.}"
JOB
)

# After any ending, so that merge.log names a part that failed.
sbatch --job-name=epilang-merge --dependency="afterany:${array%%;*}" --output="$EPI_OUT.parts/merge.log" <<'JOB'
#!/bin/sh
exec epilang merge "$EPI_OUT.parts"/*."${EPI_OUT##*.}" --out "$EPI_OUT"
JOB
