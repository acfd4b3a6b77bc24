// Gives the worker SQLite, which is loaded when the first database file is read. See app/worker/src/sqlite.rs.

/** @typedef {import("@sqlite.org/sqlite-wasm").Sqlite3Static} Sqlite */
/** @typedef {() => unknown[] | undefined} NextRow */

/** @type {Promise<Sqlite> | undefined} */
let loading;
/** @type {import("@sqlite.org/sqlite-wasm").Database | undefined} */
let database;

/** @returns {Promise<Sqlite>} */
async function loadSqlite() {
  const vfs = { kvvfs: true, opfs: true, "opfs-vfs": true, "opfs-sahpool": true, "opfs-wl": true };
  Object.assign(self, { sqlite3ApiConfig: { disable: { vfs }, warn: () => {} } });
  const module = await import(new URL("vendor/sqlite/sqlite3.js", location.href).href);
  return module.default();
}

/**
 * Opens a file in place of the one before.
 * @param {Uint8Array} bytes
 * @param {number} work The thousands of instructions after which queries are interrupted.
 * @returns {Promise<(sql: string) => NextRow>}
 */
async function openSqlite(bytes, work) {
  const { capi, oo1, wasm } = await (loading ??= loadSqlite()).catch(() => {
    loading = undefined;
    throw new Error("the part of Beryl that reads SQLite files could not be downloaded");
  });
  database?.close();
  const opened = (database = new oo1.DB());
  opened.exec("PRAGMA trusted_schema = OFF; PRAGMA temp_store = MEMORY");
  const flags = capi.SQLITE_DESERIALIZE_FREEONCLOSE | capi.SQLITE_DESERIALIZE_READONLY;
  const copy = wasm.allocFromTypedArray(bytes);
  opened.checkRc(capi.sqlite3_deserialize(opened, "main", copy, bytes.length, bytes.length, flags));
  capi.sqlite3_progress_handler(opened, 1000, () => (--work < 0 ? 1 : 0), 0);
  return (sql) => {
    const statement = opened.prepare(sql);
    return () => (statement.step() ? statement.get([]) : void statement.finalize());
  };
}

Object.assign(self, { openSqlite });
