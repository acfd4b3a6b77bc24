//! Lets readers who ask for the same thing share one answer.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use axum::body::Bytes;
use tokio::sync::OnceCell;

use super::RunFailure;

const MOST_BYTES: usize = 128 << 20;
const MOST_ANSWERS: usize = 1000;

type Made = Result<Bytes, RunFailure>;
type Answer = Arc<OnceCell<(Made, Instant)>>;

#[derive(Default)]
pub(super) struct Recent(Mutex<HashMap<String, Answer>>);

impl Recent {
    /// Joins the work for a key if it is under way. What it gives is kept for a time, unless it is
    /// a failure.
    pub async fn get(&self, key: String, kept: Duration, work: impl Future<Output = Made>) -> Made {
        let answer = {
            let mut answers = self.0.lock().unwrap_or_else(PoisonError::into_inner);
            let mut bytes = 0;
            let mut count = 0;
            answers.retain(|_, answer| match answer.get() {
                None => Arc::strong_count(answer) > 1,
                Some((Ok(body), until)) if *until > Instant::now() => {
                    (bytes, count) = (bytes + body.len(), count + 1);
                    bytes <= MOST_BYTES && count <= MOST_ANSWERS
                }
                Some(_) => false,
            });
            answers.entry(key).or_default().clone()
        };
        answer.get_or_init(|| async { (work.await, Instant::now() + kept) }).await.0.clone()
    }
}
