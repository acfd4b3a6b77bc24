//! Whether a login can change data, which an administrator should know.

use beryl_query::sql::{Dialect, Product};

use super::Driver;
use crate::Outcome;

/// Each gives the name of a table that the login can change, if there is one.
const POSTGRES: &str = "SELECT relname::text FROM pg_class c
    JOIN pg_namespace n ON n.oid = relnamespace
    WHERE relkind IN ('r', 'p') AND nspname !~ '^pg_' AND nspname <> 'information_schema'
    AND has_table_privilege(c.oid, 'INSERT, UPDATE, DELETE, TRUNCATE') ORDER BY 1 LIMIT 1";
const MYSQL: &str = "SELECT table_name FROM information_schema.columns
    WHERE table_schema = DATABASE() AND (privileges LIKE '%insert%' OR privileges LIKE '%update%')
    ORDER BY 1 LIMIT 1";
const SQL_SERVER: &str = "SELECT TOP 1 TABLE_NAME FROM INFORMATION_SCHEMA.TABLES
    CROSS JOIN (VALUES ('INSERT'), ('UPDATE'), ('DELETE')) AS change (permission)
    WHERE HAS_PERMS_BY_NAME(
        QUOTENAME(TABLE_SCHEMA) + '.' + QUOTENAME(TABLE_NAME), 'OBJECT', permission) = 1
    ORDER BY TABLE_NAME";

const READ_ONLY_SESSION: &str =
    "Beryl reads in a read-only transaction, but a login that can only read is safer.";
const NO_READ_ONLY_SESSION: &str = "This database has no read-only session. Beryl refuses a \
    Command that writes, but a stored procedure can keep a change. Use a login that can only read.";

pub(crate) fn write_warning(driver: &mut dyn Driver) -> Outcome<Option<String>> {
    let (sql, advice) = match driver.dialect() {
        Dialect::Postgres(_) => (POSTGRES, READ_ONLY_SESSION),
        Dialect::MySql => (MYSQL, READ_ONLY_SESSION),
        Dialect::SqlServer(_) => (SQL_SERVER, NO_READ_ONLY_SESSION),
        Dialect::Sqlite => return Ok(None),
        Dialect::Odbc(odbc) => match odbc.product {
            Product::Postgres(_) => (POSTGRES, READ_ONLY_SESSION),
            Product::MySql => (MYSQL, READ_ONLY_SESSION),
            Product::Sqlite => return Ok(None),
            Product::Oracle | Product::Access | Product::Other => {
                return Ok(Some(
                    "Beryl cannot tell whether this login can change data. Make sure that it can \
                     only read."
                        .to_owned(),
                ));
            }
        },
    };
    let table = driver.texts(sql, &[])?.concat().into_iter().next();
    Ok(table
        .map(|table| format!("This login can change data, such as the table {table}. {advice}")))
}
