//! Calls to the worker, as futures.

use std::cell::{Cell, RefCell};
use std::collections::BTreeMap;
use std::rc::Rc;

use beryl_model::{Files, Report};
use beryl_protocol::{Ask, Call, Event, FromReply, Reply, Request, Status, request};
use futures_channel::oneshot;
use gloo_events::EventListener;
use js_sys::Array;
use wasm_bindgen::JsCast;
use web_sys::{Blob, ErrorEvent, MessageEvent};

pub struct Answer<T = Reply> {
    pub reply: T,
    /// The blobs that came with the reply, or in chunks before it.
    pub blobs: Array,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Failure {
    /// The user cancelled, or the report was closed: there is nothing to tell.
    Cancelled,
    Failed(String),
}

/// What the worker says without being asked.
pub enum News {
    Status(Box<Status>),
    /// It has died, for this cause, and answers nothing more.
    Crashed(String),
}

/// The worker ends when the last clone is dropped.
#[derive(Clone)]
pub struct Worker(Rc<Inner>);

impl PartialEq for Worker {
    fn eq(&self, other: &Worker) -> bool {
        Rc::ptr_eq(&self.0, &other.0)
    }
}

struct Waiting {
    answer: oneshot::Sender<Result<Answer, Failure>>,
    blobs: Array,
}

struct Inner {
    /// `None` once it has crashed.
    worker: RefCell<Option<web_sys::Worker>>,
    listeners: RefCell<Vec<EventListener>>,
    /// Messages held until the worker has loaded; `None` from then on.
    queue: RefCell<Option<Vec<Array>>>,
    waiting: RefCell<BTreeMap<u32, Waiting>>,
    last_id: Cell<u32>,
    on_news: RefCell<Rc<dyn Fn(News)>>,
    /// Its data as it has just saved it, if it has had no call since.
    saved: RefCell<Option<Blob>>,
    /// The pictures and fonts of its report.
    files: RefCell<Files>,
}

thread_local! {
    /// One that has done its job, kept because it is loaded and warm.
    static SPARE: RefCell<Option<Worker>> = const { RefCell::new(None) };
}

const STOPPED: &str =
    "The report engine stopped unexpectedly. Your report is intact; please try again.";
const NOT_LOADED: &str =
    "A part of Beryl could not be downloaded. Check the connection, or reload the page.";

impl From<String> for Failure {
    fn from(message: String) -> Failure {
        Failure::Failed(message)
    }
}

pub fn unexpected() -> Failure {
    Failure::Failed(
        "The report engine gave an answer that this version does not know. Reload the page."
            .to_owned(),
    )
}

impl<T> Answer<T> {
    pub fn blob(&self) -> Option<Blob> {
        self.blobs.get(0).dyn_into().ok()
    }
}

impl Worker {
    pub fn start(on_news: impl Fn(News) + 'static) -> Worker {
        Worker::start_for(None, on_news).0
    }

    /// Says too whether it already has that saved data. If not, it has none.
    pub fn start_for(data: Option<&Blob>, on_news: impl Fn(News) + 'static) -> (Worker, bool) {
        let on_news: Rc<dyn Fn(News)> = Rc::new(on_news);
        let Some(spare) = SPARE.take().filter(Worker::is_running) else {
            return (Worker::new(on_news), false);
        };
        spare.0.on_news.replace(on_news);
        let held = spare.0.saved.take();
        let has_data = held.is_some() && held.as_ref() == data;
        if held.is_some() && !has_data {
            drop(spare.call(request::LoadData, None));
        }
        (spare, has_data)
    }

    fn new(on_news: Rc<dyn Fn(News)>) -> Worker {
        let worker = web_sys::Worker::new("worker.js").ok();
        let queue = RefCell::new(Some(Vec::new()));
        let on_news = RefCell::new(on_news);
        let inner = Rc::new(Inner {
            worker: RefCell::new(worker.clone()),
            listeners: Default::default(),
            queue,
            waiting: Default::default(),
            last_id: Default::default(),
            on_news,
            saved: Default::default(),
            files: Default::default(),
        });
        for (worker, name) in
            worker.iter().flat_map(|worker| [(worker, "message"), (worker, "error")])
        {
            let weak = Rc::downgrade(&inner);
            inner.listeners.borrow_mut().push(EventListener::new(
                worker,
                name,
                move |event| match (weak.upgrade(), event.dyn_ref::<MessageEvent>()) {
                    (Some(inner), Some(message)) => inner.receive(message),
                    (Some(inner), None) => {
                        inner.crash(
                            event
                                .dyn_ref()
                                .map_or("it could not be loaded".to_owned(), ErrorEvent::message),
                        );
                    }
                    (None, _) => {}
                },
            ));
        }
        Worker(inner)
    }

    /// Empties it of all but the data that it has just saved, and keeps it for the next
    /// [`Worker::start`].
    pub fn retire(self) {
        let saved = self.0.saved.take();
        drop(self.set_report(0, &Report::default()));
        if saved.is_none() {
            drop(self.call(request::LoadData, None));
        }
        self.0.saved.replace(saved);
        SPARE.set(Some(self));
    }

