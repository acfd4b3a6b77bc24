//! `beryl serve`, and how the server sends files.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::{TcpListener, TcpStream};
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::sync::Arc;

use beryl_api::{Asset, Config};

/// The whole response, as text.
fn get(address: &str, path: &str, headers: &str) -> String {
    let mut stream = TcpStream::connect(address).unwrap();
    write!(stream, "GET {path} HTTP/1.1\r\nHost: {address}\r\nConnection: close\r\n{headers}\r\n")
        .unwrap();
    let mut response = Vec::new();
    stream.read_to_end(&mut response).unwrap();
    String::from_utf8_lossy(&response).into_owned()
}

struct Server(Child);

impl Drop for Server {
    fn drop(&mut self) {
        self.0.kill().unwrap();
        self.0.wait().unwrap();
    }
}

#[test]
fn serve_prints_its_address_and_answers() {
    let mut command = Command::new(env!("CARGO_BIN_EXE_beryl"));
    let folder = tempfile::tempdir().unwrap();
    command
        .args(["serve", "--addr", "127.0.0.1:0", "--data-dir"])
        .arg(folder.path())
        .stdout(Stdio::piped())
        .stderr(Stdio::null());
    let mut server = Server(command.spawn().unwrap());
    let line = BufReader::new(server.0.stdout.take().unwrap()).lines().next().unwrap().unwrap();
    let address = line.strip_prefix("Beryl is at http://").unwrap().trim_end_matches('/');

    let health = get(address, "/api/health", "");
    assert!(
        health.contains(r#""status":"ok""#) && health.contains("x-content-type-options: nosniff")
    );
    assert!(get(address, "/api/openapi.json", "").contains(r#""/api/health""#));
    assert!(get(address, "/api/nothing", "").starts_with("HTTP/1.1 404"));
    assert!(get(address, "/vendor/fonts/Arimo-Regular.ttf", "").contains("content-type: font/ttf"));
    assert!(get(address, "/../Cargo.toml", "").starts_with("HTTP/1.1 404"));

    let second = crate::beryl(Path::new("."), &["serve", "--addr", address]);
    assert_eq!(second.code, 1);
    assert!(second.stderr.contains(&format!("cannot listen on {address}")));
}

#[test]
fn files_are_sent_compressed_and_cached_by_their_names() {
    const WASM: &str = "/app-3f2a9c0b17d4e865_bg.wasm";
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let address = &listener.local_addr().unwrap().to_string();
    let assets = |path: &str| {
        let known = path == "index.html" || path == "a b.csv" || path.starts_with(&WASM[1..]);
        known.then(|| Asset {
            bytes: path.as_bytes().to_vec().into(),
            digest: [path.len() as u8; 32],
        })
    };
    let folder = tempfile::tempdir().unwrap();
    let config = Config {
        data_dir: folder.path().into(),
        sqlite_dir: folder.path().into(),
        ..Config::default()
    };
    std::thread::spawn(move || {
        beryl_api::Server::open(config).unwrap().serve(listener, Arc::new(assets))
    });

    let index = get(address, "/", "Accept-Encoding: br\r\n");
    assert!(
        index.ends_with("index.html")
            && index.contains("no-cache")
            && index.contains("text/html; charset=utf-8")
    );
    let tag = index.lines().find_map(|line| line.strip_prefix("etag: ")).unwrap();
    assert!(get(address, "/", &format!("If-None-Match: {tag}\r\n")).starts_with("HTTP/1.1 304"));
    assert!(get(address, "/a%20b.csv", "").ends_with("a b.csv"));

    let brotli = get(address, WASM, "Accept-Encoding: gzip, br\r\n");
    assert!(brotli.ends_with(".wasm.br") && brotli.contains("content-encoding: br"));
    assert!(brotli.contains("immutable") && brotli.contains("content-type: application/wasm"));
    assert!(get(address, WASM, "Accept-Encoding: gzip, br;q=0\r\n").ends_with(".wasm.gz"));
    assert!(get(address, WASM, "").ends_with(".wasm"));
}
