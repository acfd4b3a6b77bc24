//! PostgreSQL gives a literal the type that its place calls for, as in `day >= '2024-01-01'`, but a
//! bound text stays a text. So the server is asked for those types, and each text is cast to its own.

use beryl_query::sql::{Statement, UNTYPED};

use crate::drivers::Driver;
use crate::{DatabaseError, DriverError, Outcome};

const TYPES: &str = "SELECT format_type(type, -1) FROM pg_prepared_statements,
    unnest(parameter_types) WITH ORDINALITY AS p (type, place) WHERE name = 'probe' ORDER BY place";

fn marked(index: usize) -> String {
    format!("${}{UNTYPED}", index + 1)
}

/// The type of each of a statement's values.
pub(super) fn infer(driver: &mut dyn Driver, statement: &Statement) -> Outcome<Vec<String>> {
    let declared = |index| if statement.sql.contains(&marked(index)) { "unknown" } else { "text" };
    let mut types: Vec<&str> = (0..statement.values.len()).map(declared).collect();
    let sql = statement.sql.replace(UNTYPED, "");
    loop {
        driver.texts("SAVEPOINT probing", &[])?;
        let refusal =
            match driver.texts(&format!("PREPARE probe ({}) AS {sql}", types.join(", ")), &[]) {
                Ok(_) => break,
                Err(DatabaseError::Driver(DriverError::Refused(refusal))) => refusal,
                Err(other) => return Err(other),
            };
        driver.texts("ROLLBACK TO probing", &[])?;
        // It names one that its place does not settle, as in `concat($1)`. That is a text.
        let number = refusal.rsplit('$').next().and_then(|rest| rest.trim().parse::<usize>().ok());
        match number.and_then(|number| types.get_mut(number.checked_sub(1)?)) {
            Some(named @ &mut "unknown") => *named = "text",
            // Running it will say what is wrong.
            _ => return Ok(vec!["text".to_owned(); types.len()]),
        }
    }
    let inferred = driver.texts(TYPES, &[])?.concat();
    driver.texts("DEALLOCATE probe", &[]).map(|_| inferred)
}

/// Equal texts share a placeholder, so that an expression is the same in SELECT and in GROUP BY.
pub(super) fn cast(statement: &Statement, types: &[String]) -> Statement {
    let mut sql = statement.sql.clone();
    for (index, (value, name)) in statement.values.iter().zip(types).enumerate() {
        if sql.contains(&marked(index)) {
            let first = statement.values.iter().position(|other| other == value).unwrap_or(index);
            sql = sql.replace(&marked(index), &format!("CAST(${} AS {name})", first + 1));
        }
    }
    Statement { sql, ..statement.clone() }
}
