//! The HTTP server: the web app's files and the API beside them.

mod access;
mod assets;
mod failure;
mod headers;
mod routes;
mod secrets;
mod store;
mod throttle;

use std::io;
use std::net::{SocketAddr, TcpListener};
use std::path::PathBuf;
use std::sync::Arc;

use axum::{Router, middleware};
use beryl_protocol::server::Settings;
use tokio::runtime::Runtime;
use tokio::sync::Semaphore;

pub use assets::{Asset, Assets};
use store::Store;

/// Database sessions at one time.
const QUERIES: usize = 32;
/// Passwords being checked at one time. Each takes 19 MB.
const HASHES: usize = 2;

pub struct Config {
    /// Holds the store and its key. It is made if it is not there.
    pub data_dir: PathBuf,
    /// The only place that SQLite sources are read from.
    pub sqlite_dir: PathBuf,
    /// The host, and any port, by which a proxy makes the server known.
    pub public_host: Option<String>,
}

pub struct Server {
    shared: Shared,
    runtime: Runtime,
}

/// What every request can reach.
struct Shared {
    config: Config,
    store: Store,
    /// Lets its holder create the first administrator.
    setup_token: String,
    is_loopback: bool,
    throttle: throttle::Throttle,
    queries: Arc<Semaphore>,
    hashes: Arc<Semaphore>,
}

type App = axum::extract::State<Arc<Shared>>;

impl Server {
    /// Opens the store, and brings it up to this version.
    pub fn open(config: Config) -> io::Result<Server> {
        let runtime = tokio::runtime::Builder::new_multi_thread().enable_all().build()?;
        let shared = Shared {
            store: runtime.block_on(Store::open(&config.data_dir))?,
            config,
            setup_token: secrets::token()?,
            is_loopback: true,
            throttle: throttle::Throttle::default(),
            queries: Arc::new(Semaphore::new(QUERIES)),
            hashes: Arc::new(Semaphore::new(HASHES)),
        };
        Ok(Server { shared, runtime })
    }

    /// For the one-time link. `None` once there is an administrator.
    pub fn setup_token(&self) -> io::Result<Option<&str>> {
        let has_users = self.runtime.block_on(self.shared.store.has_users())?;
        Ok((!has_users).then_some(&self.shared.setup_token))
    }

    /// A stored connection and its password.
    pub fn connection(&self, name: &str) -> io::Result<(Settings, String)> {
        Ok(self.runtime.block_on(self.shared.store.connection(name))?)
    }

    /// Answers requests on `listener` until the process ends.
    pub fn serve(self, listener: TcpListener, assets: Assets) -> io::Result<()> {
        let shared = Arc::new(Shared { is_loopback: listener.local_addr()?.ip().is_loopback(), ..self.shared });
        let router = Router::new()
            .nest("/api", routes::router(shared))
            .fallback_service(axum::routing::get(assets::send).with_state(assets))
            .layer(middleware::map_response(headers::secure));
        listener.set_nonblocking(true)?;
        let service = router.into_make_service_with_connect_info::<SocketAddr>();
        self.runtime.block_on(async { axum::serve(tokio::net::TcpListener::from_std(listener)?, service).await })
    }
}
