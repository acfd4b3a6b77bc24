//! Keeps the fixed passwords of schedules' PDFs encrypted, in the store and in every answer.

use beryl_model::{Locking, Password};

use crate::failure::{Failure, Outcome};
use crate::secrets::Vault;

const PURPOSE: &str = "PDF password";

pub(crate) fn seal(locking: &mut Locking, vault: &Vault) -> Outcome<()> {
    for password in locking.passwords_mut() {
        match &*password {
            Password::Fixed(text) => *password = Password::Sealed(vault.seal(text, PURPOSE)?),
            Password::Formula(_) if password.formula_on_fields().is_none() => {
                return Err(Failure::invalid(
                    "The password's formula names no field, and would be stored as it is. Give it \
                     as a fixed password.",
                ));
            }
            Password::Formula(_) | Password::Sealed(_) => {}
        }
    }
    Ok(())
}

/// One that no key opens stays sealed, and the run says so.
pub(super) fn unseal(locking: &mut Locking, vault: &Vault) {
    for password in locking.passwords_mut() {
        if let Password::Sealed(sealed) = &*password
            && let Some(text) = vault.unseal(sealed, PURPOSE)
        {
            *password = Password::Fixed(text);
        }
    }
}
