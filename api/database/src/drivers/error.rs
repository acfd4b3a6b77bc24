//! Why a database cannot be reached, or did not do as it was asked. A `place` is a host and a port.

use std::io;

use super::CONNECTING;

#[derive(Debug, thiserror::Error)]
pub enum DriverError {
    #[error("This connection is to a web service, which knows no SQL.")]
    NotADatabase,
    /// The system has no thread or socket to spare.
    #[error("{0}")]
    Runtime(io::Error),
    #[error("The database refused the connection: {0}.")]
    ConnectionRefused(String),
    #[error("The database at {place} cannot be reached: {cause}.")]
    Unreachable { place: String, cause: io::Error },
    #[error("The connection to {place} failed: {cause}.")]
    ConnectionFailed { place: String, cause: String },
    #[error("The database at {place} did not answer in {} s.", CONNECTING.as_secs())]
    NoAnswer { place: String },
    #[error("The connection to the database was lost: {0}.")]
    ConnectionLost(io::Error),
    /// The message of another error, which quoted the password, with that taken out.
    #[error("{0}")]
    Redacted(String),
    #[error("The database says: {0}.")]
    Refused(String),
    /// It refused to write.
    #[error("The database says: {0}.")]
    ReadOnly(String),
    #[error(
        "The procedure writes, if only to a temporary table. It is not run, since changes to the \
         table {table} could not be rolled back: that uses {engine}."
    )]
    NoRollback { table: String, engine: String },
    #[error(
        "The SQL Server Browser on {host} does not name an instance {instance}. Check the name, \
         and that UDP port 1434 is open; or give the instance's own port."
    )]
    NoInstance { host: String, instance: String },
    #[error("The database at {place} does not offer encryption.")]
    NoEncryption { place: String },
    #[error(
        "The certificate of {place} is not accepted: {cause}. Use the host's name as the \
         certificate has it, and give its authority if that is a private one."
    )]
    Certificate { place: String, cause: String },
    #[error(
        "A value of {column} is money of 100 billion or more, which cannot be read exactly from a \
         Command or a procedure. Cast it to decimal(19, 4) there."
    )]
    LargeMoney { column: String },
    #[error("The database's answer cannot be read: {0}.")]
    Unreadable(String),
    #[error("A value of {column} is out of Beryl's range.")]
    OutOfRange { column: String },
    #[error("A value is longer than {} MB.", most_bytes >> 20)]
    LongValue { most_bytes: usize },
    #[error("It gives no rows for these values, so its columns cannot be known. Try others.")]
    UnknownColumns,
    #[error("{file} cannot be opened: {cause}.")]
    SqliteFile { file: String, cause: String },
    #[error("SQLite has no stored procedures.")]
    SqliteProcedure,
    #[error("ODBC is not installed on the server. Install unixODBC and a driver.")]
    OdbcNotInstalled,
    #[error("The ODBC driver manager cannot start.")]
    OdbcNotStarted,
    #[error("The ODBC source says: {message} ({state}).")]
    OdbcRefused { message: String, state: String },
}
