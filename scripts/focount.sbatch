#!/usr/bin/env bash
#SBATCH --job-name=focount
#SBATCH --nodes=1
#SBATCH --ntasks=1
#
# Runs a focount command as a Slurm job array, and merges it in a dependent job.
#
#   ./focount.sbatch SHARDS DIRECTORY COMMAND [ARGUMENT...]
#   ./focount.sbatch 64 run1 count --by-size -k 6 roads.gr
#
# The answer goes to DIRECTORY/result. If a task dies there is none, and
# DIRECTORY/logs/merge.log names the lost shards: run the same line again, and
# only those are counted. It prints the ids of the array and of the merge.
#
# FOCOUNT is the binary, focount by default. Ask for time, memory or a partition
# with #SBATCH lines above, or with Slurm's SBATCH_* variables.
set -euo pipefail

if [ $# -lt 3 ] || ! [[ $1 =~ ^[1-9][0-9]*$ ]]; then
	echo "usage: $0 SHARDS DIRECTORY COMMAND [ARGUMENT...]" >&2
	exit 2
fi
shards=$1 directory=$2 focount=${FOCOUNT:-focount}

case ${FOCOUNT_ROLE:-submit} in
submit)
	mkdir -p "$directory/parts" "$directory/logs"
	rm -f "$directory/result"
	array=$(sbatch --parsable --export=ALL,FOCOUNT_ROLE=shard --array="0-$((shards - 1))" \
		--output="$directory/logs/shard-%a.log" "$0" "$@")
	# The merge also runs after a failure, to say what is missing.
	merge=$(sbatch --parsable --export=ALL,FOCOUNT_ROLE=merge --dependency="afterany:${array%%;*}" \
		--output="$directory/logs/merge.log" "$0" "$@")
	echo "${array%%;*} ${merge%%;*}"
	;;
shard)
	exec "$focount" "$3" --shard "$SLURM_ARRAY_TASK_ID/$shards" --threads "${SLURM_CPUS_PER_TASK:-1}" \
		--output "$directory/parts/$SLURM_ARRAY_TASK_ID" "${@:4}"
	;;
merge)
	exec "$focount" merge --output "$directory/result" "$directory/parts"
	;;
esac
