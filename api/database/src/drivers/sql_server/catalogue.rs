//! What SQL Server says of its tables, keys and procedures. The views' names are in capitals, as a
//! case-sensitive database needs them.

use beryl_http_types::server::{DatabaseObject, Description};
use beryl_query::sql::{Native, Routine};

use super::values::storage;
use crate::Outcome;
use crate::drivers::{self, Driver, ObjectName, add_keys, add_sizes};

const OBJECTS: &str = "SELECT TABLE_SCHEMA, TABLE_NAME, TABLE_TYPE FROM INFORMATION_SCHEMA.TABLES
    UNION ALL SELECT ROUTINE_SCHEMA, ROUTINE_NAME, 'procedure' FROM INFORMATION_SCHEMA.ROUTINES
    WHERE ROUTINE_TYPE = 'PROCEDURE' OR DATA_TYPE = 'TABLE'";

/// In these, `@P1` is a schema or blank, and `@P2` is a name.
const KEYS: &str = "SELECT own.CONSTRAINT_NAME, own.COLUMN_NAME,
    other.TABLE_SCHEMA, other.TABLE_NAME, other.COLUMN_NAME
    FROM INFORMATION_SCHEMA.KEY_COLUMN_USAGE own
    JOIN INFORMATION_SCHEMA.TABLE_CONSTRAINTS kind ON kind.CONSTRAINT_SCHEMA = own.CONSTRAINT_SCHEMA
        AND kind.CONSTRAINT_NAME = own.CONSTRAINT_NAME
    LEFT JOIN INFORMATION_SCHEMA.REFERENTIAL_CONSTRAINTS link
        ON link.CONSTRAINT_SCHEMA = own.CONSTRAINT_SCHEMA
        AND link.CONSTRAINT_NAME = own.CONSTRAINT_NAME
    LEFT JOIN INFORMATION_SCHEMA.KEY_COLUMN_USAGE other
        ON other.CONSTRAINT_SCHEMA = link.UNIQUE_CONSTRAINT_SCHEMA
        AND other.CONSTRAINT_NAME = link.UNIQUE_CONSTRAINT_NAME
        AND other.ORDINAL_POSITION = own.ORDINAL_POSITION
    WHERE own.TABLE_SCHEMA = COALESCE(NULLIF(@P1, ''), SCHEMA_NAME()) AND own.TABLE_NAME = @P2
    AND (kind.CONSTRAINT_TYPE = 'PRIMARY KEY' OR other.TABLE_NAME IS NOT NULL)
    ORDER BY own.CONSTRAINT_NAME, own.ORDINAL_POSITION";

const SIZES: &str =
    "SELECT COLUMN_NAME, CHARACTER_MAXIMUM_LENGTH, NUMERIC_PRECISION, NUMERIC_SCALE,
    DATA_TYPE FROM INFORMATION_SCHEMA.COLUMNS
    WHERE TABLE_SCHEMA = COALESCE(NULLIF(@P1, ''), SCHEMA_NAME()) AND TABLE_NAME = @P2";

/// A name without a schema means one in the login's own, or else in `dbo`.
const ROUTINE: &str = "SELECT r.ROUTINE_SCHEMA, r.ROUTINE_TYPE, p.PARAMETER_NAME, p.DATA_TYPE
    FROM INFORMATION_SCHEMA.ROUTINES r
    LEFT JOIN INFORMATION_SCHEMA.PARAMETERS p ON p.SPECIFIC_SCHEMA = r.SPECIFIC_SCHEMA
        AND p.SPECIFIC_NAME = r.SPECIFIC_NAME AND p.ORDINAL_POSITION > 0
    WHERE r.ROUTINE_NAME = @P2
    AND (r.ROUTINE_SCHEMA = @P1 OR @P1 = '' AND r.ROUTINE_SCHEMA IN (SCHEMA_NAME(), 'dbo'))
    ORDER BY CASE WHEN r.ROUTINE_SCHEMA = 'dbo' THEN 1 ELSE 0 END, p.ORDINAL_POSITION";

/// The rows of a query about one object, asked of the database that has it.
fn about<const N: usize>(
    driver: &mut dyn Driver,
    sql: &str,
    object: ObjectName,
) -> Outcome<Vec<[String; N]>> {
    let database = object.database.map(|name| format!("{}.", driver.dialect().quote(name)));
    let views = format!("{}INFORMATION_SCHEMA", database.unwrap_or_default());
    let rows = driver.texts(&sql.replace("INFORMATION_SCHEMA", &views), &object.values())?;
    Ok(rows.into_iter().filter_map(|row| row.try_into().ok()).collect())
}

pub(super) fn objects(driver: &mut dyn Driver) -> Outcome<Vec<DatabaseObject>> {
    driver.texts(OBJECTS, &[]).map(drivers::objects)
}

pub(super) fn elaborate(
    driver: &mut dyn Driver,
    table: ObjectName,
    description: &mut Description,
) -> Outcome<()> {
    let keys: Vec<_> = about::<5>(driver, KEYS, table)?.into_iter().map(Vec::from).collect();
    add_keys(description, &keys);
    let declared = |[column, length, digits, places, type_name]: [String; 5]| {
        let sizes = match &*type_name {
            "decimal" | "numeric" => format!("({digits}, {places})"),
            _ => format!("({length})"),
        };
        vec![column, sizes]
    };
    let sizes: Vec<_> = about(driver, SIZES, table)?.into_iter().map(declared).collect();
    add_sizes(description, &sizes);
    Ok(())
}

pub(super) fn routine(driver: &mut dyn Driver, procedure: ObjectName) -> Outcome<Routine> {
    let rows = about::<4>(driver, ROUTINE, procedure)?;
    let mut routine = Routine::default();
    for [_, kind, name, type_name] in rows.iter().take_while(|row| row[0] == rows[0][0]) {
        routine.is_function = kind == "FUNCTION";
        if !name.is_empty() {
            routine.arguments.push(Native::new(name, storage(type_name), type_name));
        }
    }
    Ok(routine)
}
