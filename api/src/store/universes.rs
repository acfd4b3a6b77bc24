//! What a report's name for a connection leads to, and who is kept from rows that a universe gave
//! to someone else.

use beryl_database::{Clearance, Connection, Lens};
use beryl_folders::{ItemKind, Piece, Right};
use beryl_model::UNIVERSE;
use beryl_query_model::universe::Universe;

use super::permissions::line_of;
use super::{Job, Store, folded, sql, word};
use crate::caller::Caller;
use crate::failure::{Cause, Failure, Outcome, refuse};

impl Store {
    /// Its id, and what its newest version holds. Checks no rights.
    async fn universe(&self, name: &str) -> Outcome<(String, Universe)> {
        let query = sql("SELECT id FROM items WHERE kind = $1 AND folded_name = $2")
            .bind(word(ItemKind::Universe));
        let mut found = Vec::new();
        for id in query.bind(folded(name)).column::<String>(&self.db).await? {
            let line = line_of((&self.db).into(), &id).await?;
            found.extend(line.iter().all(|node| node.item.binned.is_none()).then_some(id));
        }
        let id = match &found[..] {
            [only] => only.clone(),
            [] => return missing(name),
            _ => {
                return Err(Failure::invalid(format!(
                    "Two universes are called {name}. An administrator can rename one."
                )));
            }
        };
        match Piece::from_json(&self.stored(&id, None, false).await?.bytes) {
            Ok(Piece::Universe(universe)) => Ok((id, *universe)),
            _ => Err(Failure::fault("a universe cannot be read")),
        }
    }

    /// A connection or a universe, whole. Checks no rights.
    pub async fn reach(&self, name: &str) -> Outcome<Connection> {
        match name.strip_prefix(UNIVERSE) {
            Some(name) => self.through(self.universe(name).await?.1, &[]).await,
            None => self.connection(name).await.map(Connection::from),
        }
    }

    /// One that the caller may use. A universe shows only what both the caller and any `reader` may
    /// see.
    pub async fn usable(
        &self,
        caller: &Caller,
        name: &str,
        reader: Option<&Caller>,
    ) -> Outcome<Connection> {
        let Some(name) = name.strip_prefix(UNIVERSE) else {
            self.check_connection(caller, name).await?;
            return self.reach(name).await;
        };
        let (id, universe) = self.universe(name).await?;
        if let Err(failure) = self.item(caller, &id, Right::View).await {
            return if failure.is_refusal() { missing(name) } else { Err(failure) };
        }
        self.through(
            universe,
            &Vec::from_iter([caller].into_iter().chain(reader.filter(|it| it.id != caller.id))),
        )
        .await
    }

    async fn through(&self, universe: Universe, people: &[&Caller]) -> Outcome<Connection> {
        let (settings, password) = self.connection(&universe.connection).await?;
        Ok(Connection { settings, password, universe: Some(lens(universe, people)) })
    }

    /// Whether any of some connections is a universe that has a rule for the caller. One that is
    /// gone is taken to.
    pub async fn is_restricted(&self, caller: &Caller, connections: &[String]) -> Outcome<bool> {
        for name in connections
            .iter()
            .filter_map(|it| it.strip_prefix(UNIVERSE))
            .filter(|_| !caller.is_administrator)
        {
            match self.universe(name).await {
                Ok((_, universe)) if lens(universe.clone(), &[caller]).holds_back() => {
                    return Ok(true);
                }
                Ok(_) => {}
                Err(failure) => {
                    return if failure.is_refusal() { Ok(true) } else { Err(failure) };
                }
            }
        }
        Ok(false)
    }

    /// Whether the caller may send queries of their own through each of some connections.
    pub async fn may_use_all(&self, caller: &Caller, connections: &[String]) -> Outcome<bool> {
        for name in connections.iter().filter(|_| !caller.is_administrator) {
            if let Err(failure) = self.usable(caller, name, None).await {
                return if failure.is_refusal() { Ok(false) } else { Err(failure) };
            }
        }
        Ok(true)
    }

    /// The same, with no rule to hold anything back from them.
    pub async fn may_read_all(&self, caller: &Caller, connections: &[String]) -> Outcome<bool> {
        Ok(self.may_use_all(caller, connections).await?
            && !self.is_restricted(caller, connections).await?)
    }

    /// Whether a connection is a universe whose rules may keep a row from one person that they let
    /// another see.
    pub async fn shows_fewer_rows(
        &self,
        connection: &str,
        one: &Caller,
        another: &Caller,
    ) -> Outcome<bool> {
        let Some(name) = connection.strip_prefix(UNIVERSE) else { return Ok(false) };
        match self.universe(name).await {
            Ok((_, universe)) => {
                Ok(lens(universe, &[one]).hides_rows_from(clearance(another).as_ref()))
            }
            Err(failure) if failure.is_refusal() => Ok(false),
            Err(failure) => Err(failure),
        }
    }

    pub async fn note_universes(
        &self,
        job: &Job,
        owner: &Caller,
        connections: &[String],
    ) -> Outcome<()> {
        for name in connections.iter().filter(|name| name.starts_with(UNIVERSE)) {
            let insert =
                sql("INSERT INTO instance_universes VALUES ($1, $2, $3) ON CONFLICT DO NOTHING");
            insert.bind(&job.id).bind(name).bind(&owner.id).run(&self.db).await?;
        }
        Ok(())
    }

    /// Whether a run may have rows that are not for the caller.
    pub async fn is_withheld(&self, caller: &Caller, instance_id: &str) -> Outcome<bool> {
        let query = sql(
            "SELECT connection FROM instance_universes WHERE instance_id = $1 AND owner_id <> $2",
        );
        self.is_restricted(
            caller,
            &query.bind(instance_id).bind(&caller.id).column(&self.db).await?,
        )
        .await
    }
}

/// `None` for an administrator, whom no rule binds.
fn clearance(person: &Caller) -> Option<Clearance> {
    (!person.is_administrator)
        .then(|| Clearance { user: person.name.clone(), groups: person.holders.clone() })
}

fn lens(universe: Universe, people: &[&Caller]) -> Lens {
    Lens { universe, clearances: people.iter().copied().filter_map(clearance).collect() }
}

fn missing<T>(name: &str) -> Outcome<T> {
    refuse(Cause::NotFound, format!("There is no universe called {name}, or you may not see it."))
}
