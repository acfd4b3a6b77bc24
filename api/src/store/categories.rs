//! Categories: shared ones, which administrators keep, and each user's own.

use beryl_folders::{Category, Item, NewCategory, Right};

use super::{On, Store, Transaction, checked_name, folded, sql};
use crate::caller::Caller;
use crate::failure::{Cause, Failure, Outcome, refuse};
use crate::secrets;

const MOST: usize = 1000;

impl Store {
    pub async fn categories(&self, caller: &Caller) -> Outcome<Vec<Category>> {
        categories((&self.db).into(), caller).await
    }

    pub async fn add_category(&self, caller: &Caller, new: NewCategory) -> Outcome<Category> {
        let transaction = self.db.begin().await?;
        let category = Category {
            id: secrets::id()?,
            name: checked_name(&new.name)?,
            is_personal: new.is_personal,
        };
        if categories((&transaction).into(), caller).await?.len() >= MOST {
            return Err(Failure::invalid(format!("There are {MOST} categories, the limit.")));
        }
        put(&transaction, caller, &category, "category.create").await?;
        transaction.commit().await.map(|()| category)
    }

    pub async fn rename_category(&self, caller: &Caller, id: &str, name: &str) -> Outcome<()> {
        let transaction = self.db.begin().await?;
        let category =
            Category { name: checked_name(name)?, ..find(&transaction, caller, id).await? };
        put(&transaction, caller, &category, "category.rename").await?;
        transaction.commit().await
    }

    pub async fn delete_category(&self, caller: &Caller, id: &str) -> Outcome<()> {
        let transaction = self.db.begin().await?;
        allow(&transaction, caller, &find(&transaction, caller, id).await?, "category.delete")
            .await?;
        sql("DELETE FROM categories WHERE id = $1").bind(id).run(&transaction).await?;
        transaction.commit().await
    }
}

/// Sets those of an item's categories that the caller sees. One who can only view it can change
/// only their own.
pub(super) async fn assign(
    transaction: &Transaction,
    caller: &Caller,
    item: &Item,
    wanted: &[String],
) -> Outcome<()> {
    let known = categories(transaction.into(), caller).await?;
    if let Some(unknown) =
        wanted.iter().find(|id| !known.iter().any(|category| category.id == **id))
    {
        return Err(Failure::invalid(format!("No category has the id {unknown}.")));
    }
    for category in
        known.iter().filter(|it| wanted.contains(&it.id) != item.categories.contains(&it.id))
    {
        if !category.is_personal && item.right < Right::Edit {
            return refuse(
                Cause::Forbidden,
                format!("Changing the shared categories of “{}” needs the Edit right.", item.name),
            );
        }
        let change = match wanted.contains(&category.id) {
            true => sql("INSERT INTO item_categories VALUES ($1, $2)"),
            false => sql("DELETE FROM item_categories WHERE item_id = $1 AND category_id = $2"),
        };
        change.bind(&item.id).bind(&category.id).run(transaction).await?;
    }
    Ok(())
}

async fn categories(on: On<'_>, caller: &Caller) -> Outcome<Vec<Category>> {
    let query =
        sql("SELECT id, name, owner_id IS NOT NULL FROM categories WHERE owner_id IS NULL OR \
         owner_id = $1");
    let rows = query.bind(&caller.id).all(on).await?.into_iter();
    let mut categories: Vec<_> =
        rows.map(|(id, name, is_personal)| Category { id, name, is_personal }).collect();
    categories.sort_by_cached_key(|category| (category.is_personal, folded(&category.name)));
    Ok(categories)
}

async fn find(transaction: &Transaction, caller: &Caller, id: &str) -> Outcome<Category> {
    let found = categories(transaction.into(), caller)
        .await?
        .into_iter()
        .find(|category| category.id == id);
    found.map_or_else(|| refuse(Cause::NotFound, "There is no such category."), Ok)
}

/// A change to a shared category needs an administrator, and is logged.
async fn allow(
    transaction: &Transaction,
    caller: &Caller,
    category: &Category,
    action: &str,
) -> Outcome<()> {
    match (category.is_personal, caller.is_administrator) {
        (true, _) => Ok(()),
        (false, true) => caller.audit(transaction, action, &category.name, "").await,
        (false, false) => {
            refuse(Cause::Forbidden, "Only an administrator can change the shared categories.")
        }
    }
}

async fn put(
    transaction: &Transaction,
    caller: &Caller,
    category: &Category,
    action: &str,
) -> Outcome<()> {
    allow(transaction, caller, category, action).await?;
    let Category { id, name, is_personal } = category;
    let is_twin = |it: &Category| {
        it.id != *id && it.is_personal == *is_personal && folded(&it.name) == folded(name)
    };
    if categories(transaction.into(), caller).await?.iter().any(is_twin) {
        return refuse(Cause::Conflict, format!("There already is a category called “{name}”."));
    }
    let put =
        sql("INSERT INTO categories VALUES ($1, $2, $3) ON CONFLICT (id) DO UPDATE SET name = $3");
    put.bind(id).bind(is_personal.then_some(&caller.id)).bind(name).run(transaction).await.map(drop)
}
