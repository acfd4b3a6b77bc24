//! The HTTP server: the web app's files and the API beside them.

mod access;
mod assets;
mod caller;
mod failure;
mod headers;
mod jobs;
mod memory;
mod problem;
mod rendering;
mod routes;
mod secrets;
mod sharing;
mod store;
mod turns;
mod upkeep;
mod uploads;

use std::io;
use std::net::{IpAddr, SocketAddr, TcpListener};
use std::path::PathBuf;
use std::sync::Arc;

use axum::serve::ListenerExt;
use axum::{Router, middleware};
use beryl_database::Connection;
use beryl_delivery::Mail;
use tokio::runtime::Runtime;
use tokio::sync::{Notify, Semaphore};

pub use assets::{Asset, Assets};
pub use memory::CountingAllocator;
pub use rendering::{Printing, RenderLimits, Renderer};
use store::Store;
pub use upkeep::backup;

/// Database sessions at one time.
const QUERIES: usize = 32;
/// Passwords being checked at one time. Each takes 19 MB.
const HASHES: usize = 2;
/// Saves being received and checked at one time.
const UPLOADS: usize = 4;
/// Runs of schedules at one time.
const JOBS: usize = 2;

#[derive(Default)]
pub struct Config {
    /// Holds the store and its key. It is made if it is not there.
    pub data_dir: PathBuf,
    /// A PostgreSQL database that holds the store instead, and that several servers can share.
    pub database_url: Option<String>,
    /// Whose `X-Forwarded-For` headers are believed.
    pub proxies: Vec<IpAddr>,
    /// The only place that SQLite sources are read from.
    pub sqlite_dir: PathBuf,
    /// The host, and any port, by which a proxy makes the server known.
    pub public_host: Option<String>,
    /// Whether people reach it by HTTPS.
    pub is_behind_tls: bool,
    /// Without one, this server renders nothing, and leaves schedules to the others of its store.
    pub renderer: Option<Renderer>,
    pub render_limits: RenderLimits,
    pub mail: Option<Mail>,
    /// Holds all the destinations that are folders.
    pub delivery_dir: PathBuf,
    /// The wait before each further try of a delivery that has met a passing fault.
    pub retry_seconds: Vec<u32>,
}

pub struct Server {
    shared: Shared,
    runtime: Runtime,
}

/// What every request can reach.
struct Shared {
    config: Config,
    store: Store,
    is_loopback: bool,
    uploads: Arc<Semaphore>,
    queries: Arc<Semaphore>,
    hashes: Arc<Semaphore>,
    readers: sharing::Readers,
    renders: rendering::Renders,
    /// Wakes a worker when this server has queued a run.
    queued: Notify,
}

type App = axum::extract::State<Arc<Shared>>;

impl Server {
    /// Opens the store, and brings it up to this version.
    pub fn open(config: Config) -> io::Result<Server> {
        let runtime = tokio::runtime::Builder::new_multi_thread().enable_all().build()?;
        let shared = Shared {
            store: runtime
                .block_on(Store::open(&config.data_dir, config.database_url.as_deref()))?,
            config,
            is_loopback: true,
            uploads: Arc::new(Semaphore::new(UPLOADS)),
            queries: Arc::new(Semaphore::new(QUERIES)),
            hashes: Arc::new(Semaphore::new(HASHES)),
            readers: sharing::Readers::default(),
            renders: rendering::Renders::default(),
            queued: Notify::new(),
        };
        Ok(Server { shared, runtime })
    }

    /// For the one-time link. `None` once there is an administrator.
    pub fn setup_token(&self) -> io::Result<Option<String>> {
        let store = &self.shared.store;
        self.runtime.block_on(async {
            Ok(if store.has_users().await? { None } else { Some(store.new_setup_token().await?) })
        })
    }

    /// A stored connection with its password, or a universe with no rule applied.
    pub fn connection(&self, name: &str) -> io::Result<Connection> {
        Ok(self.runtime.block_on(self.shared.store.reach(name))?)
    }

    /// Answers requests on `listener` until the process ends.
    pub fn serve(self, listener: TcpListener, assets: Assets) -> io::Result<()> {
        let shared = Arc::new(Shared {
            is_loopback: listener.local_addr()?.ip().is_loopback(),
            ..self.shared
        });
        for renderer in std::iter::repeat_n(shared.config.renderer, JOBS).flatten() {
            self.runtime.spawn(jobs::work(shared.clone(), renderer));
        }
        let router = Router::new()
            .nest("/api", routes::router(shared))
            .fallback_service(axum::routing::get(assets::send).with_state(assets))
            .layer(middleware::map_response(headers::secure));
        listener.set_nonblocking(true)?;
        let service = router.into_make_service_with_connect_info::<SocketAddr>();
        self.runtime.block_on(async {
            // A reply's last part must not wait until the one before it is acknowledged.
            let listener = tokio::net::TcpListener::from_std(listener)?
                .tap_io(|it| drop(it.set_nodelay(true)));
            axum::serve(listener, service).await
        })
    }
}
