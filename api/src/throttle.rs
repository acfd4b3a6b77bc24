//! Slows the guessing of passwords.

use std::collections::HashMap;
use std::net::IpAddr;
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use axum::http::StatusCode;

use crate::failure::{Outcome, refuse};

const WINDOW: Duration = Duration::from_secs(300);
const FOR_A_NAME: u32 = 10;
const FOR_AN_ADDRESS: u32 = 50;

/// For each address, and each name at an address, the attempts since its window began.
#[derive(Default)]
pub(crate) struct Throttle(Mutex<HashMap<Who, (Instant, u32)>>);

type Who = (IpAddr, Option<String>);

impl Throttle {
    /// Counts an attempt before it is tried, so that attempts made at once cannot pass the limit.
    pub fn attempt(&self, address: IpAddr, name: &str) -> Outcome<()> {
        let mut attempts = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        attempts.retain(|_, (began, _)| began.elapsed() < WINDOW);
        for (name, limit) in [(None, FOR_AN_ADDRESS), (Some(crate::secrets::digest(name)), FOR_A_NAME)] {
            let (began, count) = attempts.entry((address, name)).or_insert((Instant::now(), 0));
            if *count >= limit {
                let minutes = WINDOW.saturating_sub(began.elapsed()).as_secs() / 60 + 1;
                return refuse(
                    StatusCode::TOO_MANY_REQUESTS,
                    format!("Too many attempts. Try again in {minutes} min."),
                );
            }
            *count += 1;
        }
        Ok(())
    }

    pub fn succeeded(&self, address: IpAddr, name: &str) {
        let mut attempts = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        attempts.remove(&(address, Some(crate::secrets::digest(name))));
        attempts.entry((address, None)).and_modify(|(_, count)| *count = count.saturating_sub(1));
    }
}
