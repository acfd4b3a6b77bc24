//! `beryl serve` as programs use it, with its store in SQLite and in PostgreSQL.
#![cfg(test)]

/// Makes two tests of each function, one for each kind of store.
macro_rules! on_both_stores {
    ($($test:ident),* $(,)?) => {
        mod sqlite {
            $(#[test] fn $test() { super::$test($crate::harness::Store::sqlite()) })*
        }
        mod postgres {
            $(#[test] fn $test() { super::$test($crate::harness::Store::postgres()) })*
        }
    };
}

mod bursts;
mod destinations;
mod durability;
mod folders;
mod harness;
mod links;
mod locks;
mod mail;
mod mail_server;
mod office;
mod passes;
mod people;
mod placeholders;
mod renders;
mod resuming;
mod rights;
mod schedules;
mod traces;
mod universes;
mod walk;
