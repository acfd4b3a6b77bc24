//! tiberius 0.13 signs in to a Windows domain with sspi 0.18, which pins previews of libraries whose
//! releases sqlx needs. Remove this crate once tiberius asks for a later sspi.

pub use current::*;
