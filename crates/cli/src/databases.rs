//! Finds what a report's connections mean here, and fetches its rows from them.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Context, Result, anyhow};
use beryl_api::{Config, Server};
use beryl_data::SavedData;
use beryl_database::{Connection, Database, Stop};
use beryl_formula::Surroundings;
use beryl_http_types::server::Settings;
use beryl_model::{Report, same_name};
use beryl_query::{Fetch, Plan};

/// Where a server keeps its things.
#[derive(clap::Args)]
pub struct Folders {
    /// The server's store and its key [default: ~/.local/share/beryl]
    #[arg(long, value_name = "DIR")]
    data_dir: Option<PathBuf>,
    /// A PostgreSQL database that holds the store instead, such as postgres://beryl@host/beryl.
    /// Otherwise it is looked for in the variable BERYL_DATABASE_URL
    #[arg(long, value_name = "URL")]
    database_url: Option<String>,
    /// The only folder that the server's SQLite connections can read [default: sqlite in the data
    /// folder]
    #[arg(long, value_name = "DIR")]
    sqlite_dir: Option<PathBuf>,
}

#[derive(clap::Args)]
pub struct Connections {
    /// What a connection's name means, such as Sales=postgres://me@host/sales. Otherwise it is
    /// looked for in the variable BERYL_CONNECTION_NAME, and then among the server's connections
    #[arg(long, value_name = "NAME=URL")]
    connection: Vec<String>,
    #[command(flatten)]
    folders: Folders,
}

impl Folders {
    pub fn config(&self) -> Result<Config> {
        let variable =
            |name| std::env::var_os(name).filter(|value| !value.is_empty()).map(PathBuf::from);
        let shared =
            variable("XDG_DATA_HOME").or_else(|| Some(std::env::home_dir()?.join(".local/share")));
        let data_dir = self.data_dir.clone().or(shared.map(|folder| folder.join("beryl")));
        let data_dir = data_dir.context("there is no home folder; give --data-dir")?;
        let database_url = self
            .database_url
            .clone()
            .or(std::env::var("BERYL_DATABASE_URL").ok().filter(|url| !url.is_empty()));
        // The address is not quoted, since it may hold a password.
        let is_postgres =
            |url: &String| url.starts_with("postgres://") || url.starts_with("postgresql://");
        anyhow::ensure!(
            database_url.iter().all(is_postgres),
            "--database-url takes an address that starts with postgres://"
        );
        Ok(Config {
            sqlite_dir: self.sqlite_dir.clone().unwrap_or(data_dir.join("sqlite")),
            data_dir,
            database_url,
            ..Config::default()
        })
    }
}

/// Opens the store, which it makes if there is none.
pub fn open_server(config: Config) -> Result<Server> {
    let unusable = match config.database_url {
        Some(_) => {
            "cannot keep the server's data in the database that --database-url names".to_owned()
        }
        None => format!(
            "cannot keep the server's data in {} (--data-dir chooses another)",
            config.data_dir.display()
        ),
    };
    std::fs::create_dir_all(&config.sqlite_dir)
        .and_then(|()| Server::open(config))
        .context(unusable)
}

pub fn plan(report: &Arc<Report>, file: &Path, surroundings: &Surroundings) -> Result<Plan> {
    beryl_engine::plan(report, surroundings).map_err(|why| anyhow!("{}: {why}", file.display()))
}

impl Connections {
    pub fn open(&self, name: &str) -> Result<Database> {
        let (connection, folder) = self.find(name)?;
        connection
            .open(folder.as_deref(), Stop::default())
            .map_err(|why| anyhow!("connection {name}: {why}"))
    }

    /// With the folder that it is confined to. One that is given by its address is
    /// writable, as far as its own user is.
    pub fn find(&self, name: &str) -> Result<(Connection, Option<PathBuf>)> {
        // The argument is not quoted, since it may hold a password.
        let named = |pair| str::split_once(pair, '=').filter(|(name, _)| !name.contains("://"));
        let given: Option<Vec<_>> = self.connection.iter().map(|pair| named(pair)).collect();
        let mut given =
            given.context("--connection takes a name and an address, as NAME=URL")?.into_iter();
        let variable = name.to_uppercase().replace(|letter: char| !letter.is_alphanumeric(), "_");
        let url = given.find(|(other, _)| same_name(other, name)).map(|(_, url)| url.to_owned());
        if let Some(url) = url.or(std::env::var(format!("BERYL_CONNECTION_{variable}")).ok()) {
            let (settings, password) = beryl_database::from_url(&url)
                .map_err(|why| anyhow!("connection {name}: {why}"))?;
            return Ok((
                (Settings { writable: !settings.driver.is_service(), ..settings }, password).into(),
                None,
            ));
        }
        let config = self.folders.config()?;
        let unknown = || match name.strip_prefix(beryl_model::UNIVERSE) {
            Some(universe) => {
                format!("give the --data-dir of a server that has the universe {universe}")
            }
            None => format!(
                "say what the connection {name} is, with --connection {name}=URL, or give its rows with --dataset"
            ),
        };
        anyhow::ensure!(config.data_dir.is_dir(), unknown());
        let stored =
            Server::open(self.folders.config()?).and_then(|server| server.connection(name));
        Ok((stored.with_context(unknown)?, Some(config.sqlite_dir)))
    }

    /// Fetches the rows, unless the saved data has them and the user has named no database but the
    /// one that is `written` to.
    pub fn freshen(
        &self,
        report: &Arc<Report>,
        file: &Path,
        surroundings: &Surroundings,
        written: Option<&str>,
        data: &mut SavedData,
    ) -> Result<()> {
        let Some(plan) = self.to_fetch(report, file, surroundings, written, data)? else {
            return Ok(());
        };
        beryl_engine::read_databases(report, &plan, data, surroundings, |fetches| {
            self.fetch(fetches)
        })
    }

    /// `None` if the saved rows will do.
    pub fn to_fetch(
        &self,
        report: &Arc<Report>,
        file: &Path,
        surroundings: &Surroundings,
        written: Option<&str>,
        data: &SavedData,
    ) -> Result<Option<Plan>> {
        let is_read = |name: &str| {
            let tables = report.with_subreports().into_iter().flat_map(|report| &report.tables);
            tables.filter_map(|table| table.source.connection()).any(|other| same_name(other, name))
        };
        // An argument that names nothing is left for `find` to refuse.
        let is_source = |pair: &String| {
            pair.split_once('=').is_none_or(|(name, _)| is_read(name) || Some(name) != written)
        };
        let keeps_saved = !self.connection.iter().any(is_source);
        if keeps_saved && (data.is_as_imported() || data.is_given()) {
            return Ok(None);
        }
        let plan = plan(report, file, surroundings)?;
        let is_fresh = || beryl_engine::staleness(report, &plan, data, surroundings).is_none();
        let will_do = plan.fetches.is_empty() || keeps_saved && is_fresh();
        Ok((!will_do).then_some(plan))
    }

    /// Gives the queries' streams of rows, end to end.
    pub fn fetch(&self, fetches: &[Fetch]) -> Result<Vec<u8>> {
        let mut streams = Vec::new();
        for fetch in fetches {
            let mut database = self.open(&fetch.connection)?;
            let outcome = database.fetch_into(&fetch.query, &mut streams, usize::MAX);
            outcome.map_err(|why| anyhow!("connection {}: {why}", fetch.connection))?;
        }
        Ok(streams)
    }
}
