//! The HTTP server: the web app's files and the API beside them.

mod assets;
mod headers;
mod routes;

use std::io;
use std::net::TcpListener;

use axum::{Router, middleware};

pub use assets::{Asset, Assets};

/// Answers requests on `listener` until the process ends.
pub fn serve(listener: TcpListener, assets: Assets) -> io::Result<()> {
    let router = Router::new()
        .nest("/api", routes::router())
        .fallback_service(axum::routing::get(assets::send).with_state(assets))
        .layer(middleware::map_response(headers::secure));
    listener.set_nonblocking(true)?;
    tokio::runtime::Builder::new_multi_thread()
        .enable_all()
        .build()?
        .block_on(async { axum::serve(tokio::net::TcpListener::from_std(listener)?, router).await })
}
