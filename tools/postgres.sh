# shellcheck shell=bash
# Starts a throwaway PostgreSQL server on loopback for the tests, and stops it on exit.

# PostgreSQL refuses to run as root.
as_server_owner() {
  if [ "$(id -u)" = 0 ]; then (cd / && runuser -u postgres -- "$@"); else "$@"; fi
}

stop_postgres() {
  as_server_owner "$(postgres_bin)/pg_ctl" -D "$postgres_home/data" -m immediate stop >/dev/null || true
  rm -rf "$postgres_home"
}

start_postgres() {
  postgres_home=$(mktemp -d /tmp/designate-postgres.XXXXXX)
  trap stop_postgres EXIT
  DESIGNATE_TEST_PGPASSWORD=$(od -An -N12 -tx1 /dev/urandom | tr -d ' \n')
  echo "$DESIGNATE_TEST_PGPASSWORD" >"$postgres_home/password"
  [ "$(id -u)" != 0 ] || chown -R postgres "$postgres_home"
  as_server_owner "$(postgres_bin)/initdb" -D "$postgres_home/data" -U designate -E UTF8 --locale=C \
    --auth=scram-sha-256 --pwfile="$postgres_home/password" --no-sync >/dev/null
  for DESIGNATE_TEST_PGPORT in {54320..54329}; do
    if as_server_owner "$(postgres_bin)/pg_ctl" -D "$postgres_home/data" -l "$postgres_home/log" -w \
      -o "-h 127.0.0.1 -p $DESIGNATE_TEST_PGPORT -k $postgres_home -F -c jit=off" start >/dev/null; then
      export DESIGNATE_TEST_PGPORT DESIGNATE_TEST_PGPASSWORD
      return
    fi
  done
  cat "$postgres_home/log" >&2
  return 1
}
