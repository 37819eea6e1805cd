# shellcheck shell=bash
# Databases for the tests: throwaway servers on loopback, which stop on exit. The tests find each by
# its DESIGNATE_TEST_ variables.

random_password() {
  od -An -N12 -tx1 /dev/urandom | tr -d ' \n'
}

# PostgreSQL refuses to run as root.
as_server_owner() {
  if [ "$(id -u)" = 0 ]; then (cd / && runuser -u postgres -- "$@"); else "$@"; fi
}

stop_postgres() {
  [ -n "${postgres_home:-}" ] || return 0
  as_server_owner "$(postgres_bin)/pg_ctl" -D "$postgres_home/data" -m immediate stop >/dev/null || true
  rm -rf "$postgres_home"
}

start_postgres() {
  postgres_home=$(mktemp -d /tmp/designate-postgres.XXXXXX)
  DESIGNATE_TEST_PGPASSWORD=$(random_password)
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

stop_mariadb() {
  [ -n "${mariadb_home:-}" ] || return 0
  if [ -n "${mariadb_pid:-}" ] && kill "$mariadb_pid" 2>/dev/null; then wait "$mariadb_pid" || true; fi
  rm -rf "$mariadb_home"
}

start_mariadb() {
  mariadb_home=$(mktemp -d /tmp/designate-mariadb.XXXXXX)
  DESIGNATE_TEST_MARIADB_PASSWORD=$(random_password)
  local options=(--no-defaults --datadir="$mariadb_home/data" --user="$(id -un)" --innodb-log-file-size=8M)
  mariadb-install-db "${options[@]}" --skip-test-db >"$mariadb_home/log" 2>&1 || true
  cat >"$mariadb_home/start.sql" <<EOS
CREATE DATABASE IF NOT EXISTS designate;
GRANT ALL ON designate.* TO designate@'127.0.0.1' IDENTIFIED BY '$DESIGNATE_TEST_MARIADB_PASSWORD';
EOS
  for DESIGNATE_TEST_MARIADB_PORT in {53060..53069}; do
    PATH=$PATH:/usr/sbin mariadbd "${options[@]}" --bind-address=127.0.0.1 --skip-name-resolve \
      --port="$DESIGNATE_TEST_MARIADB_PORT" --socket="$mariadb_home/socket" \
      --character-set-server=utf8mb4 --init-file="$mariadb_home/start.sql" >>"$mariadb_home/log" 2>&1 &
    mariadb_pid=$!
    while kill -0 "$mariadb_pid" 2>/dev/null; do
      if grep -q "ready for connections" "$mariadb_home/log"; then
        export DESIGNATE_TEST_MARIADB_PORT DESIGNATE_TEST_MARIADB_PASSWORD
        return
      fi
      sleep 0.2
    done
  done
  cat "$mariadb_home/log" >&2
  return 1
}

start_databases() {
  trap 'stop_postgres; stop_mariadb' EXIT
  start_postgres
  start_mariadb
}
