//! Fonts, text layout and pictures.
#![cfg(test)]

mod picture;
mod text;
