//! One connection to the mail server, for one message after another.
//!
//! It speaks SMTP a command at a time. That tells which addresses are refused, and tells a message
//! that cannot have gone from one that may have.

use std::fmt::Display;
use std::time::Duration;

use lettre::Address;
use lettre::transport::smtp::Error as SmtpError;
use lettre::transport::smtp::authentication::{Credentials, DEFAULT_MECHANISMS, Mechanism};
use lettre::transport::smtp::client::AsyncSmtpConnection;
use lettre::transport::smtp::commands::{Data, Mail as MailFrom, Rcpt, Rset};
use lettre::transport::smtp::extension::{Extension, MailBodyParameter, MailParameter};
use tokio::net::TcpStream;
use tokio::time::Instant;

use super::{Enclosure, Letter, Mail, Security, mailbox};
use crate::fault::{root_cause, within};
use crate::{Fault, Outlook};

const WHO: &str = "The mail server";
/// Servers commonly hang up after some more than this.
const MOST_MESSAGES: u32 = 20;
/// Far less than the hour that Microsoft's and Google's last.
const TOKEN_KEPT: Duration = Duration::from_secs(240);

pub struct MailSession<'a> {
    mail: &'a Mail,
    connection: AsyncSmtpConnection,
    messages: u32,
}

/// What became of a message's addresses.
#[derive(Default)]
pub struct Receipt {
    pub is_sent: bool,
    /// Those that the server did not take.
    pub left: Vec<(String, Fault)>,
}

fn fault(error: &SmtpError) -> Fault {
    let cause = root_cause(error);
    if error.status().is_some() {
        let outlook = if error.is_transient() { Outlook::Passing } else { Outlook::Lasting };
        return Fault { outlook, text: format!("{WHO} did not take it: {error}.") };
    }
    let text = format!("The connection to the mail server failed: {cause}.");
    if error.is_client() || cause.contains("certificate") {
        Fault::lasting(text)
    } else {
        Fault::passing(text)
    }
}

impl Mail {
    async fn answer<T>(
        &self,
        work: impl Future<Output = Result<T, SmtpError>>,
    ) -> Result<T, Fault> {
        within(self.settings.timeout, WHO, work).await?.map_err(|error| fault(&error))
    }

    async fn connect(&self) -> Result<AsyncSmtpConnection, Fault> {
        let address = (&*self.host, self.port);
        if self.security == Security::Tls {
            let tls = Some(self.tls.clone());
            return self
                .answer(AsyncSmtpConnection::connect_tokio1(
                    address,
                    None,
                    &self.own_name,
                    tls,
                    None,
                ))
                .await;
        }
        let unreachable = |why| Fault::passing(format!("{WHO} cannot be reached: {why}."));
        let stream = within(self.settings.timeout, WHO, TcpStream::connect(address))
            .await?
            .map_err(unreachable)?;
        // Otherwise the end of each message waits for the server to acknowledge what came before it.
        stream.set_nodelay(true).map_err(unreachable)?;
        let mut connection = self
            .answer(AsyncSmtpConnection::connect_with_transport(Box::new(stream), &self.own_name))
            .await?;
        if self.security == Security::StartTls
            || self.security == Security::StartTlsIfOffered && connection.can_starttls()
        {
            self.answer(connection.starttls(self.tls.clone(), &self.own_name)).await?;
        }
        Ok(connection)
    }

