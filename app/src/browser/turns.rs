//! Lets one task at a time do a job: among all tabs where the browser has Web Locks, and otherwise
//! in this one.

use std::cell::RefCell;

use futures_channel::oneshot;
use gloo_timers::future::TimeoutFuture;
use js_sys::{Function, Reflect};
use leptos::prelude::window;
use wasm_bindgen::closure::Closure;
use wasm_bindgen::{JsCast, JsValue};
use wasm_bindgen_futures::future_to_promise;

thread_local!(static TAKEN: RefCell<Vec<&'static str>> = const { RefCell::new(Vec::new()) });

/// The turn ends when this is dropped.
pub struct Turn {
    job: &'static str,
    _held: oneshot::Sender<()>,
}

impl Drop for Turn {
    fn drop(&mut self) {
        TAKEN.with_borrow_mut(|taken| taken.retain(|job| *job != self.job));
    }
}

pub async fn wait_for(job: &'static str) -> Turn {
    while TAKEN.with_borrow(|taken| taken.contains(&job)) {
        TimeoutFuture::new(30).await;
    }
    TAKEN.with_borrow_mut(|taken| taken.push(job));
    let (grant, granted) = oneshot::channel();
    let (held, released) = oneshot::channel();
    let turn = Turn { job, _held: held };
    let hold = Closure::once_into_js(move || {
        grant.send(()).ok();
        future_to_promise(
            async move { released.await.map(|()| JsValue::NULL).or(Ok(JsValue::NULL)) },
        )
    });
    let request = || {
        let locks = Reflect::get(&window().navigator(), &"locks".into())?;
        let request: Function = Reflect::get(&locks, &"request".into())?.dyn_into()?;
        request.call2(&locks, &format!("beryl.{job}").into(), &hold)
    };
    if let Ok(ended) = request() {
        // Where storage is blocked the request is refused, and the lock is never granted.
        let ended = wasm_bindgen_futures::JsFuture::from(ended.unchecked_into::<js_sys::Promise>());
        let mut granted = granted;
        let mut ended = Box::pin(ended);
        std::future::poll_fn(|context| match std::pin::Pin::new(&mut granted).poll(context) {
            std::task::Poll::Pending => ended.as_mut().poll(context).map(drop),
            ready => ready.map(drop),
        })
        .await;
    }
    turn
}
