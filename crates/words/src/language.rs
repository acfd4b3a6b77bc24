//! The languages that Beryl has words in.

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Language {
    #[default]
    English,
    German,
    French,
    Spanish,
    Portuguese,
    Italian,
    Dutch,
}

impl Language {
    pub const ALL: [Language; 7] = {
        use Language::*;
        [English, German, French, Spanish, Portuguese, Italian, Dutch]
    };

    pub fn code(self) -> &'static str {
        match self {
            Language::English => "en",
            Language::German => "de",
            Language::French => "fr",
            Language::Spanish => "es",
            Language::Portuguese => "pt",
            Language::Italian => "it",
            Language::Dutch => "nl",
        }
    }

    /// Takes `de`, `de_CH` or `de-CH`.
    pub fn of(tag: &str) -> Option<Language> {
        let code = tag.split(['_', '-']).next()?;
        Language::ALL.into_iter().find(|language| language.code().eq_ignore_ascii_case(code))
    }

    /// Which of a message's forms a count takes, as its catalogue's `Plural-Forms` says.
    pub fn plural_form(self, count: u64) -> usize {
        match self {
            Language::French => usize::from(count > 1),
            Language::English
            | Language::German
            | Language::Spanish
            | Language::Portuguese
            | Language::Italian
            | Language::Dutch => usize::from(count != 1),
        }
    }
}