    /// Connects, and signs in.
    pub async fn open(&self) -> Result<MailSession<'_>, Fault> {
        let mut connection = self.connect().await?;
        if let Some(oauth) = &self.settings.oauth {
            let kept =
                self.token.lock().await.take().filter(|(_, given)| given.elapsed() < TOKEN_KEPT);
            let token = match kept {
                Some(token) => token,
                None => (oauth.token(&self.settings.authorities).await?, Instant::now()),
            };
            self.sign_in(&mut connection, &[Mechanism::Xoauth2], &token.0).await?;
            *self.token.lock().await = Some(token);
        } else if let Some(password) = &self.password {
            self.sign_in(&mut connection, DEFAULT_MECHANISMS, password).await?;
        }
        Ok(MailSession { mail: self, connection, messages: 0 })
    }

    async fn sign_in(
        &self,
        connection: &mut AsyncSmtpConnection,
        mechanisms: &[Mechanism],
        secret: &str,
    ) -> Result<(), Fault> {
        let user = if self.user.is_empty() { self.from.email.as_ref() } else { &*self.user };
        let credentials = Credentials::new(user.to_owned(), secret.to_owned());
        let outcome = self.answer(connection.auth(mechanisms, &credentials)).await;
        outcome
            .map(drop)
            .map_err(|fault| Fault { text: format!("Signing in failed. {fault}"), ..fault })
    }
}

impl MailSession<'_> {
    async fn command(&mut self, command: impl Display) -> Result<(), Fault> {
        self.mail.answer(self.connection.command(command)).await.map(drop)
    }

    /// Whether it can take another message. If not, it has been closed.
    pub async fn is_ready(&mut self) -> bool {
        if self.messages >= MOST_MESSAGES {
            drop(self.mail.answer(self.connection.quit()).await);
            return false;
        }
        self.command(Rset).await.is_ok()
    }

    pub async fn close(mut self) {
        drop(self.mail.answer(self.connection.quit()).await);
    }

    /// After a fault, the session is not to be used again.
    pub async fn send(&mut self, letter: &Letter, files: Vec<Enclosure>) -> Result<Receipt, Fault> {
        let bytes =
            letter.bytes(&self.mail.from, files).map_err(|why| Fault::lasting(why.to_string()))?;
        self.messages += 1;
        let all = || letter.recipients.iter().chain(&letter.copied);
        let offers = |extension| self.connection.server_info().supports_feature(extension);
        let mut options = Vec::new();
        if !all().all(|address| address.is_ascii()) && offers(Extension::SmtpUtfEight) {
            options.push(MailParameter::SmtpUtfEight);
        }
        if !bytes.is_ascii() && offers(Extension::EightBitMime) {
            options.push(MailParameter::Body(MailBodyParameter::EightBitMime));
        }
        self.command(MailFrom::new(Some(self.mail.from.email.clone()), options)).await?;

        let mut receipt = Receipt::default();
        let mut taken = self.offer(&letter.recipients, &mut receipt).await?;
        if taken > 0 || letter.recipients.is_empty() {
            taken += self.offer(&letter.copied, &mut receipt).await?;
        }
        if taken == 0 {
            return Ok(receipt);
        }
        self.command(Data).await?;
        match within(self.mail.settings.timeout, WHO, self.connection.message(&bytes)).await {
            Ok(Ok(_)) => Ok(Receipt { is_sent: true, ..receipt }),
            Ok(Err(error)) if error.status().is_some() => Err(fault(&error)),
            Ok(Err(error)) => Err(Fault { outlook: Outlook::Unknown, ..fault(&error) }),
            Err(late) => Err(Fault { outlook: Outlook::Unknown, ..late }),
        }
    }

    /// Gives how many of them the server takes.
    async fn offer(&mut self, addresses: &[String], receipt: &mut Receipt) -> Result<usize, Fault> {
        let mut taken = 0;
        for text in addresses {
            let address: Address =
                mailbox(text).map_err(|why| Fault::lasting(why.to_string()))?.email;
            let asking = self.connection.command(Rcpt::new(address, Vec::new()));
            match within(self.mail.settings.timeout, WHO, asking).await? {
                Ok(_) => taken += 1,
                Err(error) if error.status().is_some() => {
                    receipt.left.push((text.clone(), fault(&error)))
                }
                Err(error) => return Err(fault(&error)),
            }
        }
        Ok(taken)
    }
}
