//! Where a database is: read from a URL, or confined to a folder.

use std::path::{Component, Path, PathBuf};

use beryl_http_types::server::{Driver, Service, Settings, SignIn, Tls};
use percent_encoding::percent_decode_str;

use crate::Outcome;

/// The settings and the password in `postgres://…`, `mysql://…`, `sqlite:FILE`, `odbc:CONNECTION
/// STRING`, `odata+https://…` or `xmla+https://…`.
pub fn from_url(text: &str) -> Outcome<(Settings, String)> {
    let unknown = "a database's address begins with postgres://, mysql://, mariadb://, sqlite:, odbc:, \
         odata+https:// or xmla+https://";
    let (scheme, rest) = text.split_once(':').ok_or(unknown)?;
    let whole = |driver, database: &str| Settings {
        driver,
        database: database.to_owned(),
        ..Settings::default()
    };
    let driver = match scheme {
        "postgres" | "postgresql" => Driver::Postgres,
        "mysql" | "mariadb" => Driver::MySql,
        "sqlite" => {
            return Ok((
                whole(Driver::Sqlite, rest.strip_prefix("//").unwrap_or(rest)),
                String::new(),
            ));
        }
        "odbc" => return Ok((whole(Driver::Odbc, rest), String::new())),
        "odata+http" | "odata+https" => return service(Driver::OData, &text["odata+".len()..]),
        "xmla+http" | "xmla+https" => return service(Driver::Xmla, &text["xmla+".len()..]),
        _ => return Err(unknown.to_owned()),
    };
    let url = url::Url::parse(text)
        .map_err(|error| format!("the database's address is malformed: {error}"))?;
    let mut settings = Settings {
        host: decode(url.host_str().unwrap_or_default().trim_matches(['[', ']'])),
        port: url.port(),
        user: decode(url.username()),
        ..whole(driver, &decode(url.path().trim_start_matches('/')))
    };
    for (name, value) in url.query_pairs() {
        let number = || value.parse().map_err(|_| format!("{name} must be a whole number"));
        match (&*name, &*value) {
            ("tls" | "sslmode", "off" | "disable") => settings.tls = Tls::Off,
            ("tls" | "sslmode", "prefer") => settings.tls = Tls::Prefer,
            ("tls" | "sslmode", "require") => settings.tls = Tls::Require,
            ("tls" | "sslmode", "verify" | "verify-full") => settings.tls = Tls::Verify,
            ("sslrootcert", path) => {
                settings.certificate = std::fs::read_to_string(path)
                    .map_err(|why| format!("cannot read {path}: {why}"))?
            }
            ("time_zone", zone) => zone.clone_into(&mut settings.time_zone),
            ("time_limit", _) => settings.time_limit_seconds = number()?,
            ("row_limit", _) => settings.row_limit = number()?,
            _ => {
                return Err(format!(
                    "the option {name} in the database's address is unknown, or has a wrong value"
                ));
            }
        }
    }
    Ok((settings, decode(url.password().unwrap_or_default())))
}

fn decode(part: &str) -> String {
    percent_decode_str(part).decode_utf8_lossy().into_owned()
}

/// A password with no user is a bearer token.
fn service(driver: Driver, address: &str) -> Outcome<(Settings, String)> {
    let mut url = url::Url::parse(address)
        .map_err(|error| format!("the service's address is malformed: {error}"))?;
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
    inside
        .map(|(file, _)| file)
        .ok_or(format!("There is no file {file} in the server's folder of SQLite databases."))
}
