//! Where a database is: read from a URL, or confined to a folder.

use std::path::{Component, Path, PathBuf};

use beryl_http_types::server::{Driver, Service, Settings, SignIn, Tls};
use percent_encoding::percent_decode_str;

use crate::{DatabaseError, Outcome};

/// What is wrong with a database's address, which is not quoted, since it may hold a password.
#[derive(Debug, thiserror::Error)]
pub enum UrlError {
    #[error(
        "a database's address begins with postgres://, mysql://, mariadb://, sqlserver://, \
         sqlite:, odbc:, odata+https:// or xmla+https://"
    )]
    Scheme,
    #[error("the database's address is malformed: {0}")]
    Database(url::ParseError),
    #[error("the service's address is malformed: {0}")]
    Service(url::ParseError),
    #[error("the option {0} in the database's address is unknown, or has a wrong value")]
    Option(String),
    #[error("{0} must be a whole number")]
    NotANumber(String),
    #[error("cannot read {path}: {cause}")]
    Certificate { path: String, cause: std::io::Error },
}

/// The settings and the password in `postgres://…`, `mysql://…`, `sqlserver://…`, `sqlite:FILE`,
/// `odbc:CONNECTION STRING`, `odata+https://…` or `xmla+https://…`.
pub fn from_url(text: &str) -> Result<(Settings, String), UrlError> {
    let (scheme, rest) = text.split_once(':').ok_or(UrlError::Scheme)?;
    let whole = |driver, database: &str| Settings {
        driver,
        database: database.to_owned(),
        ..Settings::default()
    };
    let driver = match scheme {
        "postgres" | "postgresql" => Driver::Postgres,
        "mysql" | "mariadb" => Driver::MySql,
        "sqlserver" | "mssql" => Driver::SqlServer,
        "sqlite" => {
            return Ok((
                whole(Driver::Sqlite, rest.strip_prefix("//").unwrap_or(rest)),
                String::new(),
            ));
        }
        "odbc" => return Ok((whole(Driver::Odbc, rest), String::new())),
        "odata+http" | "odata+https" => return service(Driver::OData, &text["odata+".len()..]),
        "xmla+http" | "xmla+https" => return service(Driver::Xmla, &text["xmla+".len()..]),
        _ => return Err(UrlError::Scheme),
    };
    let url = url::Url::parse(text).map_err(UrlError::Database)?;
    let mut settings = Settings {
        host: decode(url.host_str().unwrap_or_default().trim_matches(['[', ']'])),
        port: url.port(),
        user: decode(url.username()),
        ..whole(driver, &decode(url.path().trim_start_matches('/')))
    };
    for (name, value) in url.query_pairs() {
        let number = || value.parse().map_err(|_| UrlError::NotANumber(name.to_string()));
        match (&*name, &*value) {
            ("tls" | "sslmode", "off" | "disable") => settings.tls = Tls::Off,
            ("tls" | "sslmode", "prefer") => settings.tls = Tls::Prefer,
            ("tls" | "sslmode", "require") => settings.tls = Tls::Require,
            ("tls" | "sslmode", "verify" | "verify-full") => settings.tls = Tls::Verify,
            ("sslrootcert", path) => {
                settings.certificate = std::fs::read_to_string(path)
                    .map_err(|cause| UrlError::Certificate { path: path.to_owned(), cause })?
            }
            ("instance", instance) if driver == Driver::SqlServer => {
                settings.host += &format!("\\{instance}");
            }
            ("time_zone", zone) => zone.clone_into(&mut settings.time_zone),
            ("time_limit", _) => settings.time_limit_seconds = number()?,
            ("row_limit", _) => settings.row_limit = number()?,
            _ => {
                return Err(UrlError::Option(name.to_string()));
            }
        }
    }
    Ok((settings, decode(url.password().unwrap_or_default())))
}

fn decode(part: &str) -> String {
    percent_decode_str(part).decode_utf8_lossy().into_owned()
}

/// A password with no user is a bearer token.
fn service(driver: Driver, address: &str) -> Result<(Settings, String), UrlError> {
    let mut url = url::Url::parse(address).map_err(UrlError::Service)?;
    let user = decode(url.username());
    let password = decode(url.password().unwrap_or_default());
    url.set_username("").and(url.set_password(None)).ok();
    let sign_in = match (user.is_empty(), password.is_empty()) {
        (true, true) => SignIn::None,
        (true, false) => SignIn::Bearer,
        (false, _) => SignIn::Basic,
    };
    let service = Service { sign_in, ..Service::default() };
    Ok((Settings { driver, database: url.into(), user, service, ..Settings::default() }, password))
}

/// The real path of a file that must be in a folder, even once links are followed.
pub fn confine(folder: &Path, file: &str) -> Outcome<PathBuf> {
    let is_plain = Path::new(file).components().all(|part| matches!(part, Component::Normal(_)));
    let real = folder.join(file).canonicalize().ok().zip(folder.canonicalize().ok());
    let inside =
        real.filter(|(file, folder)| is_plain && file.starts_with(folder) && file.is_file());
    inside.map(|(file, _)| file).ok_or_else(|| DatabaseError::NoSuchFile(file.to_owned()))
}
