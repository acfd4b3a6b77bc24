//! One message, and its bytes as mail.

use std::error::Error;

use lettre::Message;
use lettre::message::header::{ContentTransferEncoding, ContentType};
use lettre::message::{Attachment, Body, Mailbox, MultiPart, SinglePart};
use serde::{Deserialize, Serialize};

use super::mailbox;

/// Of one message's files. Encoded, they stay under the 25 MB that is commonly taken.
pub const MOST_ENCLOSED_BYTES: i64 = 18 << 20;

#[derive(Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Letter {
    /// The same each time that it is tried, so that a reader's mail program can tell a repeat.
    pub id: String,
    pub to: Vec<String>,
    pub cc: Vec<String>,
    pub reply_to: Option<String>,
    pub subject: String,
    pub text: String,
    /// Those of `to` whom it has yet to reach.
    pub recipients: Vec<String>,
    /// The same for those who get a copy, seen or unseen. They get none unless one of any
    /// `recipients` is taken.
    pub copied: Vec<String>,
}

pub struct Enclosure {
    /// Any folders are left out.
    pub name: String,
    pub media_type: &'static str,
    pub bytes: Vec<u8>,
}

impl Letter {
    pub(super) fn bytes(
        &self,
        from: &Mailbox,
        files: Vec<Enclosure>,
    ) -> Result<Vec<u8>, Box<dyn Error + Send + Sync>> {
        let mut message = Message::builder()
            .from(from.clone())
            .message_id(Some(format!("<{}@{}>", self.id, from.email.domain())))
            .subject(self.subject.replace(char::is_control, " "));
        for address in &self.to {
            message = message.to(mailbox(address)?);
        }
        for address in &self.cc {
            message = message.cc(mailbox(address)?);
        }
        if let Some(address) = &self.reply_to {
            message = message.reply_to(mailbox(address)?);
        }
        let text = SinglePart::plain(self.text.clone());
        if files.is_empty() {
            return Ok(message.singlepart(text)?.formatted());
        }
        let mut parts = MultiPart::mixed().singlepart(text);
        for Enclosure { name, media_type, bytes } in files {
            let name = name.rsplit('/').next().unwrap_or_default().to_owned();
            // An encoding is chosen so that the line ends of a text file stay as they are.
            let body = Body::new_with_encoding(bytes, ContentTransferEncoding::Base64)
                .unwrap_or_else(Body::new);
            parts =
                parts.singlepart(Attachment::new(name).body(body, ContentType::parse(media_type)?));
        }
        Ok(message.multipart(parts)?.formatted())
    }
}
