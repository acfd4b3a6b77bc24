//! Pictures and fonts on their way into a report.

use beryl_editor::PictureCaveat;
use beryl_model::{ObjectId, OwnFont, Picture, limits};
use beryl_page::{FaceId, VectorFormat, describe_font};
use beryl_protocol::{PictureView, request};
use leptos::prelude::*;
use leptos::task::spawn_local;

use super::Doc;
use crate::browser::files::{self, Named};
use crate::browser::pictures;
use crate::browser::worker::Failure;

impl Doc {
    /// A picture as the report will keep it, and its size in pixels.
    pub async fn read_picture(self, file: &Named) -> Result<(Picture, (u32, u32)), Failure> {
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
        let refused = |failure| match failure {
            Failure::Failed(cause) => refusal(&cause),
            failure => failure,
        };
        let bytes = files::bytes(&file.blob).await;
        let bytes = bytes.ok_or_else(|| refusal("the browser could not read it"))?;
        if VectorFormat::of(&bytes).is_some() {
            let picture = Picture(bytes.into());
            let shown = self.show_picture(&picture, 1).await.map_err(refused)?;
            return Ok((picture, shown.pixels));
        }
        let checked = self.worker()?.call(request::CheckPicture, Some(&file.blob));
        let checked = checked.await.map_err(refused)?;
        let read = async {
            let blob = checked.blob()?;
            Some((Picture(files::bytes(&blob).await?.into()), pictures::size(&blob).await?))
        };
        read.await.ok_or_else(|| refusal("this browser cannot show it"))
    }

    async fn show_picture(self, picture: &Picture, page: u32) -> Result<PictureView, Failure> {
        let file = files::blob(&picture.0);
        Ok(self.worker()?.call(request::ShowPicture { page }, file.as_ref()).await?.reply)
    }

    /// What a page of a picture prints as, once the worker has drawn it.
    pub fn picture_view(self, wanted: Memo<Option<(Picture, u32)>>) -> Memo<Option<PictureView>> {
        let drawn = RwSignal::new(None);
        let asked = StoredValue::new(None);
        Effect::new(move || {
            // A worker that was not there, or was replaced, is asked again for the next pages.
            self.edition().track();
            let now = wanted.get();
            if *asked.read_value() == now {
                return;
            }
            asked.set_value(now.clone());
            let Some((picture, page)) = now.clone() else { return drawn.set(None) };
            spawn_local(async move {
                let view = self.show_picture(&picture, page).await;
                if asked.try_get_value() != Some(now) {
                    return;
                }
                if view == Err(Failure::Cancelled) {
                    asked.set_value(None);
                }
                drawn.set(view.ok());
            });
        });
        Memo::new(move |_| drawn.get())
    }

    /// The same, for one of the report's backgrounds.
    pub fn background_view(self, index: usize) -> Memo<Option<PictureView>> {
        self.picture_view(Memo::new(move |_| {
            let report = self.report().get();
            let background = report.stationery.backgrounds.get(index)?;
            Some((report.pictures.get(&background.picture)?.clone(), background.page))
        }))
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
            if file.is(".pdf") {
                self.app.notices.info(
                    "Its first page is now a picture. To put it behind the pages instead, choose \
                     File, Stationery.",
                );
            }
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
