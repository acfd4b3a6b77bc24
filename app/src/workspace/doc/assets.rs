//! Pictures and fonts on their way into a report.

use beryl_editor::PictureCaveat;
use beryl_model::{ObjectId, OwnFont, Picture, limits};
use beryl_page::{FaceId, describe_font};
use beryl_protocol::request;
use leptos::prelude::*;

use super::Doc;
use crate::browser::files::{self, Named};
use crate::browser::pictures;
use crate::browser::worker::Failure;

impl Doc {
    /// A picture as the report will keep it, and its size in pixels.
    async fn read_picture(self, file: &Named) -> Result<(Picture, (u32, u32)), Failure> {
        let refusal =
            |cause: &str| Failure::Failed(format!("{} cannot be used: {cause}.", file.name));
        if file.blob.size() > limits::PICTURE_BYTES as f64 {
            return Err(refusal(&format!("it is larger than {} MB", limits::PICTURE_BYTES >> 20)));
        }
        if file.is(files::METAFILES) {
            let bytes = files::bytes(&file.blob)
                .await
                .ok_or_else(|| refusal("the browser could not read it"))?;
            if !beryl_metafile::is_metafile(&bytes) {
                return Err(refusal("it is not a WMF or EMF picture"));
            }
            let size = beryl_metafile::size(&bytes)
                .ok_or_else(|| refusal("it is damaged or cut short"))?;
            return Ok((Picture(bytes.into()), size));
        }
        let drawn = if file.is(".svg") {
            pictures::draw_svg(&file.blob).await
        } else {
            Some(file.blob.clone())
        };
        let checked = self.worker()?.call(
            request::CheckPicture,
            Some(&drawn.ok_or_else(|| refusal("it is not a sound SVG picture"))?),
        );
        let checked = checked.await.map_err(|failure| {
            if let Failure::Failed(cause) = &failure { refusal(cause) } else { failure }
        })?;
        let read = async {
            let blob = checked.blob()?;
            Some((Picture(files::bytes(&blob).await?.into()), pictures::size(&blob).await?))
        };
        read.await.ok_or_else(|| refusal("this browser cannot show it"))
    }

    pub fn choose_picture(self) {
        files::choose(&[files::PICTURES, files::METAFILES].join(","), false, move |chosen| {
            chosen.into_iter().for_each(|file| self.insert_picture(file))
        });
    }

    pub fn insert_picture(self, file: Named) {
        self.app.attempt(async move {
            let (picture, pixels) = self.read_picture(&file).await?;
            self.edit(|editor| editor.insert_picture(&file.name, picture, pixels));
            Ok(())
        });
    }

    /// Asks for a file to show in a picture object.
    pub fn choose_replacement(self, id: ObjectId) {
        let path = self.tabs().path.get_untracked();
        files::choose(&[files::PICTURES, files::METAFILES].join(","), false, move |mut chosen| {
            if let Some(file) = chosen.pop() {
                self.app.attempt(self.replace_picture(path, id, file));
            }
        });
    }

    async fn replace_picture(
        self,
        path: Vec<ObjectId>,
        id: ObjectId,
        file: Named,
    ) -> Result<(), Failure> {
        let (picture, pixels) = self.read_picture(&file).await?;
        let name = &file.name;
        let caveat = self.run(|editor| {
            // The user may have turned to another subreport meanwhile, where the id means another
            // object.
            editor.enter(&path);
            editor.replace_picture(id, name, picture, pixels)
        });
        match caveat.flatten() {
            Some(PictureCaveat::HasLocation) => self.app.notices.warn(format!(
                "This object has a Location, which can print in the place of {name}."
            )),
            Some(PictureCaveat::Stretched) => self.app.notices.warn(format!(
                "{name} is stretched to the object's size. To keep its shape, change Scaling in \
                 the inspector."
            )),
            None => {}
        }
        Ok(())
    }

    pub fn set_logo(self, file: Named) {
        self.app.attempt(async move {
            let (picture, _) = self.read_picture(&file).await?;
            self.edit(|editor| editor.set_logo(&file.name, picture));
            Ok(())
        });
    }

    /// Inserts the theme's logo as a picture.
    pub fn insert_logo(self) {
        let whole = self.whole().get_untracked();
        let Some((name, picture)) =
            whole.theme.logo.as_ref().and_then(|it| whole.pictures.get_key_value(it))
        else {
            return;
        };
        let size = beryl_page::picture_size(&picture.0).unwrap_or((240, 72));
        self.edit(|editor| editor.insert_picture(name, picture.clone(), size));
    }

    pub fn add_picture(self, file: Named) {
        self.app.attempt(async move {
            let (picture, _) = self.read_picture(&file).await?;
            self.edit(|editor| editor.add_picture(&file.name, picture));
            Ok(())
        });
    }

    pub fn add_font(self, file: Named) {
        self.app.attempt(async move {
            let refusal = |cause: &str| format!("{} cannot be used: {cause}.", file.name);
            if file.blob.size() > limits::ALL_FONT_BYTES as f64 {
                return Err(refusal(&format!(
                    "it is larger than {} MB",
                    limits::ALL_FONT_BYTES >> 20
                ))
                .into());
            }
            let bytes = files::bytes(&file.blob)
                .await
                .ok_or_else(|| refusal("the browser could not read it"))?;
            let (name, style) =
                describe_font(&bytes).map_err(|cause| refusal(&cause.to_string()))?;
            if self
                .run(|editor| {
                    editor.add_font(OwnFont {
                        name: name.clone(),
                        style,
                        file: Picture(bytes.into()),
                    })
                })
                .is_some()
            {
                self.app.notices.info(format!(
                    "{name} is now in the list of fonts, and travels with the report."
                ));
            }
            Ok(())
        });
    }

    /// Keeps the report's own fonts known to the browser, for as long as the calling component
    /// lives.
    pub fn lend_fonts(self) {
        let fonts = Memo::new(move |_| {
            self.whole()
                .read()
                .with_subreports()
                .iter()
                .flat_map(|report| report.fonts.clone())
                .collect::<Vec<_>>()
        });
        Effect::new(move |lent: Option<Vec<web_sys::FontFace>>| {
            lent.iter().flatten().for_each(|face| _ = document().fonts().delete(face));
            let lend = |font: &OwnFont| {
                let face = web_sys::FontFace::new_with_u8_array(
                    &FaceId::own(&font.file.0).css_family(),
                    &font.file.0,
                )
                .ok()?;
                document().fonts().add(&face).ok().map(|_| face)
            };
            fonts.read().iter().filter_map(lend).collect()
        });
    }
}
