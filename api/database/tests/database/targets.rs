//! The databases that the tests run against, and the routes to each.

use std::path::PathBuf;

use sqlx::{AssertSqlSafe, Connection};
use tokio_util::compat::TokioAsyncWriteCompatExt;

use crate::*;

pub struct Server {
    pub url: String,
    pub authority: String,
    /// `None` for a server that was there already.
    pub script: Option<Child>,
}

pub static POSTGRES: LazyLock<Server> = LazyLock::new(|| start("postgres"));
pub static MARIADB: LazyLock<Server> = LazyLock::new(|| start("mariadb"));
static MYSQL: LazyLock<Server> = LazyLock::new(|| start("mysql"));
/// The variable has the address of an empty database on a real server, for a login that owns it.
pub static SQL_SERVER: LazyLock<Server> = LazyLock::new(|| {
    let real = |url| Server { url, authority: String::new(), script: None };
    std::env::var("BERYL_TEST_SQL_SERVER").map_or_else(|_| start("sqlserver"), real)
});

/// Where `scripts/setup.sh` installs things.
pub fn cache() -> PathBuf {
    let home = || PathBuf::from(std::env::var("HOME").unwrap()).join(".cache");
    std::env::var("XDG_CACHE_HOME").map_or_else(|_| home(), PathBuf::from).join("beryl")
}

fn microsoft_driver() -> String {
    let mut find = Command::new("find");
    find.arg(cache().join("python")).args(["-path", "*/debian_ubuntu/*/libmsodbcsql-*"]);
    String::from_utf8(find.output().unwrap().stdout).unwrap().trim().to_owned()
}

fn start(kind: &str) -> Server {
    let mut command =
        Command::new(concat!(env!("CARGO_MANIFEST_DIR"), "/../../scripts/database.sh"));
    let mut script =
        command.arg(kind).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    let line = BufReader::new(script.stdout.take().unwrap())
        .lines()
        .next()
        .expect("run `make setup-test`")
        .unwrap();
    let (url, authority) = line.split_once(' ').unwrap();
    Server {
        url: url.to_owned(),
        authority: std::fs::read_to_string(authority).unwrap(),
        script: Some(script),
    }
}

/// A database, and a way to reach it.
#[derive(Clone)]
pub struct Target {
    /// What it is, whatever it is reached by.
    pub product: Driver,
    pub url: String,
    pub settings: Settings,
    pub password: String,
    pub _folder: Option<Arc<tempfile::TempDir>>,
}

impl Target {
    /// The servers are shared among tests, so tables need names of their own.
    pub fn new(product: Driver) -> Target {
        let folder = (product == Driver::Sqlite).then(|| Arc::new(tempfile::tempdir().unwrap()));
        let url = match &folder {
            Some(folder) => format!("sqlite:{}/test.db", folder.path().display()),
            None if product == Driver::Postgres => POSTGRES.url.clone(),
            None if product == Driver::SqlServer => SQL_SERVER.url.clone(),
            None => MARIADB.url.clone(),
        };
        Target { _folder: folder, ..Target::at(product, url) }
    }

    /// MySQL itself, where it is installed.
    pub fn mysql() -> Option<Target> {
        if !cache().join("mysql").exists() {
            // The test harness would hide what a macro prints.
            writeln!(std::io::stderr(), "Skipped on MySQL 8: install micromamba.").unwrap();
            return None;
        }
        Some(Target::at(Driver::MySql, MYSQL.url.clone()))
    }

    pub fn at(product: Driver, url: String) -> Target {
        let (settings, password) = beryl_database::from_url(&url).unwrap();
        let target = Target { product, url, settings, password, _folder: None };
        target.execute("SELECT 1");
        target
    }

    pub fn direct() -> Vec<Target> {
        let products = [Driver::Sqlite, Driver::Postgres, Driver::MySql, Driver::SqlServer];
        products.map(Target::new).into_iter().chain(Target::mysql()).collect()
    }

    /// This one, and the same through ODBC where there is a driver for it.
    pub fn routes(&self) -> Vec<Target> {
        let Settings { host, port, database, .. } = &self.settings;
        let database = match self.product {
            Driver::Sqlite => format!("Driver=SQLite3;Database={database}"),
            Driver::Postgres => format!(
                "Driver=PostgreSQL Unicode;Server={host};Port={};Database={database};BoolsAsChar=0",
                port.unwrap()
            ),
            Driver::SqlServer => format!(
                "Driver={};Server={host},{};Database={database};TrustServerCertificate=yes",
                microsoft_driver(),
                port.unwrap_or(1433)
            ),
            _ if self.url == MARIADB.url => format!(
                "Driver=MariaDB Unicode;Server={host};Port={};Database={database};Charset=utf8mb4",
                port.unwrap()
            ),
            _ => return vec![self.clone()],
        };
        let settings = Settings { driver: Driver::Odbc, database, ..self.settings.clone() };
        vec![self.clone(), Target { settings, ..self.clone() }]
    }

    pub fn name(&self) -> String {
        format!("{:?} on port {:?} by {:?}", self.product, self.settings.port, self.settings.driver)
    }

    /// With the right to write.
    pub fn execute(&self, sql: &str) {
        let raw = sqlx::raw_sql(AssertSqlSafe(sql.to_owned()));
        tokio::runtime::Builder::new_current_thread().enable_all().build().unwrap().block_on(
            async {
                match self.product {
                    Driver::Postgres => {
                        raw.execute(&mut sqlx::PgConnection::connect(&self.url).await.unwrap())
                            .await
                            .unwrap();
                    }
                    Driver::MySql => {
                        raw.execute(&mut sqlx::MySqlConnection::connect(&self.url).await.unwrap())
                            .await
                            .unwrap();
                    }
                    Driver::SqlServer => self.execute_batch(sql).await,
                    _ => rusqlite::Connection::open(&self.url["sqlite:".len()..])
                        .unwrap()
                        .execute_batch(sql)
                        .unwrap(),
                }
            },
        );
    }

    async fn execute_batch(&self, sql: &str) {
        let Settings { host, port, database, user, .. } = &self.settings;
        let mut config = tiberius::Config::new();
        config.host(host);
        config.port(port.unwrap_or(1433));
        config.database(database);
        config.authentication(tiberius::AuthMethod::sql_server(user, &self.password));
        config.trust_cert();
        let stream = tokio::net::TcpStream::connect(config.get_addr()).await.unwrap();
        let mut client = tiberius::Client::connect(config, stream.compat_write()).await.unwrap();
        client.simple_query(sql).await.unwrap().into_results().await.unwrap();
    }

    pub fn open(&self) -> Outcome<Database> {
        open(&self.settings, &self.password)
    }

    pub fn define(&self, name: &str, mut source: Source) -> Outcome<TableDef> {
        let description = self.open()?.describe(&QueryTable::new(name, source.clone()))?;
        source.set_key(description.key);
        source.set_repetitions(description.repetitions);
        Ok(TableDef { name: name.into(), source, fields: description.fields })
    }

    /// A report that shows every field of a source, which it calls `t`.
    pub fn listing(&self, source: Source) -> Outcome<Report> {
        let mut report = Report { tables: vec![self.define("t", source)?], ..Report::default() };
        for field in report.tables[0].fields.clone() {
            show(&mut report, AreaKind::Details, &format!("{{t.{}}}", field.name));
        }
        Ok(report)
    }

    /// Every row of a Command.
    pub fn ask(&self, sql: &str) -> Outcome<Vec<String>> {
        Ok(saved_lines(&fetch(&mut self.open()?, &self.listing(command(sql))?)?))
    }
}
