//! The bodies of the server's routes.

use beryl_model::FieldDef;
use beryl_value::Kind;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// Why a request failed, as in RFC 9457.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct ProblemDetails {
    pub status: u16,
    pub title: String,
    pub detail: String,
    /// The table of a DataSet that is at fault.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub table: Option<String>,
    /// Its row, from 1.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub row: Option<u32>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub column: Option<String>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[schemars(rename = "Standing")]
pub struct SessionInfo {
    /// Who is signed in.
    pub user: Option<User>,
    /// Whether the server has no administrator yet.
    pub needs_setup: bool,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct User {
    pub id: String,
    pub name: String,
    pub is_administrator: bool,
}

#[derive(Clone, Default, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Credentials {
    pub name: String,
    pub password: String,
    /// From the one-time link, when creating the administrator.
    #[serde(default)]
    pub token: String,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
pub enum Driver {
    #[default]
    Postgres,
    MySql,
    Sqlite,
    Odbc,
    /// Version 2 or 4.
    OData,
    Json,
    Xmla,
    SqlServer,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
pub enum Tls {
    Off,
    /// Encrypt if the database can.
    #[default]
    Prefer,
    Require,
    /// Encrypt, and check the database's certificate and name.
    Verify,
}

/// All of a connection but its password.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, default)]
pub struct Settings {
    pub driver: Driver,
    /// For a named instance of SQL Server, `host\instance`.
    pub host: String,
    /// Without one, the driver's usual port.
    pub port: Option<u16>,
    /// The database's name; for SQLite, its file; for ODBC, a connection string without the user
    /// and password; for a web service, its address.
    pub database: String,
    /// For SQL Server, `DOMAIN\name` is a Windows login.
    pub user: String,
    pub tls: Tls,
    /// A certificate authority to trust, in PEM.
    pub certificate: String,
    /// The zone in which instants are shown, as the database spells it. Blank is UTC.
    pub time_zone: String,
    pub time_limit_seconds: u32,
    pub row_limit: u32,
    /// Those who may use it may also export to its tables. Queries stay read-only.
    pub writable: bool,
    /// For a web service.
    pub service: Service,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, default)]
pub struct Service {
    pub sign_in: SignIn,
    /// Where client credentials are traded for a token.
    pub token_url: String,
    pub scope: String,
    /// What a JSON service has.
    pub lists: Vec<JsonList>,
}

/// The connection's password is the password, the token or the client's secret, and its user is the
/// client's id.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum SignIn {
    #[default]
    None,
    Basic,
    Bearer,
    ClientCredentials,
}

/// Fields inside an answer are named by their paths, such as `data.items`.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, default)]
pub struct JsonList {
    pub name: String,
    /// From the service's address, with any query string.
    pub path: String,
    /// The field that holds the records. Blank if the answer is their array.
    pub records: String,
    pub paging: Paging,
    /// The field that holds the next page's address or cursor.
    pub next: String,
    /// What the query string calls the cursor, the page's number or the offset.
    pub parameter: String,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum Paging {
    /// As in RFC 8288. Without the header there is one page.
    #[default]
    LinkHeader,
    NextLink,
    Cursor,
    /// From 1, or from the number in the path, until a page is empty.
    PageNumber,
    /// The count of records so far, until a page is empty.
    Offset,
}

#[derive(Clone, Default, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct ConnectionChange {
    pub settings: Settings,
    /// Without one, the stored password is kept, provided that it is for the same server and user.
    pub password: Option<String>,
}

/// What a connection's login may do besides reading.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct LoginRights {
    /// A sentence, if it can change data or if that cannot be found out.
    pub warning: Option<String>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct ConnectionInfo {
    pub name: String,
    pub driver: Driver,
    pub writable: bool,
    /// Only administrators get them.
    pub settings: Option<Settings>,
}

/// Something in a database that gives rows.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize, JsonSchema)]
pub struct DatabaseObject {
    pub schema: Option<String>,
    pub name: String,
    pub kind: ObjectKind,
}

#[derive(
    Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize, JsonSchema,
)]
#[serde(rename_all = "lowercase")]
pub enum ObjectKind {
    Table,
    View,
    Procedure,
    /// Of a web service.
    Resource,
    Cube,
}

/// A table, Command or procedure as the database has it now.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct Description {
    pub fields: Vec<FieldDef>,
    pub key: Vec<String>,
    pub foreign_keys: Vec<ForeignKey>,
    /// A procedure's arguments.
    pub arguments: Vec<(String, Kind)>,
    /// What must be settled before a universe can answer. There are then no fields.
    pub question: Option<beryl_query_model::universe::PathQuestion>,
    /// The results of a universe's query that cannot be summed down its rows.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub repetitions: Vec<beryl_model::Repetition>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct ForeignKey {
    /// The table that it refers to.
    pub schema: Option<String>,
    pub table: String,
    /// Each column, and the one that it refers to.
    pub columns: Vec<(String, String)>,
}

impl Default for Settings {
    fn default() -> Settings {
        let time_limit_seconds = 300;
        let row_limit = 5_000_000;
        Settings {
            driver: Default::default(),
            host: Default::default(),
            port: Default::default(),
            database: Default::default(),
            user: Default::default(),
            tls: Default::default(),
            certificate: Default::default(),
            time_zone: Default::default(),
            time_limit_seconds,
            row_limit,
            writable: Default::default(),
            service: Service::default(),
        }
    }
}

impl Driver {
    pub const ALL: [Driver; 8] = [
        Driver::Postgres,
        Driver::MySql,
        Driver::SqlServer,
        Driver::Sqlite,
        Driver::Odbc,
        Driver::OData,
        Driver::Json,
        Driver::Xmla,
    ];

    pub fn label(self) -> &'static str {
        [
            "PostgreSQL",
            "MySQL or MariaDB",
            "SQLite",
            "ODBC",
            "OData",
            "JSON over HTTP",
            "OLAP server (XMLA)",
            "Microsoft SQL Server",
        ][self as usize]
    }

    /// Whether it is reached by HTTP, and knows no SQL.
    pub fn is_service(self) -> bool {
        matches!(self, Driver::OData | Driver::Json | Driver::Xmla)
    }
}
