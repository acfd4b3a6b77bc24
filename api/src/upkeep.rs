//! What the command line does to a store, whether or not a server is using it.

use std::fs::File;
use std::io::{self, BufReader, BufWriter};

use beryl_folders::AccountChange;

use crate::caller::Caller;
use crate::routes::sessions::hashed;
use crate::store::{Store, folded};
use crate::{Config, Server};

/// Changes nothing, so it can be used before an upgrade.
pub fn backup(config: &Config, out: &File) -> io::Result<()> {
    tokio::runtime::Builder::new_current_thread().enable_all().build()?.block_on(async {
        let store = Store::existing(&config.data_dir, config.database_url.as_deref()).await?;
        store.backup(BufWriter::new(out)).await?;
        out.sync_all()
    })
}

impl Server {
    pub fn has_users(&self) -> io::Result<bool> {
        Ok(self.runtime.block_on(self.shared.store.has_users())?)
    }

    pub fn set_password(&self, name: &str, password: String) -> io::Result<()> {
        let store = &self.shared.store;
        self.runtime.block_on(async {
            let account =
                store.accounts().await?.into_iter().find(|it| folded(&it.name) == folded(name));
            let account = account
                .ok_or_else(|| io::Error::other(format!("the server has no user called {name}")))?;
            let hash = hashed(&self.shared, password).await?;
            let operator = Caller {
                id: Default::default(),
                name: "(command line)".to_owned(),
                is_administrator: true,
                holders: Default::default(),
                address: Default::default(),
            };
            Ok(store
                .put_account(&operator, Some(&account.id), AccountChange::default(), Some(hash))
                .await
                .map(drop)?)
        })
    }

    /// Replaces all that the store holds, or changes nothing.
    pub fn restore(&self, backup: File) -> io::Result<()> {
        Ok(self.runtime.block_on(self.shared.store.restore(BufReader::new(backup)))?)
    }
}
