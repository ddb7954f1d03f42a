// Package slurm writes the batch script that spreads a study, or a calibration, over a Slurm
// job array. It only makes text: it runs no Slurm command and touches no file.
//
// An array's highest index is one below MaxArraySize, so a default cluster takes up to 1,000 tasks. A larger ensemble needs no more: each task then
// does several runs. Tasks beyond the number of runs are cut.
//
// An option given with --sbatch replaces the script's own line for the same setting: --mem-per-cpu replaces the estimate of memory, and --no-requeue
// replaces --requeue. If it overrides another flag that you gave, there is a warning. --array, --wrap, and two ways of asking for memory at once are
// refused.
//
// sbatch --array=7,12 job.sh repeats only those tasks, and the last job then does any run that is still missing. sh job.sh passes its options on to
// sbatch, and sh job.sh finish does the last job's work on the spot.
//
// Paths may hold spaces, quotes, % and line breaks. Slurm cannot write a log in a folder whose path has a backslash or a line break. There the script
// opens the log itself, and Slurm's own messages, such as that of a time limit, are missing from it.
//
// make test-slurm starts a private one-node Slurm on loopback, and stops it afterwards. It compares a study and a calibration with local ones,
// submits again after a killed task, and requeues a running one. It needs Debian's slurmctld, slurmd, slurm-client and munge, and a host name that
// stands for a loopback address. It was last run with Slurm 22.05, as root.
package slurm
