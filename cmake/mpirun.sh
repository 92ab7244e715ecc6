#!/usr/bin/env bash
# mpirun.sh LAUNCHER COUNT PROGRAM [options]
# Starts COUNT ranks on this machine, however few cores it has. Each rank may use all cores for its threads.
set -euo pipefail
launcher=$1 ranks=$2
shift 2
case $("$launcher" --version 2>&1 || true) in
  *'Open MPI'* | *OpenRTE*) # Versions 4 and 5.
    flags=(--host "localhost:$ranks" --bind-to none)
    ((EUID != 0)) || flags+=(--allow-run-as-root)
    ;;
  *HYDRA*) flags=(-launcher fork -hosts localhost -bind-to none) ;; # MPICH and its relatives.
  *) flags=() ;;
esac
# Open MPI puts its own folder first in the ranks' PATH, which would hide the user's make and compiler.
exec "$launcher" -n "$ranks" ${flags[@]+"${flags[@]}"} env "PATH=$PATH" "$@"