    /// Its data as it is stored, if it has any.
    pub async fn saved_data(&self) -> Result<Option<Blob>, Failure> {
        let answer = self.call(request::SaveData, None);
        let id = self.0.last_id.get();
        let saved = answer.await?.blob();
        self.0.saved.replace(saved.clone().filter(|_| self.0.last_id.get() == id));
        Ok(saved)
    }

    /// It says no more without being asked.
    pub fn mute(&self) {
        self.0.on_news.replace(Rc::new(drop));
    }

    pub fn is_running(&self) -> bool {
        self.0.worker.borrow().is_some()
    }

    pub fn files(&self) -> Files {
        self.0.files.borrow().clone()
    }

    /// Only the pictures and fonts that it lacks are sent.
    pub fn set_report(
        &self,
        revision: u32,
        report: &Report,
    ) -> impl Future<Output = Result<(), Failure>> + use<> {
        let request = request::SetReport::new(revision, report, &mut self.0.files.borrow_mut());
        self.ask(request)
    }

    /// [`Worker::call`], for a request that needs no bytes either way.
    pub fn ask<R: Ask>(
        &self,
        request: R,
    ) -> impl Future<Output = Result<R::Reply, Failure>> + use<R> {
        let answer = self.call(request, None);
        async { Ok(answer.await?.reply) }
    }

    /// Sends the request at once, whether or not the answer is awaited.
    pub fn call<R: Ask>(
        &self,
        request: R,
        bytes: Option<&Blob>,
    ) -> impl Future<Output = Result<Answer<R::Reply>, Failure>> + use<R> {
        let answer = self.send(request.into(), bytes);
        async {
            let Answer { reply, blobs } = answer.await?;
            Ok(Answer { reply: R::Reply::from_reply(reply).ok_or_else(unexpected)?, blobs })
        }
    }

    fn send(
        &self,
        request: Request,
        bytes: Option<&Blob>,
    ) -> impl Future<Output = Result<Answer, Failure>> + use<> {
        let inner = &self.0;
        let (answer, answered) = oneshot::channel();
        let id = inner.last_id.get() + 1;
        inner.last_id.set(id);
        inner.saved.take();
        let json = serde_json::to_string(&Call {
            id,
            now: super::clock::now(),
            utc_offset: super::clock::utc_offset(),
            request,
        })
        .unwrap_or_default();
        let message = Array::of1(&json.into());
        if let Some(blob) = bytes {
            message.push(blob);
        }
        if self.is_running() {
            inner.waiting.borrow_mut().insert(id, Waiting { answer, blobs: Array::new() });
            inner.post(message);
        } else {
            answer.send(Err(STOPPED.to_owned().into())).ok();
        }
        async { answered.await.unwrap_or(Err(Failure::Cancelled)) }
    }
}

impl Inner {
    fn tell(&self, news: News) {
        let on_news = self.on_news.borrow().clone();
        on_news(news);
    }

    fn post(&self, message: Array) {
        match (&mut *self.queue.borrow_mut(), &*self.worker.borrow()) {
            (Some(queue), _) => queue.push(message),
            (None, Some(worker)) => drop(worker.post_message(&message)),
            (None, None) => {}
        }
    }

    fn receive(&self, message: &MessageEvent) {
        let message = match message.data().as_string() {
            Some(word) if word == "ready" => {
                return self.queue.take().into_iter().flatten().for_each(|held| self.post(held));
            }
            Some(word) if word == "not loaded" => {
                return self.stop(NOT_LOADED, NOT_LOADED.to_owned());
            }
            Some(word) if word.starts_with("vendor/") => return super::offline::keep(word),
            Some(last_words) => return self.crash(last_words),
            None => message.data().unchecked_into::<Array>(),
        };
        let event = match beryl_model::read_json(message.get(0).as_string().unwrap_or_default()) {
            Ok(event) => event,
            Err(error) => return self.crash(error.to_string()),
        };
        let (id, result) = match event {
            Event::Status(status) => return self.tell(News::Status(Box::new(status))),
            Event::Chunk { id } => (id, None),
            Event::Done { id, reply } => (id, Some(Ok(reply))),
            Event::Failed { id, cancelled: true, .. } => (id, Some(Err(Failure::Cancelled))),
            Event::Failed { id, message, .. } => (id, Some(Err(Failure::Failed(message)))),
        };
        let Some(waiting) = self.waiting.borrow_mut().remove(&id) else { return };
        if message.length() > 1 {
            waiting.blobs.push(&message.get(1));
        }
        match result {
            Some(result) => drop(
                waiting.answer.send(result.map(|reply| Answer { reply, blobs: waiting.blobs })),
            ),
            None => drop(self.waiting.borrow_mut().insert(id, waiting)),
        }
    }

    fn crash(&self, cause: String) {
        self.stop(STOPPED, cause);
    }

    /// The calls that were waiting fail with `message`.
    fn stop(&self, message: &str, cause: String) {
        let Some(worker) = self.worker.take() else { return };
        worker.terminate();
        for (_, waiting) in self.waiting.take() {
            waiting.answer.send(Err(message.to_owned().into())).ok();
        }
        self.tell(News::Crashed(cause));
    }
}

impl Drop for Inner {
    fn drop(&mut self) {
        if let Some(worker) = self.worker.take() {
            worker.terminate();
        }
    }
}
