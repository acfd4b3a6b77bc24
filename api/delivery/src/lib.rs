//! Takes files out of the server: by mail, and to destinations. It knows nothing of the store, and
//! tries each thing once.

mod depot;
mod fault;
mod mail;
mod web;

pub use depot::{Depot, check_destination};
pub use fault::{Fault, Outlook};
pub use mail::{
    Enclosure, Letter, MOST_ENCLOSED_BYTES, Mail, MailError, MailSession, MailSettings, OAuth,
    Receipt, check_address,
};
