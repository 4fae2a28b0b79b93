#!/bin/sh
# Starts or stops a one-node Slurm on loopback, for the tests of `quasisep run --slurm`.
# Needs Debian or Ubuntu, and root or sudo.
set -eu

state=/run/quasisep-slurm
conf=/etc/slurm/slurm.conf # where sbatch and squeue look
mark='# Written by quasisep/.ci/slurm.sh, which removes it again.'
PATH=$PATH:/usr/sbin

[ "$(id -u)" = 0 ] || exec sudo "$0" "$@"

ours() { [ -f $conf ] && [ "$(head -n 1 $conf)" = "$mark" ]; }

install_packages() {
	for program in slurmctld slurmd sbatch munged; do
		command -v $program >/dev/null || "$(dirname "$0")/packages.sh" slurmctld slurmd slurm-client munge
	done
}

write_conf() {
	mkdir -p "$(dirname $conf)"
	cat >$conf <<EOF
$mark
ClusterName=quasisep
SlurmctldHost=localhost(127.0.0.1)
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmUser=root
AuthType=auth/munge
AuthInfo=socket=$state/munge.socket
ProctrackType=proctrack/pgid
TaskPlugin=task/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=batch_sched_delay=0,sched_interval=1
SlurmdParameters=config_overrides
ReturnToService=2
StateSaveLocation=$state/controller
SlurmdSpoolDir=/var/spool/quasisep-slurm
SlurmctldPidFile=$state/slurmctld.pid
SlurmdPidFile=$state/slurmd.pid
SlurmctldLogFile=$state/slurmctld.log
SlurmdLogFile=$state/slurmd.log
NodeName=localhost NodeAddr=127.0.0.1 CPUs=$(nproc) RealMemory=4000
PartitionName=debug Nodes=localhost Default=YES State=UP MaxTime=1-0
PartitionName=hidden Nodes=localhost Hidden=YES State=UP
EOF
}

# The daemons listen on the address of the host's name, so each is given the name localhost.
on_loopback() { unshare --uts sh -c 'hostname localhost && exec "$@"' sh "$@"; }

start() {
	install_packages
	if [ -f $conf ] && ! ours; then
		echo "slurm.sh: $conf belongs to another Slurm, which is left alone" >&2
		sinfo >/dev/null
		return
	fi
	stop
	mkdir -p $state/controller /var/spool/quasisep-slurm
	write_conf
	(umask 077 && head -c 128 /dev/urandom >$state/munge.key)
	munged --key-file=$state/munge.key --socket=$state/munge.socket --pid-file=$state/munged.pid \
		--log-file=$state/munged.log --seed-file=$state/munged.seed
	on_loopback slurmctld
	on_loopback slurmd
	for _ in $(seq 60); do
		[ "$(sinfo --noheader --format=%T 2>/dev/null)" = idle ] && return
		sleep 0.5
	done
	echo "slurm.sh: the node did not come up" >&2
	tail -n 20 $state/*.log >&2
	stop
	return 1
}

# running NAME PID: whether the process is alive, and the daemon that the pid file promised.
running() { grep -qs "^$2 ($1) [^Z]" "/proc/$2/stat"; }

stop() {
	for daemon in slurmd slurmctld munged; do
		pid=$(cat $state/$daemon.pid 2>/dev/null) || continue
		running $daemon "$pid" || continue
		kill "$pid"
		for _ in $(seq 100); do
			running $daemon "$pid" || break
			sleep 0.1
		done
		if running $daemon "$pid"; then kill -9 "$pid"; fi
	done
	if ours; then rm $conf; fi
	rm -rf $state /var/spool/quasisep-slurm
}

case ${1-} in
start) start ;;
stop) stop ;;
*)
	echo "usage: $0 start|stop" >&2
	exit 2
	;;
esac
