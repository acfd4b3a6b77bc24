//! Commands on the whole file's languages.

use beryl_model::{Languages, Report, ReportLocale};

use crate::{Editor, Outcome};

impl Editor {
    /// `local_words` says whether Beryl's own words follow the report's locale.
    pub fn set_languages(&mut self, languages: Languages, local_words: bool) -> Outcome {
        self.edit_whole("Languages", |whole| {
            whole.languages = languages;
            if whole.options.local_words != local_words {
                set_local_words(whole, local_words);
            }
            Ok(())
        })
    }

    /// `None` is the report's own.
    pub fn print_in(&mut self, locale: Option<ReportLocale>) -> Outcome {
        self.edit_whole("Print In", |whole| {
            whole.languages.print_in = locale;
            Ok(())
        })
    }
}

fn set_local_words(report: &mut Report, is_on: bool) {
    report.options.local_words = is_on;
    report.subreports_mut().for_each(|subreport| set_local_words(&mut subreport.report, is_on));
}
